// Where the flow enters through an open wall, it brings the wall's data g in place of the solution's own value.
import { FlatMatrix } from '@rail/linalg';
import { wallFactors } from '@rail/spectral/internal';
import { crossMap, outer, truncateSum, type Summand, type Train } from '@rail/train';
import { sweptConductance } from '../../operator/inflow-speed.js';
import { factorName } from '../../operator/kronecker.js';
import { inflowTolerance } from '../../tolerances.js';
import { mapFibres } from '../space/map-cores.js';
import { namingTrainData } from '../space/naming-data.js';
import { shapeOf } from '../space/shape.js';
import { mapSum } from '../space/sums.js';
import { inTime, type InTime } from '../space/train-data.js';
import { applied, scaledOperator, type LinearOperator } from './linear-operator.js';
import { withShape } from './train-coefficients.js';
import { diffusionAtWall, type AxisFlow } from './train-flow.js';
import { TrainNonlinearTerm } from './train-nonlinear-term.js';
import { TrainOperandMap } from './train-operand.js';
import { SIDES, type PlacedTrainTerm, type TrainTermSpace } from './train-term-space.js';
import { liftedData, type TrainFace } from './train-walls.js';

export interface TrainOpenWall {
  readonly space: TrainTermSpace;
  readonly flow: AxisFlow;
  readonly side: number;
  /** Missing where g is zero. */
  readonly face?: TrainFace;
  /** Whether it is a Dirichlet wall that acts as an open one. Diffusion then holds its value where the flow is slow. */
  readonly isReleased: boolean;
}

function placedOn({ space, flow, side }: TrainOpenWall): PlacedTrainTerm {
  const wall = { axis: space.box.axisNames[flow.mode], side: SIDES[side] };
  const [nodes, name] = [space.gridNodes(wall), `the ${wall.side} ${wall.axis} wall`];
  return { term: { wall }, name, nodes, coefficient: space.coefficients.sample(1, name, nodes) };
}

/** max(inward, 0), plus the diffusion that the flow does not sweep away. */
function exchangeSpeed({ space, flow, side, isReleased }: TrainOpenWall, name: string, time: number): Train {
  const { grid } = space.field;
  const { mode } = flow;
  const rateOfFlux = wallFactors(grid.axes[mode])[side] / grid.roots[mode][side * (grid.axes[mode].n - 1)];
  const conductance = isReleased ? diffusionAtWall(space, { mode, side }, time) * rateOfFlux : 0;
  const inward = flow.inwardVelocity(side, time);
  if (conductance === 0 && inward.ranks.every((rank) => rank === 1)) {
    const magnitude = mapFibres(
      inward,
      () =>
        ({ rows, columns, data }) =>
          new FlatMatrix(rows, columns, data.map(Math.abs)),
    );
    return truncateSum([
      [0.5, inward],
      [0.5, magnitude],
    ]);
  }
  const { tolerance, maxRank } = space.box.accuracy;
  return namingTrainData(`The inflow through ${name}`, () =>
    crossMap([inward], ([speed]) => Math.max(speed, 0) + sweptConductance(conductance, speed), {
      tolerance: inflowTolerance(tolerance),
      maxRank,
    }),
  );
}

/** The inward flux speed·(g − u), as its two parts on all points. */
export function linearOpenWall(
  wall: TrainOpenWall,
  hasSteadyDiffusion: boolean,
): { operator: InTime<LinearOperator>; inflow: InTime<Summand[]> } {
  const { space, flow, face, isReleased } = wall;
  const placed = placedOn(wall);
  const { name, nodes } = placed;
  const map = new TrainOperandMap(space, placed, {});
  const isSteady = flow.velocity.isSteady && (hasSteadyDiffusion || !isReleased);
  const exchange = inTime(isSteady, (time) => {
    const speed = shapeOf(exchangeSpeed(wall, name, time), [...nodes.keys()]);
    const shape = { ...speed, isSteady, name: factorName(`inflow through ${name}`, isSteady, time) };
    return map.operator([withShape({ weight: 1, lines: nodes.map(() => undefined) }, shape)], time);
  });
  return {
    operator: inTime(isSteady, (time) => scaledOperator(-1, exchange.at(time))),
    inflow: inTime(isSteady && (face?.data.isSteady ?? true), (time) =>
      face ? applied(exchange.at(time), liftedData(face, space.field.grid, time)) : [],
    ),
  };
}

/** The whole flux at g less that at u, wherever the Roe speed between the two points into the box. */
export function nonlinearOpenWall(wall: TrainOpenWall, flux: (u: number) => number): TrainNonlinearTerm {
  const { space, flow, side, face } = wall;
  const placed = placedOn(wall);
  const { grid } = space.field;
  const apply = ([u, g, inward]: Readonly<Float64Array>): number => {
    const gain = inward * (g - u) + (side ? -1 : 1) * (flux(g) - flux(u));
    return Math.sign(gain) === -Math.sign(g - u) ? 0 : gain;
  };
  const outside = (time: number): Train =>
    face
      ? truncateSum(
          mapSum(face.data.at(time), (mode) =>
            mode === flow.mode ? undefined : (columns) => grid.unweigh(columns, mode),
          ),
        )
      : outer(placed.nodes.map(({ points }) => points.map(() => 0)));
  const term = { ...placed.term, operands: [{}], apply };
  return new TrainNonlinearTerm(space, { ...placed, term }, [
    outside,
    (time) => flow.inwardVelocity(side, time, true),
  ]);
}
