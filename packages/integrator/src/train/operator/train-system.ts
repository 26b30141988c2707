import { randomMatrix, seededRandom } from '@rail/linalg/internal';
import { applyOperator, norm, normOfSum, outer, TrainOperator, type Summand, type Train } from '@rail/train';
import type { BondCap } from '../space/bond-cap.js';
import { compacted, embedded, restricted, type Sum } from '../space/sums.js';
import { inTime, type InTime } from '../space/train-data.js';
import { applied, IDENTITY, onUnknowns, type LinearOperator, type TrainCoupling } from './linear-operator.js';
import type { TrainCapacity } from './train-capacity.js';
import { TrainFieldEquation } from './train-field-equation.js';
import type { TermAccuracy } from './train-nonlinear-term.js';
import type { TrainBox } from './train-term-space.js';
import type { TrainWall } from './train-walls.js';

/** One train for each field of a problem. */
export type Trains = readonly Train[];

/** Which of a field's linear terms in itself. */
export type OwnTerms = 'diffusion' | 'others' | 'all';

/** An operator on one field's unknowns. It is put into train form when that is first needed. */
export class OwnOperator {
  private form?: TrainOperator;

  constructor(
    private readonly shape: readonly number[],
    readonly terms: LinearOperator,
  ) {}

  get operator(): TrainOperator {
    return (this.form ??= new TrainOperator(this.shape, this.terms));
  }

  times(u: Train, cap?: BondCap): Summand[] {
    if (this.terms.length === 0) return [];
    cap?.checkProduct(u.ranks.map((rank, bond) => rank * this.operator.ranks[bond]));
    return [[1, applyOperator(this.operator, u)]];
  }
}

/**
 * A problem on its grid, as M·du/dt = A(t)·u + N(u, t) + c(t) for the weighted unknowns u of all its fields.
 * Each method gives the part that belongs to the field with index `row`. `wholes` are the fields with their walls.
 */
export class TrainSystem {
  readonly equations: readonly TrainFieldEquation[];
  readonly isNonlinear: boolean;
  private readonly ownOperators: readonly Record<OwnTerms, InTime<OwnOperator>>[];
  private readonly wallLoads: readonly InTime<Sum>[];

  constructor(
    readonly box: TrainBox,
    released: readonly (readonly TrainWall[])[],
  ) {
    const equations = box.fields.map((_, own) => new TrainFieldEquation(box, own, released[own] ?? []));
    this.equations = equations;
    this.isNonlinear = equations.some(({ nonlinear }) => nonlinear.length > 0);
    this.ownOperators = equations.map(({ diffusion, linear }, row) => {
      const of = (isSteady: boolean, terms: (time: number) => LinearOperator): InTime<OwnOperator> =>
        inTime(isSteady, (time) => new OwnOperator(this.shapeOf(row), terms(time)));
      const others = of(linear.isSteady, (time) => this.betweenUnknowns(row, row, linear.at(time)));
      const all = of(diffusion.isSteady && linear.isSteady, (time) => [
        ...diffusion.at(time),
        ...others.at(time).terms,
      ]);
      return { diffusion: of(diffusion.isSteady, diffusion.at), others, all };
    });
    this.wallLoads = equations.map(({ grid, linear, inflow }) => {
      const isSteady =
        linear.isSteady && inflow.isSteady && equations.every(({ wallValues }) => wallValues.isSteady);
      return inTime(isSteady, (time) => {
        const ofValues = linear
          .at(time)
          .flatMap(({ from, operator }) => applied(operator, equations[from].wallValues.at(time)));
        return compacted(restricted(grid, [...ofValues, ...inflow.at(time)]));
      });
    });
  }

  /** The number of unknowns along each mode. */
  shapeOf(row: number): number[] {
    return this.equations[row].grid.ones.map(({ rows }) => rows);
  }

  wholes(fields: Trains, time: number): Trains {
    return fields.map((u, row) => this.equations[row].whole(u, time));
  }

