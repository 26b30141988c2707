import type { AxisOperator } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { MODE_NAMES, perMode, truncateParts, zeroParts, type TuckerParts } from '@rail/tensor/internal';
import { Convection } from './convection.js';
import { implicitOperators } from './diffusion.js';
import { Grid } from './grid.js';
import { functionOf, type Accuracy } from './pointwise.js';
import type { Problem } from './problem.js';
import { sampleField, type SampledField, type Sampling } from './sample-field.js';
import { asTerm, mapFactors, normOf, total, type Term } from './term.js';
import { liftTerms, loadTerms, sampleFaces, type Face } from './wall-data.js';

const ROUNDING = 1e-14;

/** A problem on its grid: du/dt = L·u + forcing(t) + explicit(u, t), for the weighted unknowns u. */
export class Equation {
  readonly grid: Grid;
  readonly convection: Convection;
  readonly faces: readonly Face[];
  readonly operators: (time: number) => Triple<AxisOperator>;
  /** Whether a source, a wall or a matrix may change the mass. */
  readonly isOpen: boolean;
  readonly isNonlinear: boolean;
  /** Whether a source, a velocity or a wall's data changes with time. */
  readonly isDriven: boolean;
  private readonly source: SampledField;
  private readonly sampling: Sampling;

  constructor(
    readonly problem: Problem,
    tolerance: number,
    maxRank: number,
  ) {
    const { axes, velocity = [0, 0, 0], flux = [0, 0, 0], source = 0, reaction } = problem;
    this.grid = new Grid(axes);
    const sampling = (this.sampling = { points: this.grid.points, tolerance, maxRank });
    const velocities = perMode((mode) =>
      sampleField(velocity[mode], `The ${MODE_NAMES[mode]} velocity`, sampling),
    );
    this.convection = new Convection(this.grid, velocities, flux);
    this.source = sampleField(source, 'The source', sampling);
    this.faces = sampleFaces(problem, sampling);
    this.operators = implicitOperators(problem);
    const hasOpenWall = axes.some(({ walls }) => walls?.some((wall) => wall !== 'no-flux'));
    this.isOpen =
      !this.source.isZero || hasOpenWall || this.faces.length > 0 || !!reaction || !!problem.implicit;
    this.isNonlinear = !!reaction || flux.some((each) => each !== 0);
    this.isDriven = [this.source, ...velocities, ...this.faces.map((face) => face.data)].some(
      (field) => !field.isSteady,
    );
  }

  zero(): TuckerParts {
    return zeroParts(perMode((mode) => this.grid.ones[mode].rows));
  }

  initial(time: number): TuckerParts {
    const field = sampleField(this.problem.initial, 'The initial state', { ...this.sampling, once: true });
    if (field.isZero) return this.zero();
    const sum = total(this.onUnknowns(field.at(time)));
    return truncateParts(sum, (this.sampling.tolerance * normOf(sum)) / 10);
  }

  /** The unknowns with the values on Dirichlet walls put back. */
  whole(u: TuckerParts, time: number): TuckerParts {
    if (!this.grid.hasDirichletWalls) return u;
    const inside = mapFactors(u, (factor, mode) => this.grid.embed(factor, mode));
    const lift = this.faces.flatMap((face) => liftTerms(face, this.grid, time));
    if (lift.length === 0) return inside;
    const sum = total([asTerm(inside), ...lift]);
    return truncateParts(sum, ROUNDING * normOf(sum));
  }

  /** The source and the walls' data. */
  forcing(time: number): Term[] {
    const loads = this.faces.flatMap((face) => loadTerms(face, this.grid, this.operators(time), time));
    return [...this.onUnknowns(this.source.at(time)), ...loads];
  }

  /** The convection and the reaction. */
  explicit(u: TuckerParts, time: number, accuracy: Accuracy): Term[] {
    const { reaction } = this.problem;
    if (!reaction && this.convection.modes.length === 0) return [];
    const whole = this.whole(u, time);
    const terms = this.convection.terms(whole, time, accuracy);
    if (reaction) terms.push(asTerm(functionOf(reaction, 'The reaction', whole, this.grid, time, accuracy)));
    if (!this.grid.hasDirichletWalls) return terms;
    return terms.map((term) =>
      asTerm(
        mapFactors(term, (factor, mode) => this.grid.restrict(factor, mode)),
        term.weight,
      ),
    );
  }

  private onUnknowns(terms: readonly Term[]): Term[] {
    return terms.map((term) =>
      asTerm(
        mapFactors(term, (factor, mode) => this.grid.toUnknowns(factor, mode)),
        term.weight,
      ),
    );
  }
}
