import { outer, truncateSum, type Summand, type Train } from '@rail/train';
import { ofData } from '../../errors.js';
import { diffusionFactor, type DiffusionFactor } from '../../operator/diffusion.js';
import { alongAxis } from '../../operator/kronecker.js';
import { ignoresTime } from '../../problem/steadiness.js';
import type { AxisGrid } from '../../space/grid.js';
import { trainLeaves } from '../problem/train-leaves.js';
import type { TrainEquation, TrainTerm } from '../problem/train-problem.js';
import { compacted, embedded, mapSum, restricted, totalOn, type Sum } from '../space/sums.js';
import { inTime, sampleData, type InTime } from '../space/train-data.js';
import { applied, type LinearOperator, type TrainCoupling } from './linear-operator.js';
import { trainCapacity, type TrainCapacity } from './train-capacity.js';
import { sizeOf } from './train-coefficients.js';
import { AxisFlow } from './train-flow.js';
import { TrainNonlinearTerm } from './train-nonlinear-term.js';
import { linearOpenWall, nonlinearOpenWall } from './train-open-wall.js';
import { TrainOperandMap } from './train-operand.js';
import { TrainTermSpace, wallNode, type TrainBox } from './train-term-space.js';
import { faceLoad, faceValues, sampleFaces, type TrainFace, type TrainWall } from './train-walls.js';

/** A linear term, on all points. */
interface LinearPart {
  readonly from: number;
  readonly operator: InTime<LinearOperator>;
}

const allSteady = (parts: readonly { readonly isSteady: boolean }[]): boolean =>
  parts.every(({ isSteady }) => isSteady);

/** One field's equation on its grid: capacity·du/dt = diffusion·u + forcing + linear terms + inflow + nonlinear terms. */
export class TrainFieldEquation {
  readonly name: string;
  readonly problem: TrainEquation;
  readonly grid: AxisGrid;
  readonly space: TrainTermSpace;
  /** Whether the equation has a time derivative. */
  readonly evolves: boolean;
  readonly capacity?: InTime<TrainCapacity>;
  readonly faces: readonly TrainFace[];
  readonly flows: readonly AxisFlow[];
  /** For each axis that has any. */
  readonly diffusionFactors: readonly (((time: number) => DiffusionFactor) | undefined)[];
  /** On the unknowns. */
  readonly diffusion: InTime<LinearOperator>;
  /** The sources, and what the walls' data adds to the diffusion. On the unknowns. */
  readonly forcing: InTime<Sum>;
  /** The values on the Dirichlet walls, with zeros at the unknowns. */
  readonly wallValues: InTime<Sum>;
  /** The other linear terms, with one coupling for each field that they hold. On all points. */
  readonly linear: InTime<readonly TrainCoupling[]>;
  /** What the flow brings in through open walls. On all points. */
  readonly inflow: InTime<Sum>;
  readonly nonlinear: TrainNonlinearTerm[] = [];
  /** About the fastest rate of the linear reaction. */
  readonly reactionRate: (time: number) => number;
  /** The fields that the terms hold. */
  readonly uses: ReadonlySet<number>;
  /** Whether a source, a coefficient or a wall's data changes with time. */
  readonly isDriven: boolean;
  private readonly linearParts: LinearPart[] = [];
  private readonly sources: InTime<Sum>[] = [];
  private readonly inflows: InTime<Sum>[] = [];

