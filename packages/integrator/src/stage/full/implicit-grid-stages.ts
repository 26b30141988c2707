// Fully implicit stages on the full grid: Newton's iteration around GMRES, which both stop on the true residual.
import { ComputationError } from '@rail/linalg';
import {
  allocate,
  arrayGmres,
  euclideanNorm,
  offsetsOf,
  setCombination,
  type ArrayMap,
} from '@rail/linalg/internal';
import type { EquationSystem, Fields } from '../../operator/equation-system.js';
import type { Stage, StageEquation } from '../../seams/format.js';
import { addScaled, linearCombination, Scratch, setScaled } from './arrays.js';
import { GridOperator } from './grid-operator.js';
import { GridStages, type GridStep, type Values } from './grid-stages.js';
import { ITERATION_WORK, LOOP, NEWTON_WORK, passWork } from './grid-work.js';
import { LinearizedField } from './linearized-field.js';
import { Potential } from './potential.js';

export interface ImplicitGridStep extends GridStep {
  readonly system: EquationSystem;
  /** For each field, the relative error that a solve may have. */
  readonly tolerances: readonly number[];
  /** Called where a stage cannot be solved here. */
  giveUp(): never;
}

const MOST_NEWTON_STEPS = 12;
const MOST_ITERATIONS = 400;
/** Of a nonlinear residual, a linear solve leaves this part. The Jacobian is no better. */
const NEWTON_REDUCTION = 3e-3;
/** A linear solve is never asked to leave less than this part. */
const LEAST_REDUCTION = 1e-9;
/** Where an iteration leaves more than this part of the residual, the Jacobian is worked out again. */
const SLOW_CONTRACTION = 0.1;
/** A linear solve aims at this part of the allowed residual, since a scheme magnifies what it leaves up to 30 times. */
const AIM = 0.05;
/** For the same reason, Newton's iteration goes on to this part. */
const NEWTON_AIM = 0.2;
/** Orthogonalization and scaling are about this many loops in an iteration. */
export const LOOPS_IN_ITERATION = 14;

/** A field's M, and its least eigenvalue. */
interface Capacity {
  readonly least: number;
  /** Missing for the identity. */
  readonly operator?: GridOperator;
}

export class ImplicitGridStages extends GridStages {
  private readonly offsets: readonly number[];
  private readonly potentials: (Potential | undefined)[] = [];
  private readonly capacities: Capacity[] = [];
  private readonly scratch = { ofOperators: new Scratch(), ofInertia: new Scratch() };
  /** It is kept from stage to stage, while it serves. */
  private linearized?: readonly LinearizedField[];
  private lastSlope?: Values;

  constructor(protected override readonly step: ImplicitGridStep) {
    super(step);
    this.offsets = offsetsOf(step.equations.map(({ unknowns }) => unknowns.shape));
  }

  override explicitSlope(): Values {
    return this.sum([]);
  }

  override implicitSlope({ vector }: Stage<Fields, Values>, time: number): Values {
    return this.noteGrowth('implicit', vector, this.rate(vector, time, ['diffusive', 'explicit']));
  }

  override solve(equation: StageEquation<Values>): ReturnType<GridStages['solve']> {
    const stage = super.solve(equation);
    this.lastSlope = stage.implicitSlope;
    return stage;
  }

  protected override solveStage(equation: StageEquation<Values>): Values {
    return this.newton(equation) ?? this.step.giveUp();
  }

  /** Nothing if it does not converge. */
  private newton(equation: StageEquation<Values>): Values | undefined {
    const { system, tolerances } = this.step;
    const { known, gamma, time } = equation;
    this.prepare(time);
    this.step.meter.add(NEWTON_WORK);
    let iterate = this.lastSlope
      ? this.sum([
          [1, known],
          [gamma, this.lastSlope],
        ])
      : this.start.vector;
    for (let count = 0, before = Infinity; count < MOST_NEWTON_STEPS; count++) {
      const errors = this.errorBounds(iterate, equation);
      const [sizes, norms] = [this.norms(errors), this.norms(iterate)];
      const excess = Math.max(...sizes.map((size, row) => size && size / (tolerances[row] * norms[row])));
      if (Number.isNaN(excess))
        throw new ComputationError("Newton's iteration overflowed; shorten the step.");
      // A guess always gets a solve, since what it lacks would add up over the steps.
      if (excess === 0 || (excess <= (system.isNonlinear ? NEWTON_AIM : 1) && count > 0)) return iterate;
      if (system.isNonlinear && excess > SLOW_CONTRACTION * before) this.linearized = undefined;
      before = excess;
      // A field that is still zero is about as large as its error, or else as another field.
      const own = norms.map((norm, row) => tolerances[row] * Math.max(norm, sizes[row]));
      const scales = own.map((scale) => scale || Math.max(...own));
      const changes = this.correction(iterate, errors, scales, equation);
      if (!changes) return undefined;
      iterate = iterate.map((values, row) =>
        linearCombination(values.length, [
          [1, values],
          [scales[0], changes[row]],
        ]),
      );
    }
    return undefined;
  }

