// The linear systems of a stage, by AMEn.
import { InputError } from '@rail/linalg';
import { allocate } from '@rail/linalg/internal';
import { amen, norm, type AmenOptions, type ShiftedSolve, type Train, type TrainOperator } from '@rail/train';
import {
  IDENTITY,
  scaledOperator,
  type LinearOperator,
  type TrainCoupling,
} from '../operator/linear-operator.js';
import { OwnOperator } from '../operator/train-system.js';
import { scaledSum, totalOn, zeroOn, type Sum } from '../space/sums.js';
import { StackedFields } from './stacked-fields.js';
import { workOf, type TrainStepSetup } from './train-step.js';

/** The directions that a bond gains in a sweep. An earlier stage has nearly all that a solve needs, and a truncated guess does not. */
const ENRICHMENT = { afterStage: 2, afresh: 4 };
/** AMEn inverts a mode's own terms up to this size. */
const LARGEST_INVERTED = 512;
/** Fields are solved again on a new scale if one comes out this much smaller than its scale, this many times at most. */
const [OFF_SCALE, MOST_RESCALINGS] = [0.1, 4];
/** No slope magnifies the noise of a linear problem's steady solve, so that may be this many times larger. */
const STEADY_SLACK = 5;
const MOST_MODES = 64;

/** For each field of a group: capacity·U − γ·(the linear terms + the Jacobian)·U = load. Without a time derivative, γ is 1. */
export interface GroupSystem {
  readonly rows: readonly number[];
  readonly gamma: number;
  readonly time: number;
  /** By the field's place in the group. */
  readonly jacobians: readonly (readonly TrainCoupling[])[];
}

export class LinearSolves {
  /** The last operator of each group that is not among the run's own. */
  private readonly kept = new Map<number, { system: GroupSystem; operator: OwnOperator }>();
  /** The groups that this step has solved before, by their first field. */
  private readonly solved = new Set<number>();

  /** With `isSteady`, a solve that is no stage of a scheme has a poor guess, and may be ill-conditioned. */
  constructor(
    private readonly step: TrainStepSetup,
    private readonly isSteady: boolean,
  ) {}

  /** U − γ·diffusion·U = load */
  diffusion(row: number, gamma: number, time: number, load: Train, guess: Train): Train {
    const { operator } = this.step.system.own(row, 'diffusion', time);
    return this.solve(
      operator,
      load,
      { rows: [row], gamma },
      {
        shift: 1,
        weight: -gamma,
        guess,
        preconditioners: this.preconditioners(row, time),
      },
    );
  }

  /** One load and one guess for each field of the group. */
  group(system: GroupSystem, loads: readonly Sum[], guesses: readonly Train[]): Train[] {
    if (system.rows.length === 1) return [this.single(system, loads[0], guesses[0])];
    const grids = system.rows.map((row) => this.step.system.equations[row].grid);
    const totals = loads.map((load, k) => totalOn(grids[k], load));
    if (totals.every((load) => norm(load) === 0)) return grids.map(zeroOn);
    const largest = Math.max(...guesses.map(norm)) || Math.max(...totals.map(norm));
    let [solutions, scales] = [[...guesses], guesses.map((u) => norm(u) || largest)];
    for (let count = 0; count <= MOST_RESCALINGS; count++) {
      solutions = this.stacked(system, new StackedFields(grids, scales), totals, solutions);
      const parts = solutions.map((u, k) => norm(u) / scales[k]);
      const most = Math.max(...parts);
      if (parts.every((part) => part >= OFF_SCALE * most)) break;
      scales = scales.map((scale, k) => scale * Math.max(parts[k], most * this.toleranceOf(system.rows)));
    }
    return solutions;
  }

  private single(system: GroupSystem, load: Sum, guess: Train): Train {
    const { rows, gamma, time, jacobians } = system;
    const [row] = rows;
    const { evolves, capacity, grid } = this.step.system.equations[row];
    const { least } = this.step.system.capacity(row, time);
    const { linear } = this.step.fields[row];
    let own = linear.at(time);
    if (capacity || jacobians[0].length > 0) {
      const kept = this.kept.get(row);
      const isSame =
        kept?.system.gamma === gamma &&
        kept.system.jacobians[0] === jacobians[0] &&
        (kept.system.time === time || (linear.isSteady && (capacity?.isSteady ?? true)));
      own = isSame ? kept.operator : new OwnOperator(this.step.system.shapeOf(row), this.ownBlock(system, 0));
      this.kept.set(row, { system, operator: own });
    }
    return this.solve(own.operator, totalOn(grid, load), system, {
      shift: evolves ? least : 0,
      weight: -gamma,
      guess,
      preconditioners: this.preconditioners(row, time),
    });
  }