  /** `released` are the Dirichlet walls of the problem that are open on the grid. */
  constructor(
    box: TrainBox,
    own: number,
    readonly released: readonly TrainWall[],
  ) {
    const space = (this.space = new TrainTermSpace(box, own));
    const { name, problem, grid } = space.field;
    [this.name, this.problem, this.grid] = [name, problem, grid];
    this.evolves = problem.capacity !== 0;
    this.capacity = trainCapacity(space);
    const faces = (this.faces = sampleFaces(space));

    const coefficients = box.axisNames.map((axis, mode) =>
      grid.axes[mode].n > 1 ? (problem.diffusion?.[axis] ?? 0) : 0,
    );
    const factors = coefficients.map((d, mode) =>
      d === 0 ? undefined : ofData(diffusionFactor(grid.axes[mode], d, box.axisNames[mode])),
    );
    this.diffusionFactors = factors;
    this.diffusion = inTime(
      coefficients.every((d) => typeof d !== 'function' || ignoresTime(d, 1)),
      (time) => factors.flatMap((factor, mode) => (factor ? [alongAxis(mode, factor(time))] : [])),
    );

    this.flows = AxisFlow.allOf(space);
    for (const flow of this.flows) this.addFlow(flow);
    const { source = 0, reactionRate = 0, terms = [] } = problem;
    this.addTerm({ coefficient: source }, 'the source', 'The source');
    this.addTerm({ coefficient: reactionRate, operands: [{}] }, 'the reaction', 'The reaction rate');
    terms.forEach((term, index) => this.addTerm(term, `terms[${index}] of ${name}`));
    const rate = space.coefficients.sample(reactionRate, 'The reaction rate', space.gridNodes());
    this.reactionRate = inTime(rate.isSteady, (time) => sizeOf(rate.at(time))).at;

    const { linearParts, sources, inflows } = this;
    const hasSteadyWalls = allSteady(faces.map(({ data }) => data));
    this.forcing = inTime(
      allSteady(sources) && hasSteadyWalls && (this.diffusion.isSteady || faces.length === 0),
      (time) =>
        compacted([
          ...restricted(
            grid,
            sources.flatMap((each) => each.at(time)),
          ),
          // The given flux through a no-flux wall enters also where nothing diffuses.
          ...faces.flatMap((face) =>
            faceLoad(face, grid, factors[face.mode]?.(time) ?? grid.axes[face.mode].diffusion(0), time),
          ),
        ]),
    );
    this.wallValues = inTime(hasSteadyWalls, (time) =>
      compacted(faces.flatMap((face) => faceValues(face, grid, box.order, time))),
    );
    this.inflow = inTime(allSteady(inflows), (time) => inflows.flatMap((each) => each.at(time)));
    const fields = [...new Set(linearParts.map(({ from }) => from))];
    this.linear = inTime(allSteady(linearParts.map(({ operator }) => operator)), (time) =>
      fields.map((from) => ({
        from,
        operator: linearParts.flatMap((part) => (part.from === from ? part.operator.at(time) : [])),
      })),
    );
    this.uses = new Set([
      ...fields,
      ...this.nonlinear.flatMap(({ operands }) => operands.map(({ from }) => from)),
    ]);
    this.isDriven = !allSteady([...sources, this.linear]) || !hasSteadyWalls;
  }

  /** Only rounding errors are cut, since the first step knows better how small a signal matters. */
  initial(time: number): Train {
    const data = sampleData(this.problem.initial, 'The initial state', this.space.sampling());
    return totalOn(this.grid, restricted(this.grid, data.at(time)));
  }

  /** The unknowns with the values on Dirichlet walls put back. */
  whole(u: Train, time: number): Train {
    const [inside, onWalls] = [embedded(this.grid, u), this.wallValues.at(time)];
    return onWalls.length > 0 ? truncateSum([[1, inside], ...onWalls]) : inside;
  }

  private addFlow(flow: AxisFlow): void {
    const { space, grid } = this;
    const { mode, flux } = flow;
    this.linearParts.push({ from: space.own, operator: flow.linear });
    this.nonlinear.push(...flow.nonlinear);
    grid.axes[mode].walls?.forEach((kind, side) => {
      if (kind !== 'open') return;
      const isHere = (wall: TrainWall): boolean => wall.mode === mode && wall.side === side;
      const wall = {
        space,
        flow,
        side,
        face: this.faces.find(isHere),
        isReleased: this.released.some(isHere),
      };
      if (flux !== 0) {
        this.nonlinear.push(
          nonlinearOpenWall(wall, typeof flux === 'function' ? flux : (u) => flux.coefficient * u * u),
        );
        return;
      }
      const { operator, inflow } = linearOpenWall(wall, this.diffusion.isSteady);
      this.linearParts.push({ from: space.own, operator });
      this.inflows.push(inflow);
    });
  }

  private addTerm(term: TrainTerm, name: string, coefficientName = `The coefficient of ${name}`): void {
    const { space } = this;
    const { coefficient = 1, operands = [], apply, divergence } = term;
    if (trainLeaves(coefficient, space.box.axisNames, coefficientName).length === 0) return;
    if (operands.length === 0 && !divergence)
      return void this.sources.push(this.sourceOf(term, coefficientName));
    const placed = space.place(term, name, coefficientName);
    if (apply || operands.length > 1) return void this.nonlinear.push(new TrainNonlinearTerm(space, placed));
    const map = new TrainOperandMap(space, placed, operands[0] ?? {});
    const operator = inTime(placed.coefficient.isSteady && map.isSteady, (time) =>
      map.operator(placed.coefficient.at(time), time),
    );
    if (operands.length > 0) return void this.linearParts.push({ from: map.from, operator });
    // The divergence of a given flux is the linear term at u = 1, so the two balance exactly where the flux jumps.
    const one: Summand = [1, outer(this.grid.roots)];
    this.sources.push(inTime(operator.isSteady, (time) => applied(operator.at(time), [one])));
  }

  /** A source in the box or on a wall is sampled as data, so it keeps its mass. */
  private sourceOf({ coefficient = 1, wall }: TrainTerm, name: string): InTime<Sum> {
    const data = sampleData(coefficient, name, this.space.sampling(wall));
    if (!wall) return data;
    const across = this.space.box.axisNames.indexOf(wall.axis);
    const { collect } = wallNode(this.grid.axes[across], wall.side);
    return inTime(data.isSteady, (time) =>
      mapSum(data.at(time), (mode) => (mode === across ? collect?.apply : undefined)),
    );
  }
}
