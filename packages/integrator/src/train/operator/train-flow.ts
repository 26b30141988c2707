// −∇·(velocity·u + flux(u)), and how fast that flow is.
import type { FlatMatrix } from '@rail/linalg';
import { norm, truncateSum, type Train } from '@rail/train';
import { checkedDiffusion } from '../../operator/diffusion.js';
import type { Line } from '../../operator/general/lines.js';
import type { Nodes } from '../../operator/general/nodes.js';
import { LARGEST_PECLET } from '../../operator/wall-flow.js';
import type { Flux } from '../../problem/flux.js';
import { trainLeaves } from '../problem/train-leaves.js';
import type { TrainField } from '../problem/train-problem.js';
import { peakOf } from '../space/peak.js';
import { inTime, type InTime } from '../space/train-data.js';
import { scaledOperator, type LinearOperator } from './linear-operator.js';
import { coefficientTrain, sizeOf, varyingSizes, type TrainCoefficient } from './train-coefficients.js';
import { TrainNonlinearTerm } from './train-nonlinear-term.js';
import { TrainOperandMap } from './train-operand.js';
import { SIDES, type TrainTermSpace } from './train-term-space.js';
import type { TrainWall } from './train-walls.js';

/** A normal velocity below this part of the whole one is rounding, or the error of its compression. */
const AT_REST = 1e-9;

/** The flow along one axis. */
export class AxisFlow {
  readonly velocity: TrainCoefficient;
  readonly flux: Flux;
  readonly linear: InTime<LinearOperator>;
  readonly nonlinear: readonly TrainNonlinearTerm[];
  /** About the largest speed of the velocity. */
  readonly speed: InTime<number>;
  private readonly given: TrainField;
  private readonly name: string;
  private readonly wallVelocities: TrainCoefficient[] = [];

  private constructor(
    private readonly space: TrainTermSpace,
    readonly mode: number,
  ) {
    const axis = space.box.axisNames[mode];
    const { velocity, flux } = space.field.problem;
    [this.given, this.flux, this.name] = [velocity?.[axis] ?? 0, flux?.[axis] ?? 0, `The ${axis} velocity`];
    const nodes = space.gridNodes().map((own, each) => (each === mode ? passingWalls(own) : own));
    this.velocity = space.coefficients.sample(this.given, this.name, nodes);
    const placed = {
      term: { divergence: axis },
      name: `the ${axis} flux`,
      nodes,
      coefficient: this.velocity,
    };
    const map = new TrainOperandMap(space, placed, {});
    // A line without its function makes the term take the nodes' own divergence, and not the weak form.
    const one: Line = { name: '1', isSteady: true, values: () => nodes[mode].points.map(() => 1) };
    this.linear = inTime(this.velocity.isSteady, (time) => {
      const products = this.velocity.at(time).map((product) => ({
        ...product,
        lines: product.lines.map((line, each) =>
          line ? { ...line, profile: undefined } : each === mode ? one : undefined,
        ),
      }));
      return scaledOperator(-1, map.operator(products, time));
    });
    this.speed = inTime(this.velocity.isSteady, (time) => sizeOf(this.velocity.at(time)));
    const f = this.flux;
    if (f === 0) this.nonlinear = [];
    else {
      const parts =
        typeof f === 'function'
          ? { operands: [{}], apply: (values: Readonly<Float64Array>) => f(values[0]) }
          : { operands: [{}, {}] };
      const coefficient = space.coefficients.sample(
        typeof f === 'function' ? -1 : -f.coefficient,
        this.name,
        nodes,
      );
      this.nonlinear = [
        new TrainNonlinearTerm(space, { ...placed, term: { divergence: axis, ...parts }, coefficient }),
      ];
    }
  }

  /** One for each axis along which something can move. */
  static allOf(space: TrainTermSpace): AxisFlow[] {
    const { axisNames } = space.box;
    const { problem, grid } = space.field;
    return axisNames.flatMap((axis, mode) => {
      const moves = trainLeaves(problem.velocity?.[axis] ?? 0, axisNames, `The ${axis} velocity`).length > 0;
      return grid.axes[mode].n > 1 && (moves || problem.flux?.[axis]) ? [new AxisFlow(space, mode)] : [];
    });
  }

  /** The inward velocity on a wall. It has a single point along each mode on which it does not vary, unless `isWhole`. */
  inwardVelocity(side: number, time: number, isWhole = false): Train {
    const nodes = this.space.gridNodes({ axis: this.space.box.axisNames[this.mode], side: SIDES[side] });
    const products = (this.wallVelocities[side] ??= this.space.coefficients.sample(
      this.given,
      this.name,
      nodes,
    )).at(time);
    const velocity = coefficientTrain(
      products,
      isWhole ? nodes.map(({ points }) => points.length) : varyingSizes(products, nodes),
    );
    return truncateSum([[side ? -1 : 1, velocity]]);
  }

  /** About the fastest that the flow enters through a wall, and the fastest that it leaves. */
  crossing(side: number, time: number): { inward: number; outward: number } {
    const velocity = this.inwardVelocity(side, time);
    if (norm(velocity) === 0) return { inward: 0, outward: 0 };
    const [inward, outward] = [1, -1]
      .map((sign) => peakOf(velocity, sign))
      .map((speed) => (speed > AT_REST * this.speed.at(time) ? speed : 0));
    return { inward, outward };
  }
}

/** Nodes whose divergence lets a flux through every wall but a no-flux one. */
function passingWalls(nodes: Nodes): Nodes {
  const divergence = { name: 'divergence', apply: (flux: FlatMatrix) => nodes.axis.divergence(flux) };
  return { ...nodes, name: 'the points of a flux', divergence };
}

/** The diffusion across a wall, taken just inside it. */
export function diffusionAtWall(
  { field, box }: TrainTermSpace,
  { mode, side }: TrainWall,
  time: number,
): number {
  const { from, to } = field.grid.axes[mode];
  const axis = box.axisNames[mode];
  const inside = side ? to - 1e-12 * (to - from) : from + 1e-12 * (to - from);
  return checkedDiffusion(field.problem.diffusion?.[axis] ?? 0, axis)(inside, time);
}

/** The speed above which the grid cannot hold a boundary layer at this wall. */
export function resolvedSpeed(space: TrainTermSpace, wall: TrainWall, time: number): number {
  const points = space.field.grid.points[wall.mode];
  const [outer, inner] = wall.side ? [points.length - 1, points.length - 2] : [0, 1];
  return (LARGEST_PECLET * diffusionAtWall(space, wall, time)) / Math.abs(points[inner] - points[outer]);
}
