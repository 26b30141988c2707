import type { Triple } from '@rail/tensor';
import { MODE_NAMES, perMode, truncateParts, zeroParts, type TuckerParts } from '@rail/tensor/internal';
import type { Problem } from '../problem/problem.js';
import { cachedInTime } from '../space/cached-in-time.js';
import { Grid } from '../space/grid.js';
import { sampleField, type SampledField, type Sampling } from '../space/sample-field.js';
import { asTerm, mapFactors, normOf, total, type Term } from '../space/term.js';
import { liftTerms, loadTerms, sampleFaces, type Face } from '../space/wall-data.js';
import { INITIAL_SUM_PART, ROUNDING_TOLERANCE } from '../tolerances.js';
import { Convection } from './convection.js';
import { diffusionFactors, type DiffusionFactor } from './diffusion.js';
import { alongAxis, asProduct, type KroneckerOperator, type Product, type Rate } from './kronecker.js';
import { functionOf, type Accuracy } from './pointwise.js';
import { onUnknowns, restricted } from './unknowns.js';

/** A problem on its grid: du/dt = diffusion·u + forcing(t) + explicit(u, t), for the weighted unknowns u. */
export class Equation {
  readonly grid: Grid;
  readonly convection: Convection;
  readonly faces: readonly Face[];
  /** One factor for each axis. The diffusion is their Kronecker sum. */
  readonly diffusion: (time: number) => Triple<DiffusionFactor>;
  /** Whether a source, a wall or a matrix may change the mass. */
  readonly isOpen: boolean;
  /** Whether a source, a velocity or a wall's data changes with time. */
  readonly isDriven: boolean;
  private readonly source: SampledField;
  private readonly sampling: Sampling;
  /** The convection that is a sum of Kronecker products, on all points and on the unknowns. */
  private readonly transport: (time: number) => { whole: KroneckerOperator; inside: KroneckerOperator };

  constructor(
    readonly problem: Problem,
    tolerance: number,
    maxRank: number,
  ) {
    const { axes, velocity = [0, 0, 0], flux = [0, 0, 0], source = 0, reaction } = problem;
    const grid = (this.grid = new Grid(axes));
    const sampling = { points: grid.points, axes, tolerance, maxRank };
    this.sampling = { ...sampling, transform: (factor, mode) => grid.toUnknowns(factor, mode) };
    const velocities = perMode((mode) =>
      sampleField(velocity[mode], `The ${MODE_NAMES[mode]} velocity`, { ...sampling, role: 'coefficient' }),
    );
    this.convection = new Convection(grid, velocities, flux);
    this.source = sampleField(source, 'The source', this.sampling);
    this.faces = sampleFaces(problem, grid, sampling);
    this.diffusion = diffusionFactors(problem);
    this.transport = cachedInTime(
      velocities.every((field) => field.isSteady),
      (time) => {
        const whole = this.convection.operator(time);
        return { whole, inside: onUnknowns(grid, whole) };
      },
    );
    const hasOpenWall = axes.some(({ walls }) => walls?.some((wall) => wall !== 'no-flux'));
    this.isOpen =
      !this.source.isZero || hasOpenWall || this.faces.length > 0 || !!reaction || !!problem.implicit;
    const data = [this.source, ...velocities, ...this.faces.map((face) => face.data)];
    this.isDriven = data.some((field) => !field.isSteady);
  }

  zero(): TuckerParts {
    return zeroParts(perMode((mode) => this.grid.ones[mode].rows));
  }

  initial(time: number): TuckerParts {
    const field = sampleField(this.problem.initial, 'The initial state', { ...this.sampling, once: true });
    if (field.isZero) return this.zero();
    const sum = total(field.at(time));
    return truncateParts(sum, INITIAL_SUM_PART * this.sampling.tolerance * normOf(sum));
  }

  /** The unknowns with the values on Dirichlet walls put back. */
  whole(u: TuckerParts, time: number): TuckerParts {
    if (!this.grid.hasDirichletWalls) return u;
    const inside = mapFactors(u, (factor, mode) => this.grid.embed(factor, mode));
    const onWalls = this.wallValues(time);
    if (onWalls.length === 0) return inside;
    const sum = total([asTerm(inside), ...onWalls]);
    return truncateParts(sum, ROUNDING_TOLERANCE * normOf(sum));
  }

  /** The source, and what the walls' data adds to the diffusion. */
  forcing(time: number): Product[] {
    const loads = this.faces.flatMap((face) => loadTerms(face, this.grid, this.diffusion(time), time));
    return [...this.source.at(time), ...loads].map(asProduct);
  }

  /** The diffusion and the forcing. */
  implicitRate(time: number): Rate {
    return {
      linear: this.diffusion(time).map((factor, mode) => alongAxis(mode, factor)),
      others: this.forcing(time),
    };
  }

  /** The convection and the reaction. */
  explicitRate(u: TuckerParts, time: number, accuracy: Accuracy): Rate {
    const { reaction } = this.problem;
    if (!reaction && this.convection.modes.length === 0) return { linear: [], others: [] };
    const transport = this.transport(time);
    const whole = this.whole(u, time);
    const others = this.convection.evaluate(whole, time, accuracy);
    if (transport.whole.length > 0)
      others.push(...this.wallValues(time).map((term) => carriedIn(transport.whole, term)));
    if (reaction)
      others.push(asProduct(asTerm(functionOf(reaction, 'The reaction', whole, this.grid, time, accuracy))));
    return { linear: transport.inside, others: others.map((product) => restricted(this.grid, product)) };
  }

  private wallValues(time: number): Term[] {
    return this.faces.flatMap((face) => liftTerms(face, this.grid, time));
  }
}

/** What an operator makes of the values on a wall. */
function carriedIn(operator: KroneckerOperator, onWall: Term): Product {
  return {
    operator: operator.map(({ weight, factors }) => ({ weight: weight * onWall.weight, factors })),
    tensor: onWall,
  };
}
