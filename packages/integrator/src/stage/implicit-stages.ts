import { ComputationError } from '@rail/linalg';
import { seededRandom } from '@rail/linalg/internal';
import type { Fields } from '../operator/equation-system.js';
import type { Coupling } from '../operator/kronecker.js';
import type { StageEquation } from '../seams/format.js';
import { jacobianTolerance, SYSTEM_TERM_TOLERANCE } from '../tolerances.js';
import type { KeptFactorizations } from './coupled/axis-solver.js';
import { CoupledSolver } from './coupled/coupled-solver.js';
import type { LinearStage } from './coupled/linear-stage.js';
import {
  TuckerStages,
  type Cores,
  type SolvedTuckerStage,
  type StepSetup,
  type TuckerStage,
} from './tucker-stages.js';
import { pointwiseWork } from './work.js';

const MOST_NEWTON_STEPS = 20;
const MOST_REFRESHES = 4;
/** Where an iteration leaves more than this part of the error, the Jacobian is worked out again. */
const SLOW_CONTRACTION = 0.25;
/** An error in the Jacobian of this part of 1/γ slows the iteration by no more than that part. */
const NEGLIGIBLE_PART = 0.01;

/** Stages in which every term is implicit. Nonlinear terms are solved by a simplified Newton iteration. */
export class ImplicitStages extends TuckerStages {
  private readonly solver: CoupledSolver;
  private lastSlope?: Cores;
  /** By row. It is kept from stage to stage, while it serves. */
  private jacobian?: Coupling[][];
  private jacobians = 0;

  /** `kept` has the run's factorizations, by field and mode. */
  constructor(step: StepSetup, kept: readonly (readonly KeptFactorizations[])[]) {
    super(step);
    // The probes differ from step to step, but are the same in a resumed run.
    const seed = new Int32Array(Float64Array.of(step.time, step.size).buffer).reduce((a, b) => a ^ b);
    this.solver = new CoupledSolver(step.fields, step.meter, seededRandom(seed), kept);
  }

  protected override get hasExplicitTerms(): boolean {
    return false;
  }

  protected override explicitTerms(): Cores {
    return this.sum([]);
  }

  protected override implicitTerms(stage: TuckerStage, time: number, slopeWeight: number): Cores {
    const parts = [
      super.implicitTerms(stage, time, slopeWeight),
      super.explicitTerms(stage, time, slopeWeight),
    ];
    return this.sum(parts.map((part) => [1, part]));
  }

  protected solveStage(equation: StageEquation<Cores>): SolvedTuckerStage {
    const { known, gamma } = equation;
    // A guess from all earlier stages gains nothing: what GMRES then leaves is smooth, and adds up over the steps.
    const guess = this.lastSlope
      ? this.sum([
          [1, known],
          [gamma, this.lastSlope],
        ])
      : this.start.vector;
    const linear = this.linearStage(equation);
    const cores = this.step.system.isNonlinear
      ? this.newton(linear, equation, guess)
      : this.solver.solve(linear, guess);
    const stage = this.solved(cores, equation);
    this.lastSlope = stage.implicitSlope;
    return stage;
  }

  /** −M·(U − known)/γ + A·U + c = 0 */
  private linearStage({ known, gamma, time, slopeWeight }: StageEquation<Cores>): LinearStage {
    const { system, fields } = this.step;
    const rows = fields.map(({ context: { anchor } }, row) => {
      const { couplings, load } = system.linear(row, time);
      return anchor
        ? {
            couplings: [...couplings, { from: row, operator: anchor.operator }],
            load: [...load, anchor.load],
          }
        : { couplings, load };
    });
    const capacities = fields.map((_, row) => system.capacity(row, time));
    const inertia = capacities.map(({ operator }, row) => [
      {
        from: row,
        operator: operator.map(({ weight, factors }) => ({ weight: -weight / gamma, factors })),
      },
    ]);
    return {
      parts: [{ rows: rows.map((row) => row.couplings) }, { rows: inertia, offset: known, isInertia: true }],
      load: fields.map((field, row) => field.projectData(rows[row].load, slopeWeight) ?? field.sum([])),
      shifts: capacities.map(({ least }) => least / gamma),
    };
  }

