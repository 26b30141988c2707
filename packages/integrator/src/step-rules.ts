import { adaptStepSize } from '@rail/imex';
import { ComputationError, InputError } from '@rail/linalg';
import { rounded } from './errors.js';
import { land, savesUpTo, SLIVER, type Plan } from './landing.js';
import type { Progress } from './progress.js';
import type { Run } from './run.js';
import { LEAST_TOLERANCE } from './settings.js';
import type { Speeds } from './speeds.js';
import type { Outcome } from './step-work.js';
import { normOf } from './term.js';

/** Chooses steps. It keeps no state of its own, so that a resumed run chooses the same ones. */
export interface StepChooser {
  /** Whether a step that fails is worth trying again, shorter. */
  readonly retries: boolean;
  plan(progress: Progress): Plan;
  /** Whether a step stands, and the size to try next: again if it does not, and 0 for no opinion. */
  judge(progress: Progress, plan: Plan, outcome: Outcome): { accepted: boolean; nextSize: number };
}

const ACCEPTED = { accepted: true, nextSize: 0 };

/** Times are multiples of the size, so that rounding does not add up. `steps` keeps its grid across save times. */
function evenSteps({ settings }: Run, size: number, restartsAtSaves: boolean): StepChooser {
  return {
    retries: false,
    plan({ time }) {
      const origin =
        (restartsAtSaves ? settings.saveAt[savesUpTo(settings, time) - 1] : undefined) ?? settings.start;
      return land(settings, time, size, origin + (Math.floor((time - origin) / size + SLIVER) + 1) * size);
    },
    judge: () => ACCEPTED,
  };
}

/** Where in a step the velocity is looked at: unevenly, so that no period hides it. */
const LOOK_AHEAD = [0, 0.382, 0.707, 1];
const MOST_LOOKS = 20;
/** The steps that a run at rest takes. */
const STEPS_AT_REST = 100;

function cflSteps({ settings, equation }: Run, speeds: Speeds, cfl: number): StepChooser {
  const { modes, flux } = equation.convection;
  if (modes.length === 0)
    throw new InputError(
      'cfl cannot set the step, since the problem has no velocity and no flux; give steps, dt or rtol.',
    );
  const followsSolution = modes.some((mode) => flux[mode] !== 0);
  return {
    retries: followsSolution,
    plan({ time, solution }) {
      let size = Math.min(settings.end - time, cfl * speeds.unitStep(solution, [time]));
      for (let look = 0, window = Infinity; look < MOST_LOOKS && size < window / 2; look++) {
        window = size;
        const allowed =
          cfl *
          speeds.unitStep(
            solution,
            LOOK_AHEAD.map((part) => time + part * window),
          );
        size = Math.min(
          window,
          allowed < Infinity ? allowed : (settings.end - settings.start) / STEPS_AT_REST,
        );
      }
      return land(settings, time, size);
    },
    judge(_, { time, size }, { solution }) {
      // The speed of a flux is known only after the step, which a source can start from rest.
      const allowed = followsSolution ? cfl * speeds.unitStep(solution, [time]) : Infinity;
      return size <= 1.25 * allowed ? ACCEPTED : { accepted: false, nextSize: Math.max(size / 10, allowed) };
    },
  };
}

/** A driven run takes at least this many steps, so that it does not step over a pulse. */
const LEAST_DRIVEN_STEPS = 20;

/**
 * The part of rtol that one step's estimate may reach. Larger parts let the errors of many steps pass rtol,
 * and let unstable noise outgrow the truncation, which costs more in rank than the longer steps save.
 */
const STEP_SHARE = { embedded: 1 / 100, doubled: 1 / 6 };

function adaptiveSteps({ settings, equation }: Run, speeds: Speeds, rtol: number): StepChooser {
  const { scheme, tolerance = LEAST_TOLERANCE } = settings;
  const embeddedOrder = scheme.kind === 'runge-kutta' && scheme.embeddedOrder;
  const order = embeddedOrder || scheme.order;
  const span = settings.end - settings.start;
  const longest = equation.isDriven ? span / LEAST_DRIVEN_STEPS : span;
  // Truncation noise is part of the estimate, and no step is short enough to remove it.
  const goal = Math.max(rtol, 20 * tolerance) * STEP_SHARE[embeddedOrder ? 'embedded' : 'doubled'];
  return {
    retries: true,
    plan({ time, solution, nextSize }) {
      const size =
        nextSize || Math.min((span * rtol ** (1 / (order + 1))) / 4, speeds.unitStep(solution, [time]));
      return land(settings, time, Math.min(size, longest));
    },
    judge({ solution, nextSize: wanted }, { size }, outcome) {
      const before = normOf(solution);
      const ratio = outcome.error ? outcome.error / (goal * Math.max(before, normOf(outcome.solution))) : 0;
      const nextSize = adaptStepSize(size, ratio, order);
      // Relative to a zero state no step may be accurate, but a short enough one is harmless.
      if (before === 0 && size <= rtol * span) return { accepted: true, nextSize: Math.max(size, nextSize) };
      // A step that was cut short to land says little against the size that was wanted.
      return {
        accepted: ratio <= 1,
        nextSize: nextSize > size && size < wanted ? Math.max(wanted, nextSize) : nextSize,
      };
    },
  };
}

export function stepChooser(run: Run, speeds: Speeds): StepChooser {
  const { start, end, step } = run.settings;
  if ('steps' in step) return evenSteps(run, (end - start) / step.steps, false);
  if ('dt' in step) return evenSteps(run, step.dt, true);
  if ('cfl' in step) return cflSteps(run, speeds, step.cfl);
  return adaptiveSteps(run, speeds, step.rtol);
}

/** Throws where a chosen step has shrunk to rounding. */
export function requireHeadway({ settings: { start, end } }: Run, size: number): void {
  if (size > 1e-14 * Math.max(end - start, -start, end)) return;
  throw new ComputationError(
    `The step shrank to ${rounded(size, 2)}. Likely the solution blows up here, or the data jumps in time; end the run earlier, or loosen rtol.`,
  );
}
