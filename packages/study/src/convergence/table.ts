import type { ErrorNorms, StepRule } from '@rail/integrator';
import type { Summary } from '../simulation/summary.js';
import type { Floor } from './floor.js';
import type { Refinement } from './levels.js';
import { sizeOf, type Measured, type Orders } from './measure.js';
import { orderOfValues, type Value } from './orders.js';
import type { Plan } from './plan.js';

/** One output at one level. */
export interface OutputConvergence {
  readonly value: number | null;
  /** The value minus that of the level before. */
  readonly difference: number | null;
  /** From this level and the two before it. Null where their values do not move in one direction. */
  readonly order: number | null;
}

/** A row of a convergence table. The results of a level that failed are null or empty. */
export interface ConvergenceLevel {
  readonly n: readonly number[];
  readonly step: StepRule;
  readonly steps: number | null;
  /** At which the level ended. Under a stop condition, each level has its own. */
  readonly time: number | null;
  readonly error: ErrorNorms | null;
  /** Against the level before. */
  readonly order: Orders | null;
  readonly outputs: Readonly<Record<string, OutputConvergence>>;
  readonly maxRank: readonly number[] | null;
  readonly seconds: number | null;
  readonly warnings: readonly string[];
  /** Why the run failed. */
  readonly failure: string | null;
}

/** Errors and observed orders, as plain data. `rail converge --json` prints it. */
export interface ConvergenceTable {
  readonly problem: string;
  readonly scheme: string;
  readonly method: string;
  /** The end time of the settings. */
  readonly time: number;
  readonly refine: Refinement;
  readonly schemeOrder: number;
  /** What the errors are measured against. */
  readonly reference:
    'exact' | { readonly n: readonly number[]; readonly step: StepRule; readonly steps: number };
  /** From coarse to fine. */
  readonly levels: readonly ConvergenceLevel[];
  /** Null if the errors fall as they should. */
  readonly floor: Floor | null;
}

function outputsAt(
  refine: Refinement,
  measured: readonly Measured[],
  index: number,
): ConvergenceLevel['outputs'] {
  const names = Object.keys(measured[index].result?.summary.outputs ?? {});
  const convergenceOf = (name: string): OutputConvergence => {
    const [coarse, middle, fine] = [index - 2, index - 1, index].map((i): Value | undefined => {
      const summary = measured[i]?.result?.summary;
      const value = summary?.outputs[name];
      return summary && typeof value === 'number' ? { size: sizeOf(refine, summary), value } : undefined;
    });
    return {
      value: fine?.value ?? null,
      difference: middle && fine ? fine.value - middle.value : null,
      order: coarse && middle && fine ? orderOfValues(coarse, middle, fine) : null,
    };
  };
  return Object.fromEntries(names.map((name) => [name, convergenceOf(name)]));
}

/** The table without its floor. */
export function tableOf(
  problem: string,
  { refine, levels, schemeOrder }: Plan,
  measured: readonly Measured[],
  reference?: Summary,
): ConvergenceTable {
  const { scheme, method, end } = levels[0].settings;
  return {
    problem,
    scheme,
    method,
    time: end,
    refine,
    schemeOrder,
    reference: reference
      ? { n: reference.n, step: reference.settings.step, steps: reference.steps }
      : 'exact',
    levels: measured.map(({ level, result, error, order, failure }, index) => ({
      n: level.settings.n,
      step: level.settings.step,
      steps: result?.summary.steps ?? null,
      time: result?.summary.time ?? null,
      error: error ?? null,
      order: order ?? null,
      outputs: outputsAt(refine, measured, index),
      maxRank: result?.summary.maxRank ?? null,
      seconds: result?.summary.seconds ?? null,
      warnings: result?.summary.warnings ?? [],
      failure: failure ?? null,
    })),
    floor: null,
  };
}