  private newton(linear: LinearStage, equation: StageEquation<Cores>, guess: Cores): Cores {
    const { system, fields, meter } = this.step;
    const { time, slopeWeight } = equation;
    const earlierJacobians = this.jacobians;
    let iterate = guess;
    for (
      let count = 0, refreshes = 0, before = Infinity;
      count < MOST_NEWTON_STEPS && refreshes <= MOST_REFRESHES;
      count++
    ) {
      const { solution, offset } = this.truncatedIterate(iterate);
      const wholes = system.wholes(solution, time);
      this.jacobian ??= this.jacobianAt(wholes, time, linear.shifts, refreshes);
      const load = fields.map((field, row) => {
        const accuracy = field.accuracy(solution[row], slopeWeight);
        const terms = system.nonlinear(
          row,
          wholes,
          time,
          fields.length > 1 ? { ...accuracy, tolerance: SYSTEM_TERM_TOLERANCE } : accuracy,
        );
        const core = field.project(
          { linear: [], others: terms },
          { solution: solution[row], core: offset[row] },
          slopeWeight,
        );
        meter.add(pointwiseWork(field.sizes, core.shape));
        return field.sum([
          [1, core],
          [1, linear.load[row]],
        ]);
      });
      const next = this.solver.solve(
        { ...linear, load, parts: [...linear.parts, { rows: this.jacobian, offset }] },
        iterate,
      );
      const change = this.changeOverAllowed(iterate, next);
      const contraction = change / before;
      // The error that is left is the sum of the changes still to come.
      const left =
        before < Infinity && contraction < 1 ? (change * contraction) / (1 - contraction) : Infinity;
      // An old Jacobian may be far too stiff, and then a small change proves nothing.
      const isFresh = this.jacobians > earlierJacobians;
      if (left <= 1 || change <= (isFresh ? 1 : NEGLIGIBLE_PART)) return next;
      if (contraction > SLOW_CONTRACTION) {
        // The terms are evaluated after truncation, so the changes need not fall below its error.
        if (isFresh && change <= fields[0].tolerances.truncation / fields[0].tolerances.inner) return next;
        this.jacobian = undefined;
        refreshes++;
      }
      iterate = next;
      before = this.jacobian ? change : Infinity;
    }
    throw new ComputationError(
      "Newton's iteration did not converge in a stage; shorten the step, or choose the steps by rtol.",
    );
  }

  /** The iterate at low rank, where the nonlinear terms are evaluated, and the same tensor as cores in the bases. */
  private truncatedIterate(cores: Cores): { solution: Fields; offset: Cores } {
    const norms = this.norms(cores);
    const cut = this.step.fields.map((field, row) =>
      field.include(field.bases.truncate(cores[row], field.tolerances.truncation * norms[row])),
    );
    return { solution: cut.map(({ solution }) => solution), offset: cut.map(({ core }) => core) };
  }

  private jacobianAt(
    wholes: Fields,
    time: number,
    shifts: readonly number[],
    refreshes: number,
  ): Coupling[][] {
    const { system, fields, meter } = this.step;
    const label = `Jacobian ${this.jacobians++}`;
    return fields.map(({ context, sizes, bases }, row) => {
      meter.add(pointwiseWork(sizes, bases.shape));
      const negligibleRate = (NEGLIGIBLE_PART * shifts[row]) / 10 ** refreshes;
      return system.jacobian(row, wholes, time, {
        tolerance: jacobianTolerance(refreshes, fields.length > 1),
        negligibleRate,
        cap: context.rankCap,
        label,
      });
    });
  }

  /** The largest change of a field, over the error that its solve may have. */
  private changeOverAllowed(before: Cores, after: Cores): number {
    const [changes, norms] = [
      this.sum([
        [1, after],
        [-1, before],
      ]),
      after,
    ].map((cores) => this.norms(cores));
    return Math.max(
      ...this.step.fields.map(
        ({ tolerances }, row) => changes[row] && changes[row] / (tolerances.inner * norms[row]),
      ),
    );
  }
}
