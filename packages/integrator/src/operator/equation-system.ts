import type { TuckerParts } from '@rail/tensor/internal';
import type { Problem } from '../problem/problem.js';
import { Grid } from '../space/grid.js';
import type { Sampling } from '../space/sample-field.js';
import { Equation } from './equation.js';
import { alongAxis, type Coupling, type KroneckerOperator, type Product, type Rate } from './kronecker.js';
import type { Accuracy } from './pointwise.js';
import { withReleasedWalls, type ReleasedWalls } from './released-walls.js';
import type { JacobianAccuracy } from './term-group.js';
import { onUnknowns, restricted } from './unknowns.js';

/** One Tucker tensor for each field of a problem, with orthonormal factors. */
export type Fields = readonly TuckerParts[];

/** What was decided in putting a problem on its grid. A resumed run must know it. */
export interface Layout {
  /** For each field. */
  readonly released: readonly ReleasedWalls[];
  /** The factor by which the data's tolerance was tightened, for a small signal. */
  readonly dataPart: number;
}

/**
 * A problem on its grid, as M·du/dt = A(t)·u + N(u, t) + c(t) for the weighted unknowns u of all its fields.
 * Each method gives the part that belongs to the field with index `row`. `wholes` are the fields with their walls.
 */
export class EquationSystem {
  readonly equations: readonly Equation[];
  readonly isNonlinear: boolean;

  constructor(
    problem: Problem,
    accuracy: Pick<Sampling, 'tolerance' | 'maxRank'>,
    readonly layout: Layout = { released: [], dataPart: 1 },
  ) {
    const fields = [problem, ...(problem.coupled ?? [])].map((each, row) => ({
      name: each.name ?? 'u',
      problem: { axisNames: problem.axisNames, ...each },
      grid: new Grid(withReleasedWalls(each.axes, layout.released[row] ?? 0)),
      released: layout.released[row],
    }));
    this.equations = fields.map((_, own) => new Equation(fields, own, accuracy));
    this.isNonlinear = this.equations.some(({ groups }) => groups.some((group) => group.isNonlinear));
  }

  wholes(fields: Fields, time: number): Fields {
    return fields.map((u, row) => this.equations[row].whole(u, time));
  }

  /** What a split step takes implicitly: the diffusion and the forcing. */
  diffusiveRate(row: number, time: number): Rate {
    return { linear: this.diffusion(row, time), others: this.equations[row].forcing(time) };
  }

  /** What a split step takes explicitly: all other terms. */
  explicitRate(row: number, wholes: Fields, time: number, accuracy: Accuracy): Rate {
    const { groups, grid } = this.equations[row];
    const parts = groups.map(
      (group) =>
        group.linearExplicitly?.(wholes, time, accuracy) ?? { couplings: group.linear(time), products: [] },
    );
    const couplings = parts.flatMap((part) => part.couplings).filter(({ operator }) => operator.length > 0);
    const own = couplings.filter(({ from }) => from === row);
    const others = [
      ...couplings
        .filter(({ from }) => from !== row)
        .map(({ from, operator }) => ({ operator, tensor: wholes[from] })),
      ...parts.flatMap((part) => part.products),
      ...this.fromWalls(own, time),
      ...this.inflow(row, time),
    ];
    return {
      linear: own.flatMap(({ operator }) => onUnknowns(operator, grid, grid)),
      others: [
        ...others.map((product) => restricted(grid, product)),
        ...this.nonlinear(row, wholes, time, accuracy),
      ],
    };
  }

  /** M. It is empty for a field without a time derivative, and `least` is its smallest eigenvalue. */
  capacity(row: number, time: number): { operator: KroneckerOperator; least: number } {
    const { general, grid } = this.equations[row];
    const given = general.capacity(time);
    return given
      ? { operator: onUnknowns(given.operator, grid, grid), least: given.least }
      : { operator: [{ weight: 1, factors: [] }], least: 1 };
  }

  /** A and c. The load includes what A makes of the values on the walls. */
  linear(row: number, time: number): { couplings: Coupling[]; load: Product[] } {
    const equation = this.equations[row];
    const couplings = equation.groups.flatMap((group) => group.linear(time));
    return {
      couplings: [
        { from: row, operator: this.diffusion(row, time) },
        ...this.betweenUnknowns(row, couplings),
      ],
      load: [
        ...equation.forcing(time),
        ...[...this.fromWalls(couplings, time), ...this.inflow(row, time)].map((product) =>
          restricted(equation.grid, product),
        ),
      ],
    };
  }

  /** N */
  nonlinear(row: number, wholes: Fields, time: number, accuracy: Accuracy): Product[] {
    const { groups, grid } = this.equations[row];
    return groups
      .flatMap((group) => group.nonlinear(wholes, time, accuracy))
      .map((product) => restricted(grid, product));
  }

  /** The derivative of N, to a few digits. */
  jacobian(row: number, wholes: Fields, time: number, accuracy: JacobianAccuracy): Coupling[] {
    return this.betweenUnknowns(
      row,
      this.equations[row].groups.flatMap((group) => group.jacobian(wholes, time, accuracy)),
    );
  }

  private inflow(row: number, time: number): Product[] {
    return this.equations[row].groups.flatMap((group) => group.inflow?.(time) ?? []);
  }

  private diffusion(row: number, time: number): KroneckerOperator {
    return this.equations[row].diffusion(time).map((factor, mode) => alongAxis(mode, factor));
  }

  private betweenUnknowns(row: number, couplings: readonly Coupling[]): Coupling[] {
    return couplings.map(({ from, operator }) => ({
      from,
      operator: onUnknowns(
        operator,
        this.equations[from].grid,
        this.equations[row].grid,
        from === row ? '' : `for field ${row}: `,
      ),
    }));
  }

  /** The couplings applied to the values on Dirichlet walls. */
  private fromWalls(couplings: readonly Coupling[], time: number): Product[] {
    return couplings.flatMap(({ from, operator }) =>
      this.equations[from].wallValues(time).map((onWall) => ({
        operator: operator.map(({ weight, factors }) => ({ weight: weight * onWall.weight, factors })),
        tensor: onWall,
      })),
    );
  }
}
