// The stages of one step on trains. A vector is a sum that is not yet added up, so only a stage is ever rounded.
import { norm, normOfSum, type Train } from '@rail/train';
import { componentAlong } from '@rail/train/internal';
import type {
  SolvedStage,
  Stage,
  StageEquation,
  StageSolver,
  StepReport,
  Summand,
} from '../../seams/format.js';
import type { Trains } from '../operator/train-system.js';
import { scaledSum, totalOn, type Sum } from '../space/sums.js';
import { LinearSolves } from './linear-solves.js';
import { Newton, slopeAccuracy } from './newton.js';
import { workOf, type TrainStepSetup } from './train-step.js';

/** One sum for each field. */
export type Sums = readonly Sum[];

type TrainStage = Stage<Trains, Sums>;

/** No scheme magnifies the error of a slope that is evaluated, so it may be this many times that of a solve. */
const SLOPE_SLACK = 3;

const asStage = (solution: Trains): TrainStage => ({ solution, vector: solution.map((u) => [[1, u]]) });

/** The fields without a time derivative, solved for the values that the others have. */
export function constrained(step: TrainStepSetup, newton: Newton, fields: Trains, time: number): Trains {
  const groups = step.groups.filter(([row]) => !step.system.equations[row].evolves);
  return newton.solve(groups, { known: fields, gamma: 1, time, slopeWeight: 1 }, fields);
}

export class TrainStages implements StageSolver<Trains, Sums> {
  readonly start: TrainStage;
  private readonly solves: LinearSolves;
  private readonly newton: Newton;
  /** The last stage, which is the guess for the next. */
  private latest: Trains;
  /** The latest time at which data was taken. At a switch it lies just before the step's end. */
  private lastTime: number;
  private readonly growth: Record<'explicit' | 'implicit', number[]>;

  /** With `isImplicit`, every term is implicit. Otherwise only the diffusion and the forcing are. */
  constructor(
    private readonly step: TrainStepSetup,
    private readonly isImplicit: boolean,
    isSteady: boolean,
  ) {
    this.start = asStage(step.start);
    this.solves = new LinearSolves(step, isSteady);
    this.newton = new Newton(step, this.solves);
    [this.latest, this.lastTime] = [step.start, step.time];
    this.growth = { explicit: step.start.map(() => 0), implicit: step.start.map(() => 0) };
  }

  get report(): StepReport {
    const { explicit, implicit } = this.growth;
    return { growthRates: explicit.map((rate, row) => rate + implicit[row]), stalled: false };
  }

  sum(summands: readonly Summand<Sums>[]): Sums {
    return this.step.start.map((_, row) =>
      summands.flatMap(([weight, vector]) => scaledSum(weight, vector[row])),
    );
  }

  norms(vector: Sums): number[] {
    return vector.map((sum, row) => {
      const noise = this.step.tolerances[row].estimate * norm(this.latest[row]);
      return sum.length > 0 ? normOfSum(sum, noise) : 0;
    });
  }

  stateOf(vector: Sums): Trains {
    const { system, tolerances } = this.step;
    return vector.map((sum, row) =>
      totalOn(system.equations[row].grid, sum, { tolerance: tolerances[row].inner }),
    );
  }

  include(solution: Trains): TrainStage {
    return asStage(solution);
  }

  truncate(vector: Sums, isLast: boolean): TrainStage {
    return this.finished(vector, isLast, true);
  }

  solve(equation: StageEquation<Sums>): SolvedStage<Trains, Sums> {
    const { gamma, time, isLast } = equation;
    const { system, fields, tolerances } = this.step;
    this.lastTime = Math.max(this.lastTime, time);
    const needsSolve = system.equations.map(
      ({ evolves, diffusion }) => evolves && (this.isImplicit || diffusion.at(time).length > 0),
    );
    // A slope magnifies the noise of a solve, so the known part is rounded well above that noise.
    const known = equation.known.map((sum, row) => {
      const { truncation } = tolerances[row];
      if (!needsSolve[row]) return this.latest[row];
      this.step.meter.add(workOf(this.latest[row]).rounding);
      const [[weight, first] = []] = sum;
      return sum.length === 1 && weight === 1 && first
        ? first
        : fields[row].rounding.stage(sum, truncation, truncation * norm(this.latest[row]));
    });
    const solved = this.isImplicit
      ? this.newton.solve(this.step.groups, { ...equation, known }, this.latest)
      : known.map((u, row) => (needsSolve[row] ? this.diffuse(row, u, equation) : u));
    const implicitSlope = system.equations.map(({ evolves, forcing }, row): Sum => {
      if (!needsSolve[row]) return evolves ? forcing.at(time) : [];
      return [
        [1 / gamma, solved[row]],
        [-1 / gamma, known[row]],
      ];
    });
    const vector = solved.map((u, row): Sum =>
      needsSolve[row] || this.isImplicit
        ? [[1, u]]
        : [...equation.known[row], ...scaledSum(gamma, implicitSlope[row])],
    );
    const stage =
      this.isImplicit && !isLast
        ? asStage((this.latest = solved))
        : this.finished(vector, isLast, !this.isImplicit);
    this.noteGrowth('implicit', stage.solution, implicitSlope);
    return { ...stage, implicitSlope };
  }

