// Where the flow enters through an open wall, it brings the wall's data g in place of the solution's own value.
import { MODE_NAMES, orthonormalParts, replaceMode, type TuckerParts } from '@rail/tensor/internal';
import { cachedInTime } from '../space/cached-in-time.js';
import type { Grid } from '../space/grid.js';
import type { SampledField } from '../space/sample-field.js';
import { asTerm, normOf, type Term } from '../space/term.js';
import { productsOf } from './coefficient.js';
import type { Convection } from './convection.js';
import { inflowSpeed } from './inflow-speed.js';
import { factorName, type Coupling, type KroneckerOperator, type Product } from './kronecker.js';
import {
  alongWall,
  inwardSign,
  lifted,
  onWall,
  rateOfFlux,
  rowOf,
  wallFlux,
  type WallPlace,
} from './on-wall.js';
import {
  functionOfOperands,
  type Accuracy,
  type PointwiseFunction,
  type PointwiseInput,
} from './pointwise.js';
import type { JacobianAccuracy, TermGroup } from './term-group.js';

export interface OpenWallSetup extends WallPlace {
  readonly grid: Grid;
  /** The index of the field. */
  readonly own: number;
  readonly convection: Convection;
  /** g, weighted along the wall. Missing where it is zero. */
  readonly data?: SampledField;
  /** On a Dirichlet wall that acts as an open one, the diffusion over the width of the wall's cell. */
  readonly conductance?: (time: number) => number;
  readonly tolerance: number;
}

/** The step of a difference quotient, relative to the values on the wall. */
const DIFFERENCE = 1e-7;

/** The inward flux max(−v·n, 0)·(g − u). */
class LinearOpenWall implements TermGroup {
  readonly isNonlinear = false;
  readonly isDriven: boolean;
  /** From g − u to the rate. */
  private readonly exchange: (time: number) => KroneckerOperator;

  constructor(private readonly wall: OpenWallSetup) {
    const { grid, convection, mode, conductance, tolerance } = wall;
    const velocity = convection.velocity[mode];
    this.isDriven = !velocity.isSteady;
    let known: { conductance: number; at: (time: number) => KroneckerOperator } | undefined;
    const exchangeWith = (diffusive: number): ((time: number) => KroneckerOperator) =>
      cachedInTime(velocity.isSteady, (time) => {
        const inward = velocity.at(time).map((term) => asTerm(term, inwardSign(wall) * term.weight));
        const speed = inflowSpeed(onWall(grid, wall, inward), diffusive, tolerance);
        return wallFlux(grid, wall, speed, factorName(`inflow with ${diffusive}`, velocity.isSteady, time));
      });
    this.exchange = (time) => {
      const present = conductance?.(time) ?? 0;
      if (known?.conductance !== present) known = { conductance: present, at: exchangeWith(present) };
      return known.at(time);
    };
  }

  linear(time: number): Coupling[] {
    return [{ from: this.wall.own, operator: scaled(this.exchange(time), -1) }];
  }

  inflow(time: number): Product[] {
    const { grid, data } = this.wall;
    const exchange = this.exchange(time);
    if (!data || exchange.length === 0) return [];
    return data
      .at(time)
      .map((term) => ({ operator: scaled(exchange, term.weight), tensor: lifted(grid, this.wall, term) }));
  }

  nonlinear(): Product[] {
    return [];
  }

  jacobian(): Coupling[] {
    return [];
  }
}

/** The whole flux at g less that at u, wherever the Roe speed between the two points into the box. */
class NonlinearOpenWall implements TermGroup {
  readonly isNonlinear = true;
  readonly isDriven = false;

  constructor(
    private readonly wall: OpenWallSetup,
    private readonly flux: (u: number) => number,
  ) {}

  linear(): Coupling[] {
    return [];
  }

  nonlinear(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[] {
    const { wall } = this;
    const { grid, mode } = wall;
    const rate = rateOfFlux(grid, wall);
    const budget = accuracy.budget / (rate * grid.roots[mode][rowOf(grid, wall)]);
    const gain: PointwiseFunction = ([u, g, velocity]) => this.gain(u, g, velocity);
    const flux = functionOfOperands(gain, this.input(fields, time), { ...accuracy, budget });
    return [{ operator: [{ weight: rate, factors: [] }], tensor: lifted(grid, wall, flux) }];
  }

  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[] {
    const { wall } = this;
    const { tolerance, cap, label } = accuracy;
    const slope: PointwiseFunction = ([u, g, velocity]) => {
      const step = DIFFERENCE * (Math.max(Math.abs(u), Math.abs(g)) || 1);
      return (this.gain(u + step, g, velocity) - this.gain(u, g, velocity)) / step;
    };
    const weighted = functionOfOperands(slope, this.input(fields, time), { budget: 0, tolerance, cap });
    if (normOf(weighted) === 0) return [];
    const speed = productsOf(orthonormalParts(alongWall(wall.grid, wall, weighted)), tolerance);
    return [{ from: wall.own, operator: wallFlux(wall.grid, wall, speed, label) }];
  }

  private gain(u: number, g: number, velocity: number): number {
    const gain = inwardSign(this.wall) * (velocity * (g - u) + this.flux(g) - this.flux(u));
    return Math.sign(gain) === -Math.sign(g - u) ? 0 : gain;
  }

  /** u, g and the velocity on the wall. */
  private input(fields: readonly TuckerParts[], time: number): PointwiseInput {
    const { wall } = this;
    const { grid, own, mode, data, convection } = wall;
    const operand = (name: string, terms: readonly Term[]): PointwiseInput['operands'][number] => {
      const values = onWall(grid, wall, terms);
      return { name, values, bases: values.factors };
    };
    const outside = (data?.at(time) ?? []).map((term) => asTerm(alongWall(grid, wall, term), term.weight));
    return {
      name: `The ${MODE_NAMES[mode]} flux`,
      operands: [
        operand('u', [asTerm(grid.pointValues(fields[own]))]),
        operand('the inflow', outside),
        operand('the velocity', convection.velocity[mode].at(time)),
      ],
      points: replaceMode(grid.points, mode, Float64Array.of(grid.points[mode][rowOf(grid, wall)])),
      roots: replaceMode(grid.roots, mode, Float64Array.of(1)),
      time,
    };
  }
}

function scaled(operator: KroneckerOperator, scale: number): KroneckerOperator {
  return operator.map(({ weight, factors }) => ({ weight: scale * weight, factors }));
}

/** The upwind term of one open wall. */
export function openWall(wall: OpenWallSetup): TermGroup {
  const flux = wall.convection.flux[wall.mode];
  if (flux === 0) return new LinearOpenWall(wall);
  return new NonlinearOpenWall(wall, typeof flux === 'function' ? flux : (u) => flux.coefficient * u * u);
}
