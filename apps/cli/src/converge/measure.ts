import type { ErrorNorms, Solution } from '@rail/integrator';
import type { Overrides } from '@rail/model';
import { kindOf, messageOf } from '../errors.js';
import type { Summary } from '../solving/summary.js';
import { distance } from './distance.js';
import { finenessOf, type Level, type Study } from './levels.js';
import { observedOrder } from './orders.js';

export const NORMS = ['l1', 'l2', 'linf'] as const;

export type Orders = Record<(typeof NORMS)[number], number | null>;

interface Result {
  readonly summary: Summary;
  readonly solution: Solution;
}

export type Solver = (overrides: Overrides, label: string, measuresError: boolean) => Promise<Result>;

/** A level that has been run. */
export interface Measured {
  readonly level: Level;
  /** Missing if the run failed, as a coarse step may. */
  readonly result?: Result;
  readonly failure?: string;
  readonly error?: ErrorNorms | null;
  /** Against the level before. */
  readonly order?: Orders;
}

/** In proportion to the step or the spacing. Adaptive steps are known only by their number. */
function sizeOf({ refine }: Study, { settings, steps }: Summary): number {
  return 1 / (refine === 'time' && 'rtol' in settings.step ? steps : finenessOf(settings, refine));
}

function ordersOf(
  study: Study,
  coarse: Measured | undefined,
  fine: Measured,
  reference?: Result,
): Orders | undefined {
  if (!coarse?.result || !fine.result) return undefined;
  const sizes = [coarse.result, fine.result].map(({ summary }) => sizeOf(study, summary));
  const order = (norm: (typeof NORMS)[number]): number | null =>
    observedOrder(
      { size: sizes[0], error: coarse.error?.[norm] },
      { size: sizes[1], error: fine.error?.[norm] },
      reference && sizeOf(study, reference.summary),
    );
  return { l1: order('l1'), l2: order('l2'), linf: order('linf') };
}

export async function measure(
  study: Study,
  solve: Solver,
): Promise<{ measured: Measured[]; reference?: Summary }> {
  const reference = study.reference && (await solve(study.reference.overrides, 'reference', false));
  const measured: Measured[] = [];
  for (const level of study.levels) {
    const label = `level ${measured.length + 1} of ${study.levels.length}`;
    try {
      const result = await solve(level.overrides, label, !reference);
      const error = reference ? distance(result.solution, reference.solution) : result.summary.error;
      const found = { level, result, error };
      measured.push({ ...found, order: ordersOf(study, measured.at(-1), found, reference) });
    } catch (error) {
      if (kindOf(error) !== 'computation') throw error;
      measured.push({ level, failure: messageOf(error) });
    }
  }
  return { measured, reference: reference?.summary };
}