  explicitSlope(stage: TrainStage, time: number, slopeWeight: number): Sums {
    return this.slope(this.isImplicit ? [] : ['explicit'], stage, time, slopeWeight);
  }

  implicitSlope(stage: TrainStage, time: number, slopeWeight: number): Sums {
    return this.slope(this.isImplicit ? ['implicit', 'explicit'] : ['implicit'], stage, time, slopeWeight);
  }

  private diffuse(row: number, known: Train, { gamma, time }: StageEquation<Sums>): Train {
    const { grid, forcing } = this.step.system.equations[row];
    const load =
      forcing.at(time).length > 0
        ? totalOn(grid, [[1, known], ...scaledSum(gamma, forcing.at(time))])
        : known;
    return this.solves.diffusion(row, gamma, time, load, this.latest[row]);
  }

  /** Truncates a stage. With `isSplit`, the fields without a time derivative are not in the vector, and a result solves for them. */
  private finished(vector: Sums, isLast: boolean, isSplit: boolean): TrainStage {
    const { system, fields, tolerances, meter, time, size } = this.step;
    const follows = (row: number): boolean => isSplit && !system.equations[row].evolves;
    const cut = (sum: Sum, row: number): Train => {
      const { rounding } = fields[row];
      meter.add(workOf(this.latest[row]).rounding);
      return isLast
        ? rounding.result(sum, tolerances[row].truncation, isSplit)
        : rounding.stage(sum, tolerances[row].truncation);
    };
    let solution = vector.map((sum, row) => (follows(row) ? this.latest[row] : cut(sum, row)));
    if (isLast && solution.some((_, row) => follows(row))) {
      const end = Math.abs(this.lastTime - time - size) < 1e-6 * size ? this.lastTime : time + size;
      solution = constrained(this.step, this.newton, solution, end).map((u, row) =>
        follows(row) ? cut([[1, u]], row) : u,
      );
    }
    this.latest = solution;
    return asStage(solution);
  }

  private slope(
    parts: readonly ('explicit' | 'implicit')[],
    stage: TrainStage,
    time: number,
    slopeWeight: number,
  ): Sums {
    const { step } = this;
    const { system, meter } = step;
    this.lastTime = Math.max(this.lastTime, time);
    let fields = stage.solution;
    if (parts.includes('explicit') && stage !== this.start)
      this.latest = fields = constrained(step, this.newton, fields, time);
    const slope = system.equations.map(({ evolves, grid, nonlinear }, row): Sum => {
      if (!evolves) return [];
      const accuracy = slopeAccuracy(step, row, norm(fields[row]), slopeWeight / SLOPE_SLACK);
      const terms = parts.flatMap((part) =>
        part === 'explicit'
          ? system.explicitRate(row, fields, time, accuracy)
          : system.diffusiveRate(row, fields, time),
      );
      if (terms.length === 0) return [];
      const work = workOf(fields[row]);
      meter.add(2 * work.rounding + (parts.includes('explicit') ? nonlinear.length * work.cross : 0));
      return [
        [1, totalOn(grid, terms, { absoluteTolerance: accuracy.budget, tolerance: accuracy.tolerance })],
      ];
    });
    this.noteGrowth(parts.includes('implicit') ? 'implicit' : 'explicit', fields, slope);
    return slope;
  }

  /** Keeps the fastest rate at which some terms raise each field's norm. */
  private noteGrowth(part: 'explicit' | 'implicit', fields: Trains, slope: Sums): void {
    slope.forEach((sum, row) => {
      const rate = sum.reduce(
        (total, [weight, train]) => total + weight * componentAlong(fields[row], train),
        0,
      );
      this.growth[part][row] = Math.max(this.growth[part][row], rate);
    });
  }
}