  /** A field's terms in itself, with all of its capacity but the least value as one of them. */
  private ownBlock({ rows, gamma, time, jacobians }: GroupSystem, k: number): LinearOperator {
    const { system, fields } = this.step;
    const row = rows[k];
    const { operator, least } = system.capacity(row, time);
    return [
      ...fields[row].linear.at(time).terms,
      ...system.betweenUnknowns(row, row, jacobians[k]),
      ...(system.equations[row].capacity
        ? scaledOperator(-1 / gamma, [...operator, ...scaledOperator(-least, IDENTITY)])
        : []),
    ];
  }

  /** Each row is divided so that its system is the identity plus an operator. */
  private stacked(
    group: GroupSystem,
    stack: StackedFields,
    loads: readonly Train[],
    guesses: readonly Train[],
  ): Train[] {
    const { system } = this.step;
    const { rows, gamma, time, jacobians } = group;
    if (system.box.axisNames.length === MOST_MODES)
      throw new InputError(
        `Fields that depend on one another can have ${MOST_MODES - 1} axes in an implicit step; use fewer.`,
      );
    const { evolves } = system.equations[rows[0]];
    const divisors = rows.map((row) =>
      evolves ? system.capacity(row, time).least : system.typicalRate(row, time) || 1,
    );
    const blocks = rows.map((row, k) =>
      rows.map((from) => {
        const couplings = [...system.equations[row].linear.at(time), ...jacobians[k]];
        const terms = from === row ? this.ownBlock(group, k) : system.betweenUnknowns(row, from, couplings);
        return [
          ...scaledOperator(-gamma / divisors[k], terms),
          ...(from === row && !evolves ? scaledOperator(-1, IDENTITY) : []),
        ];
      }),
    );
    const load = stack.stack(loads.map((each, k) => scaledSum(1 / divisors[k], [[1, each]])));
    const guess = stack.stack(guesses.map((u) => [[1, u]]));
    const solution = this.solve(stack.operator(blocks), load, group, { shift: 1, guess });
    return stack.unstack(solution, { tolerance: this.toleranceOf(rows) });
  }

  private toleranceOf(rows: readonly number[]): number {
    return Math.min(...rows.map((row) => this.step.tolerances[row].inner));
  }

  private solve(
    operator: TrainOperator,
    load: Train,
    { rows, gamma }: Pick<GroupSystem, 'rows' | 'gamma'>,
    options: AmenOptions,
  ): Train {
    const { cap, meter, system, size } = this.step;
    const isFresh = this.isSteady && (gamma === size || !system.equations[rows[0]].evolves);
    const { solution, sweeps, work } = cap.naming(
      () =>
        amen(operator, load, {
          ...options,
          tolerance: this.toleranceOf(rows) * (isFresh && !system.isNonlinear ? STEADY_SLACK : 1),
          confirm: isFresh,
          enrichment: isFresh || !this.solved.has(rows[0]) ? ENRICHMENT.afresh : ENRICHMENT.afterStage,
          maxRank: cap.inner,
          maxWork: meter.left,
        }),
      Number(rows.length > 1),
    );
    this.solved.add(rows[0]);
    meter.add(sweeps * workOf(solution).rounding + work);
    return solution;
  }

  /** On a mode that is too large for a dense inverse, the diffusion's own solve serves. */
  private preconditioners(row: number, time: number): (ShiftedSolve | undefined)[] {
    const { diffusionFactors, grid } = this.step.system.equations[row];
    return diffusionFactors.map((factor, mode) => {
      if (!factor || grid.ones[mode].rows <= LARGEST_INVERTED) return undefined;
      const { from, to } = grid.axes[mode];
      const slowest = Math.max(...(factor(time).form?.values ?? [1])) / (to - from) ** 2;
      return (columns, shift) => {
        const shifts = allocate(columns.columns).fill(Math.max(-shift, 1e-3 * slowest));
        return factor(time).solve(1, shifts, columns).mul(-1);
      };
    });
  }
}
