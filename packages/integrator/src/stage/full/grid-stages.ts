import { InputError } from '@rail/linalg';
import { allocate, dot, euclideanNorm } from '@rail/linalg/internal';
import type { TuckerParts } from '@rail/tensor/internal';
import type { Fields } from '../../operator/equation-system.js';
import type {
  SolvedStage,
  Stage,
  StageEquation,
  StageSolver,
  StepReport,
  Summand,
} from '../../seams/format.js';
import type { WorkMeter } from '../../seams/work-meter.js';
import { linearCombination } from './arrays.js';
import { uncompressed, valuesOf } from './conversion.js';
import type { GridEquation } from './grid-equation.js';
import { GRID_STAGE_WORK, LOOP, passWork } from './grid-work.js';

/** For each field, the weighted values of all its unknowns. */
export type Values = readonly Float64Array[];

type GridStage = Stage<Fields, Values>;

/** One step on the full grid that is about to be taken. */
export interface GridStep {
  readonly equations: readonly GridEquation[];
  readonly solution: Fields;
  readonly meter: WorkMeter;
  /** The form in which a field leaves the step. */
  result(values: Float64Array, row: number): TuckerParts;
}

/** The sums and the slope of a stage are about this many loops. */
const LOOPS_IN_STAGE = 12;

export function solveWork({ diffusion, unknowns }: GridEquation): number {
  return diffusion.solveWork + passWork(unknowns.shape, LOOPS_IN_STAGE * LOOP);
}

/** The slope's component along u. */
function componentAlong(u: Float64Array, slope: Float64Array): number {
  const norm = Math.max(euclideanNorm(u), 1e-300);
  if (norm > 1e-100 && norm < 1e100) return dot(u, slope) / norm;
  // The products of tiny or huge values would leave the range of numbers.
  return dot(linearCombination(u.length, [[1 / norm, u]]), slope);
}

/** Split stages on the full grid. Nothing is truncated before the step's end, and the diffusion is solved directly. */
export class GridStages implements StageSolver<Fields, Values> {
  readonly start: GridStage;
  private readonly growthRates: Record<'explicit' | 'implicit', number[]>;

  constructor(protected readonly step: GridStep) {
    this.start = this.include(step.solution);
    const zeros = step.equations.map(() => 0);
    this.growthRates = { explicit: zeros, implicit: zeros };
  }

  get report(): StepReport {
    const { explicit, implicit } = this.growthRates;
    return { growthRates: explicit.map((rate, row) => rate + implicit[row]), stalled: false };
  }

  sum(summands: readonly Summand<Values>[]): Values {
    return this.step.equations.map(({ length }, row) =>
      linearCombination(
        length,
        summands.map(([weight, values]) => [weight, values[row]]),
      ),
    );
  }

  norms(values: Values): number[] {
    return values.map(euclideanNorm);
  }

  stateOf(values: Values): Fields {
    return this.step.equations.map(({ unknowns: { shape } }, row) =>
      uncompressed({ shape, data: values[row] }),
    );
  }

  truncate(vector: Values, isLast: boolean): GridStage {
    if (isLast) {
      // The kernels of a compressed step refuse an overflow in the same way.
      if (!this.norms(vector).every(Number.isFinite)) throw new InputError('A value is not finite.');
      return { vector, solution: vector.map(this.step.result) };
    }
    const stateOf = (): Fields => this.stateOf(vector);
    return {
      vector,
      get solution() {
        return stateOf();
      },
    };
  }

  include(solution: Fields): GridStage {
    return { solution, vector: solution.map(valuesOf) };
  }

  solve(equation: StageEquation<Values>): SolvedStage<Fields, Values> {
    const { known, gamma, time, isLast } = equation;
    for (const each of this.step.equations) each.at(time);
    this.step.meter.add(GRID_STAGE_WORK);
    const values = this.solveStage(equation);
    const implicitSlope = this.sum([
      [1 / gamma, values],
      [-1 / gamma, known],
    ]);
    this.noteGrowth('implicit', values, implicitSlope);
    return Object.assign(this.truncate(values, isLast), { implicitSlope });
  }

  explicitSlope({ vector }: GridStage, time: number): Values {
    return this.noteGrowth('explicit', vector, this.rate(vector, time, ['explicit']));
  }

  implicitSlope({ vector }: GridStage, time: number): Values {
    return this.noteGrowth('implicit', vector, this.rate(vector, time, ['diffusive']));
  }

  protected solveStage({ known, gamma }: StageEquation<Values>): Values {
    return this.step.equations.map((equation, row) => {
      const values = known[row].slice();
      equation.addForcing(values, gamma);
      equation.diffusion.solve(1, gamma, values);
      this.step.meter.add(solveWork(equation));
      return values;
    });
  }

  /** Some parts of the right-hand side: the diffusion with the forcing, and all other terms. */
  protected rate(values: Values, time: number, parts: readonly ('diffusive' | 'explicit')[]): Values {
    const { equations, meter } = this.step;
    for (const each of equations) each.at(time);
    const wholes =
      parts.includes('explicit') && equations.map((each, row) => each.whole(values[row], 'data'));
    return equations.map((equation, row) => {
      const rate = allocate(equation.length);
      if (wholes) {
        equation.addExplicit(rate, wholes);
        meter.add(equation.mapWork + equation.functionWork);
      }
      if (parts.includes('diffusive')) {
        equation.diffusion.addTo(rate, values[row]);
        equation.addForcing(rate, 1);
        meter.add(equation.diffusion.applyWork);
      }
      return rate;
    });
  }

  protected noteGrowth(part: 'explicit' | 'implicit', values: Values, slope: Values): Values {
    this.growthRates[part] = this.growthRates[part].map((rate, row) =>
      Math.max(rate, componentAlong(values[row], slope[row])),
    );
    return slope;
  }
}