  own(row: number, terms: OwnTerms, time: number): OwnOperator {
    return this.ownOperators[row][terms].at(time);
  }

  /** M, on the unknowns of a field that evolves. */
  capacity(row: number, time: number): TrainCapacity {
    const { capacity, grid } = this.equations[row];
    if (!capacity) return { operator: IDENTITY, least: 1 };
    return { ...capacity.at(time), operator: onUnknowns(capacity.at(time).operator, grid, grid) };
  }

  /** What the linear terms other than the diffusion make of the walls' data. */
  wallLoad(row: number, time: number): Sum {
    return this.wallLoads[row].at(time);
  }

  /** The linear terms in the unknowns of the other fields, but for those in `except`. */
  ofOthers(row: number, fields: Trains, time: number, except: readonly number[] = [row]): Summand[] {
    const { grid, linear } = this.equations[row];
    const terms = linear
      .at(time)
      .flatMap(({ from, operator }) =>
        except.includes(from)
          ? []
          : applied(operator, [[1, embedded(this.equations[from].grid, fields[from])]]),
      );
    return restricted(grid, terms);
  }

  /** N */
  nonlinear(row: number, fields: Trains, time: number, accuracy: TermAccuracy): Summand[] {
    const { grid, nonlinear } = this.equations[row];
    if (nonlinear.length === 0) return [];
    const wholes = this.wholes(fields, time);
    // The errors of the terms are independent, so they add in squares.
    const each = { ...accuracy, budget: accuracy.budget / Math.sqrt(nonlinear.length) };
    return restricted(
      grid,
      nonlinear.flatMap((term) => term.evaluate(wholes, time, each)),
    );
  }

  /** The derivative of N with respect to some fields, on all points. */
  jacobian(
    row: number,
    fields: Trains,
    time: number,
    of: readonly number[],
    accuracy: TermAccuracy,
    label: string,
  ): TrainCoupling[] {
    const { nonlinear } = this.equations[row];
    const wholes = nonlinear.length > 0 ? this.wholes(fields, time) : [];
    return nonlinear.flatMap((term, index) =>
      term.jacobian(wholes, time, of, accuracy, `${label} of term ${index}`),
    );
  }

  /** Those of some couplings that act on one field, as an operator between unknowns. */
  betweenUnknowns(row: number, from: number, couplings: readonly TrainCoupling[]): LinearOperator {
    const operator = couplings.flatMap((coupling) => (coupling.from === from ? coupling.operator : []));
    return onUnknowns(operator, this.equations[from].grid, this.equations[row].grid);
  }

  /** What a split step takes implicitly: the diffusion and the forcing. */
  diffusiveRate(row: number, fields: Trains, time: number): Summand[] {
    return [...this.own(row, 'diffusion', time).times(fields[row]), ...this.equations[row].forcing.at(time)];
  }

  /** What a split step takes explicitly: all other terms. */
  explicitRate(row: number, fields: Trains, time: number, accuracy: TermAccuracy): Summand[] {
    return [
      ...this.own(row, 'others', time).times(fields[row], accuracy.cap),
      ...this.wallLoad(row, time),
      ...this.ofOthers(row, fields, time),
      ...this.nonlinear(row, fields, time, accuracy),
    ];
  }

  /** How fast one field's linear terms, and a `jacobian`, act on noise: the root mean square of their eigenvalues. */
  typicalRate(row: number, time: number, jacobian: readonly TrainCoupling[] = []): number {
    const random = seededRandom(1);
    const noise = outer(this.shapeOf(row).map((size) => randomMatrix(size, 1, random).data));
    const images = [
      ...this.own(row, 'all', time).times(noise),
      ...applied(this.betweenUnknowns(row, row, jacobian), [[1, noise]]),
    ];
    return images.length > 0 ? normOfSum(images) / norm(noise) / this.capacity(row, time).least : 0;
  }
}
