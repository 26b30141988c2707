import type { Settings } from '../problem/settings.js';
import { countUpTo, land, SLIVER } from './landing.js';
import { ACCEPTED, type StepController } from './step-controller.js';

/** Steps of one size. Their times are multiples of it, so that rounding does not add up. */
export function evenSteps<State>(
  settings: Settings,
  size: number,
  restartsAtSaves: boolean,
): StepController<State> {
  return {
    retries: false,
    plan({ time }) {
      const lastSave = restartsAtSaves ? settings.saveAt[countUpTo(settings.saveAt, time) - 1] : undefined;
      const origin = lastSave ?? settings.start;
      const taken = Math.floor((time - origin) / size + SLIVER);
      return land(settings, time, size, origin + (taken + 1) * size);
    },
    judge: () => ACCEPTED,
  };
}