  private prepare(time: number): void {
    const { equations, system } = this.step;
    equations.forEach((field, row) => {
      const { equation, unknowns } = field;
      if (!equation.evolves) this.potentials[row] ??= new Potential(field, system, row, time);
      const { operator, least } = system.capacity(row, time);
      const onGrid =
        equation.evolves && equation.problem.capacity !== undefined
          ? (this.capacities[row]?.operator ??
            new GridOperator(equation.grid.axes, unknowns.shape, this.scratch.ofOperators))
          : undefined;
      this.capacities[row] = { least, operator: onGrid?.set(operator) };
    });
  }

  /**
   * For each field, an array whose norm bounds the iterate's error: the residual over the least eigenvalue of M/γ.
   * The other terms only add to that, unless they make the solution grow within the stage.
   */
  private errorBounds(iterate: Values, { known, gamma, time }: StageEquation<Values>): Values {
    return this.rate(iterate, time, ['diffusive', 'explicit']).map((rate, row) => {
      const increment = linearCombination(rate.length, [
        [1, iterate[row]],
        [-1, known[row]],
      ]);
      this.toError(rate, this.potentials[row] ? iterate[row] : increment, row, gamma, 1);
      return rate;
    });
  }

  /** rate ← weight·(γ·rate − M·increment)/least, or the like for a field without a time derivative. */
  private toError(
    rate: Float64Array,
    increment: Float64Array,
    row: number,
    gamma: number,
    weight: number,
  ): void {
    const potential = this.potentials[row];
    if (potential) {
      potential.toChange(rate, increment);
      return setScaled(rate, weight, rate);
    }
    const { least } = this.capacities[row];
    const inertia = this.timesCapacity(increment, row);
    setCombination(rate, [
      [(weight * gamma) / least, rate],
      [-weight / least, inertia],
    ]);
  }

  /** Valid until the next call. */
  private timesCapacity(x: Float64Array, row: number): Float64Array {
    const { operator } = this.capacities[row];
    if (!operator) return x;
    const image = this.scratch.ofInertia.take(x.length).fill(0);
    operator.addTo(image, x);
    return image;
  }

  private linearize(iterate: Values, { gamma, time }: StageEquation<Values>): LinearizedField[] {
    const { equations, meter } = this.step;
    const wholes = equations.map((each, row) => each.whole(iterate[row], 'data'));
    return equations.map((field, row) => {
      const inertia = field.equation.evolves ? new Float64Array(field.length).fill(1 / gamma) : undefined;
      inertia?.set(this.timesCapacity(inertia, row));
      const linearized = new LinearizedField(field, row, wholes, time, inertia);
      meter.add(linearized.work.setUp);
      return linearized;
    });
  }

  /** One step of Newton's iteration, in units of the first field's scale. Each field's error counts relative to its own. */
  private correction(
    iterate: Values,
    errors: Values,
    scales: readonly number[],
    equation: StageEquation<Values>,
  ): Values | undefined {
    const { equations, meter, system } = this.step;
    const { gamma } = equation;
    const linearized = (this.linearized ??= this.linearize(iterate, equation));
    const work = equations.reduce(
      (sum, { unknowns }, row) =>
        sum + linearized[row].work.use + passWork(unknowns.shape, LOOPS_IN_ITERATION * LOOP),
      ITERATION_WORK,
    );
    const units = scales.map((scale) => scale / scales[0]);
    const apply: ArrayMap = (from, to) => {
      const changes = this.split(from);
      const wholes = equations.map((each, row) => each.whole(changes[row], 'zero'));
      this.split(to.fill(0)).forEach((rate, row) => {
        linearized[row].addChange(rate, changes[row], wholes);
        this.toError(rate, changes[row], row, gamma, -1 / units[row]);
      });
      meter.add(work);
    };
    const precondition: ArrayMap = (from, to) => {
      const residuals = this.split(from);
      this.split(to).forEach((change, row) => {
        const solve = linearized[row].precondition;
        solve?.(residuals[row], change);
        if (!solve) setScaled(change, units[row], residuals[row]);
        else if (equations.length > 1)
          setScaled(change, (units[row] * this.capacities[row].least) / gamma, change);
      });
    };
    const rhs = allocate(this.offsets[equations.length]);
    this.split(rhs).forEach((part, row) => addScaled(part, 1 / scales[row], errors[row]));
    const size = euclideanNorm(rhs);
    const goal = Math.min(
      size / 4,
      Math.max(AIM, size * (system.isNonlinear ? NEWTON_REDUCTION : LEAST_REDUCTION)),
    );
    const solution = arrayGmres(apply, precondition, rhs, goal, MOST_ITERATIONS);
    return solution && this.split(solution);
  }

  private split(vector: Float64Array): Float64Array[] {
    return this.step.equations.map((_, row) => vector.subarray(this.offsets[row], this.offsets[row + 1]));
  }
}
