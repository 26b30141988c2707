import { cornerDot, euclideanNorm } from '@rail/linalg/internal';
import type { Block } from '@rail/tensor/internal';
import type { EquationSystem, Fields } from '../operator/equation-system.js';
import type { SolvedStage, Stage, StageEquation, StageSolver, StepReport, Summand } from '../seams/format.js';
import type { WorkMeter } from '../seams/work-meter.js';
import { normOf } from '../space/term.js';
import type { FieldStage, FieldStep } from './field-step.js';
import { pointwiseWork, slopeWork } from './work.js';

/** One core for each field, in the bases of a step. */
export type Cores = readonly Block[];

/** One step that is about to be taken. */
export interface StepSetup {
  readonly system: EquationSystem;
  readonly fields: readonly FieldStep[];
  readonly time: number;
  readonly size: number;
  readonly meter: WorkMeter;
}

export interface TuckerStage extends Stage<Fields, Cores> {
  readonly parts: readonly FieldStage[];
}

export type SolvedTuckerStage = TuckerStage & SolvedStage<Fields, Cores>;

export function stageOf(parts: readonly FieldStage[]): TuckerStage {
  return { parts, solution: parts.map((part) => part.solution), vector: parts.map((part) => part.core) };
}

/** The work of one step in Tucker form. Subclasses solve the stages. */
export abstract class TuckerStages implements StageSolver<Fields, Cores> {
  readonly start: TuckerStage;
  protected stalled = false;
  private readonly growthRates: Record<'explicit' | 'implicit', number[]>;

  constructor(protected readonly step: StepSetup) {
    this.start = stageOf(step.fields.map((field) => field.start));
    this.growthRates = { explicit: step.fields.map(() => 0), implicit: step.fields.map(() => 0) };
  }

  protected abstract solveStage(equation: StageEquation<Cores>): SolvedTuckerStage;

  protected get hasExplicitTerms(): boolean {
    return this.step.system.equations.some(({ groups }) => groups.length > 0);
  }

  get report(): StepReport {
    const { explicit, implicit } = this.growthRates;
    return { growthRates: explicit.map((rate, row) => rate + implicit[row]), stalled: this.stalled };
  }

  sum(summands: readonly Summand<Cores>[]): Cores {
    // Plain loops, since the engine would spend more on optimizing small callbacks than a short run gains.
    const sums: Block[] = [];
    for (const field of this.step.fields) {
      const own: Summand<Block>[] = [];
      for (let k = 0; k < summands.length; k++) own.push([summands[k][0], summands[k][1][sums.length]]);
      sums.push(field.sum(own));
    }
    return sums;
  }

  norms(cores: Cores): number[] {
    return cores.map((core) => euclideanNorm(core.data));
  }

  stateOf(cores: Cores): Fields {
    return this.step.fields.map((field, row) => field.bases.tensorOf(cores[row]));
  }

  solve(equation: StageEquation<Cores>): SolvedTuckerStage {
    const stage = this.solveStage(equation);
    this.noteGrowth('implicit', stage, stage.implicitSlope);
    return stage;
  }

  truncate(cores: Cores, isLast: boolean): TuckerStage {
    return stageOf(this.step.fields.map((field, row) => field.truncate(cores[row], isLast)));
  }

  include(solution: Fields): TuckerStage {
    return stageOf(this.step.fields.map((field, row) => field.include(solution[row])));
  }

  explicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    return this.noteGrowth('explicit', stage, this.explicitTerms(stage, time, slopeWeight));
  }

  implicitSlope(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    return this.noteGrowth('implicit', stage, this.implicitTerms(stage, time, slopeWeight));
  }

  protected explicitTerms(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    const { system, fields, meter } = this.step;
    const hasTerms = system.equations.some(({ groups }) => groups.length > 0);
    const wholes = hasTerms ? system.wholes(stage.solution, time) : [];
    return fields.map((field, row) => {
      const rate = system.explicitRate(row, wholes, time, field.accuracy(stage.solution[row], slopeWeight));
      const slope = field.project(rate, stage.parts[row], slopeWeight);
      const { sizes, bases } = field;
      meter.add(slopeWork(sizes, bases.shape, rate.linear.length));
      if (system.isNonlinear) meter.add(pointwiseWork(sizes, bases.shape));
      return slope;
    });
  }

  protected implicitTerms(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    const { system, fields } = this.step;
    return fields.map((field, row) =>
      field.project(system.diffusiveRate(row, time), stage.parts[row], slopeWeight),
    );
  }

  /** The stage with this solution of its equation. The equation itself gives the slope. */
  protected solved(cores: Cores, { known, gamma, isLast }: StageEquation<Cores>): SolvedTuckerStage {
    const implicitSlope = this.sum([
      [1 / gamma, cores],
      [-1 / gamma, known],
    ]);
    // Before the last stage, only the explicit terms have a use for a solution of low rank.
    const { parts, solution, vector } =
      isLast || this.hasExplicitTerms
        ? this.truncate(cores, isLast)
        : stageOf(this.stateOf(cores).map((solution, row) => ({ solution, core: cores[row] })));
    return { parts, solution, vector, implicitSlope };
  }

  private noteGrowth(part: 'explicit' | 'implicit', { parts }: TuckerStage, slope: Cores): Cores {
    const rates = this.growthRates[part];
    for (let row = 0; row < parts.length; row++) {
      const { core, solution } = parts[row];
      rates[row] = Math.max(rates[row], cornerDot(core, Math.max(normOf(solution), 1e-300), slope[row]));
    }
    return slope;
  }
}
