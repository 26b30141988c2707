import type { ErrorNorms } from '@rail/integrator';
import { ComputationError } from '@rail/linalg';
import type { Overrides } from '@rail/model';
import type { RunResult } from '../run/run-model.js';
import type { Summary } from '../simulation/summary.js';
import { distance } from './distance.js';
import { finenessOf, type Level, type Refinement } from './levels.js';
import { observedOrder } from './orders.js';
import type { Plan } from './plan.js';

export const NORMS = ['l1', 'l2', 'linf'] as const;

/** The observed order in each norm, or null where the errors fix none. */
export interface Orders {
  readonly l1: number | null;
  readonly l2: number | null;
  readonly linf: number | null;
}

/** Makes one run of a study. `exact` says whether to compare it with the exact solution. */
export type Solver = (overrides: Overrides, label: string, exact: boolean) => Promise<RunResult>;

/** A level that has been run. */
export interface Measured {
  readonly level: Level;
  /** Missing if the run failed, as one with long steps may. */
  readonly result?: RunResult;
  readonly failure?: string;
  readonly error?: ErrorNorms | null;
  /** Against the level before. */
  readonly order?: Orders;
}

/** A number in proportion to the step or the spacing. Adaptive steps are known only by their count. */
export function sizeOf(refine: Refinement, { settings, steps }: Summary): number {
  return 1 / (refine === 'time' && 'rtol' in settings.step ? steps : finenessOf(settings, refine));
}

function ordersOf(
  refine: Refinement,
  coarse: Measured | undefined,
  fine: Measured,
  reference?: RunResult,
): Orders | undefined {
  if (!coarse?.result || !fine.result) return undefined;
  const [coarseSize, fineSize] = [coarse.result, fine.result].map(({ summary }) => sizeOf(refine, summary));
  const [l1, l2, linf] = NORMS.map((norm) =>
    observedOrder(
      { size: coarseSize, error: coarse.error?.[norm] },
      { size: fineSize, error: fine.error?.[norm] },
      reference && sizeOf(refine, reference.summary),
    ),
  );
  return { l1, l2, linf };
}

/** Runs the reference and the levels. A level that fails is marked, and the others go on. */
export async function measure(
  plan: Plan,
  solve: Solver,
): Promise<{ measured: Measured[]; reference?: Summary }> {
  const reference = plan.reference && (await solve(plan.reference.overrides, 'reference', false));
  const measured: Measured[] = [];
  for (const level of plan.levels) {
    const label = `level ${measured.length + 1} of ${plan.levels.length}`;
    try {
      const result = await solve(level.overrides, label, !reference);
      const error = reference ? distance(result.solution, reference.solution) : result.summary.error;
      const order = ordersOf(plan.refine, measured.at(-1), { level, result, error }, reference);
      measured.push({ level, result, error, order });
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      measured.push({ level, failure: error.message });
    }
  }
  return { measured, reference: reference?.summary };
}
