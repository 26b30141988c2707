// The equations of a stage for some groups of fields. Each group is linearised and solved in turn, until all agree.
import { ComputationError } from '@rail/linalg';
import { norm, normOfSum, truncate } from '@rail/train';
import { jacobianTolerance, nonlinearTolerance } from '../../tolerances.js';
import { applied, type TrainCoupling } from '../operator/linear-operator.js';
import type { TermAccuracy } from '../operator/train-nonlinear-term.js';
import type { Trains } from '../operator/train-system.js';
import { scaledSum, type Sum } from '../space/sums.js';
import type { LinearSolves } from './linear-solves.js';
import { withoutMean } from './mass-anchor.js';
import { workOf, type TrainStepSetup } from './train-step.js';

const MOST_ITERATIONS = 30;
const MOST_REFRESHES = 4;
/** Where an iteration leaves more than this part of the error, the Jacobians are worked out again. */
const SLOW_CONTRACTION = 0.25;
/** With an old Jacobian, a change is trusted only if it is this part of what is allowed. */
const NEGLIGIBLE_PART = 0.01;

/** capacity·(U − known) = γ·(all terms at U) for fields that evolve, and 0 = (all terms at U) for the others. */
export interface TrainStage {
  readonly known: Trains;
  readonly gamma: number;
  readonly time: number;
  readonly slopeWeight: number;
}

/** The error that a slope's terms may have, in a field of this norm. */
export function slopeAccuracy(
  { tolerances, size, cap }: TrainStepSetup,
  row: number,
  fieldNorm: number,
  slopeWeight: number,
): TermAccuracy {
  const { inner, truncation } = tolerances[row];
  return {
    budget: (inner * fieldNorm) / (size * slopeWeight),
    tolerance: nonlinearTolerance(truncation),
    cap,
  };
}

export class Newton {
  /** By field. They are kept from stage to stage, while they serve. */
  private jacobians: (readonly TrainCoupling[] | undefined)[] = [];
  private count = 0;

  constructor(
    private readonly step: TrainStepSetup,
    private readonly solves: LinearSolves,
  ) {}

  /** The fields outside the groups stay as they are in `guess`. */
  solve(groups: readonly (readonly number[])[], stage: TrainStage, guess: Trains): Trains {
    const { tolerances } = this.step;
    if (this.isDirect(groups))
      return groups.reduce((fields, rows) => this.solveGroup(rows, stage, fields, 0), guess);
    const rows = groups.flat();
    const earlier = this.count;
    let iterate = guess;
    for (let count = 0, refreshes = 0, before = Infinity; count < MOST_ITERATIONS; count++) {
      const next = groups.reduce(
        (fields, group) => this.solveGroup(group, stage, fields, refreshes),
        iterate,
      );
      const changes = rows.map((row) => {
        const allowed = tolerances[row].inner * norm(next[row]);
        const change = normOfSum(
          [
            [1, next[row]],
            [-1, iterate[row]],
          ],
          allowed / 10,
        );
        return change && change / allowed;
      });
      const change = Math.max(...changes);
      const contraction = change / before;
      // The error that is left is the sum of the changes still to come.
      const left =
        before < Infinity && contraction < 1 ? (change * contraction) / (1 - contraction) : Infinity;
      // An old Jacobian may be far too stiff, and then a small change proves nothing.
      const isFresh = this.count > earlier || this.jacobians.every((each) => !each?.length);
      if (left <= 1 || change <= (isFresh ? 1 : NEGLIGIBLE_PART)) return next;
      before = change;
      if (contraction > SLOW_CONTRACTION) {
        // The terms are evaluated after truncation, so the changes need not fall below its error.
        const isNoise = rows.every(
          (row, k) => changes[k] <= tolerances[row].truncation / tolerances[row].inner,
        );
        if (isFresh && isNoise) return next;
        if (refreshes === MOST_REFRESHES && contraction >= 1) break;
        if (refreshes < MOST_REFRESHES) [this.jacobians, before, refreshes] = [[], Infinity, refreshes + 1];
      }
      iterate = next;
    }
    throw new ComputationError(
      "Newton's iteration did not converge in a stage; shorten the step, or choose the steps by rtol.",
    );
  }

  /** Whether one pass solves the groups: each is linear in its own fields, and depends on no later one. */
  private isDirect(groups: readonly (readonly number[])[]): boolean {
    return groups.every((rows, place) => {
      const later = groups.slice(place + 1).flat();
      return rows.every(
        (row) =>
          !this.isNonlinearIn(row, rows) &&
          later.every((other) => !this.step.system.equations[row].uses.has(other)),
      );
    });
  }

  private isNonlinearIn(row: number, rows: readonly number[]): boolean {
    return this.step.system.equations[row].nonlinear.some(({ operands }) =>
      operands.some(({ from }) => rows.includes(from)),
    );
  }

  private solveGroup(rows: readonly number[], stage: TrainStage, iterate: Trains, refreshes: number): Trains {
    const { system, tolerances, cap } = this.step;
    const { time } = stage;
    const isNonlinear = rows.some((row) => this.isNonlinearIn(row, rows));
    // The nonlinear terms are evaluated at low rank, and the Jacobian makes up the difference.
    const fields = iterate.map((u, row) =>
      isNonlinear && rows.includes(row) ? truncate(u, { tolerance: tolerances[row].truncation }) : u,
    );
    const jacobians = rows.map((row) => {
      if (!this.isNonlinearIn(row, rows)) return NO_COUPLINGS;
      const accuracy = { budget: 0, tolerance: jacobianTolerance(refreshes, rows.length > 1), cap };
      return (this.jacobians[row] ??= system.jacobian(
        row,
        fields,
        time,
        rows,
        accuracy,
        `Jacobian ${this.count++}`,
      ));
    });
    const gamma = system.equations[rows[0]].evolves ? stage.gamma : 1;
    const loads = rows.map((row, k) => this.loadOf(row, rows, { ...stage, gamma }, fields, jacobians[k]));
    const solutions = this.solves.group(
      { rows, gamma, time, jacobians },
      loads,
      rows.map((row) => iterate[row]),
    );
    return iterate.map((u, row) => solutions[rows.indexOf(row)] ?? u);
  }

  private loadOf(
    row: number,
    rows: readonly number[],
    stage: TrainStage,
    fields: Trains,
    jacobian: readonly TrainCoupling[],
  ): Sum {
    const { system, meter } = this.step;
    const { known, gamma, time, slopeWeight } = stage;
    const { evolves, grid, forcing, nonlinear } = system.equations[row];
    const { anchor } = this.step.fields[row];
    const capacity = system.capacity(row, time);
    const accuracy = slopeAccuracy(
      this.step,
      row,
      evolves ? capacity.least * norm(fields[row]) : 0,
      slopeWeight,
    );
    meter.add(nonlinear.length * workOf(fields[row]).cross);
    const rate = [
      ...forcing.at(time),
      ...system.wallLoad(row, time),
      ...system.ofOthers(row, fields, time, rows),
      ...system.nonlinear(row, fields, time, accuracy),
    ];
    const ofJacobian = rows.flatMap((from) =>
      applied(system.betweenUnknowns(row, from, jacobian), [[-1, fields[from]]]),
    );
    if (!evolves) return [...(anchor ? withoutMean(grid, rate) : rate), ...ofJacobian];
    return [
      ...applied(capacity.operator, [[1, known[row]]]),
      ...scaledSum(gamma, [...rate, ...ofJacobian, ...(anchor?.load ?? [])]),
    ];
  }
}

const NO_COUPLINGS: readonly TrainCoupling[] = [];
