import type { Triple } from '@rail/tensor';
import { perMode, truncateParts, zeroParts, type TuckerParts } from '@rail/tensor/internal';
import { ofData } from '../errors.js';
import { axisName } from '../problem/axis-names.js';
import type { Field } from '../problem/field.js';
import type { Problem } from '../problem/problem.js';
import type { Grid } from '../space/grid.js';
import { sampleField, type SampledField, type Sampling } from '../space/sample-field.js';
import { asTerm, mapFactors, normOf, total, type Term } from '../space/term.js';
import { liftTerms, loadTerms, sampleFaces, type Face } from '../space/wall-data.js';
import { inflowTolerance, INITIAL_SUM_PART, ROUNDING_TOLERANCE } from '../tolerances.js';
import { Convection } from './convection.js';
import { diffusionFactors, type DiffusionFactor } from './diffusion.js';
import { GeneralTerms } from './general/general-terms.js';
import { asProduct, type Product } from './kronecker.js';
import { heatCorrection } from './heat-correction.js';
import { diffusionAt, rateOfFlux } from './on-wall.js';
import { isReleased, type ReleasedWalls } from './released-walls.js';
import { openWall } from './open-wall.js';
import { Reactions } from './reaction.js';
import type { TermGroup } from './term-group.js';
import { restricted } from './unknowns.js';

/** One field of a problem, with its grid. */
export interface NamedField {
  readonly name: string;
  readonly problem: Problem;
  readonly grid: Grid;
  /** The Dirichlet walls of the problem that are open on the grid. Default: none. */
  readonly released?: ReleasedWalls;
}

const blamingData = (field: SampledField): SampledField => ({
  ...field,
  at: ofData((time) => field.at(time)),
});

const sampleData = (field: Field, name: string, sampling: Sampling): SampledField =>
  blamingData(sampleField(field, name, sampling));

/** One field's equation on its grid: capacity·du/dt = diffusion·u + forcing(t) + the terms of its groups. */
export class Equation {
  readonly name: string;
  readonly problem: Problem;
  readonly grid: Grid;
  readonly released: ReleasedWalls;
  readonly faces: readonly Face[];
  /** One factor for each axis. The diffusion is their Kronecker sum. */
  readonly diffusion: (time: number) => Triple<DiffusionFactor>;
  readonly convection: Convection;
  readonly reactions: Reactions;
  readonly general: GeneralTerms;
  /** Those of the three above that have terms, and the open walls. */
  readonly groups: readonly TermGroup[];
  /** Whether the equation has a time derivative. */
  readonly evolves: boolean;
  /** Whether anything but transport inside the box may change the mass. */
  readonly isOpen: boolean;
  /** Whether a source, a coefficient or a wall's data changes with time. */
  readonly isDriven: boolean;
  private readonly source: SampledField;
  private readonly sampling: Sampling;

  /** `own` is the index of the field among all of them. */
  constructor(fields: readonly NamedField[], own: number, accuracy: Pick<Sampling, 'tolerance' | 'maxRank'>) {
    const { name, problem, grid, released = 0 } = fields[own];
    const { axes } = grid;
    this.released = released;
    const {
      velocity = [0, 0, 0],
      flux = [0, 0, 0],
      source = 0,
      reaction,
      reactionRate = 0,
      terms = [],
    } = problem;
    [this.name, this.problem, this.grid] = [name, problem, grid];
    const ofCoefficients: Sampling = { ...accuracy, points: grid.points, axes, role: 'coefficient' };
    this.sampling = {
      ...ofCoefficients,
      role: 'data',
      transform: (factor, mode) => grid.toUnknowns(factor, mode),
    };
    const velocities = perMode((mode) =>
      sampleData(velocity[mode], `The ${axisName(problem, mode)} velocity`, ofCoefficients),
    );
    const rate = sampleData(reactionRate, 'The reaction rate', ofCoefficients);
    this.source = sampleData(source, 'The source', this.sampling);
    this.faces = sampleFaces({ ...problem, axes }, grid, ofCoefficients).map((face) => ({
      ...face,
      data: blamingData(face.data),
    }));
    this.diffusion = ofData(diffusionFactors({ ...problem, axes }));
    this.convection = new Convection(grid, own, velocities, flux, accuracy.tolerance);
    this.reactions = new Reactions(grid, own, rate, reaction, accuracy.tolerance);
    this.general = new GeneralTerms(fields, own, accuracy);
    const reacts = !!reaction || !rate.isZero;
    this.groups = [
      ...(this.convection.modes.length > 0 ? [this.convection] : []),
      ...this.openWalls(own, accuracy.tolerance),
      ...(reacts ? [this.reactions] : []),
      ...(terms.length > 0 ? [this.general] : []),
    ];
    this.evolves = problem.capacity !== 0;
    const hasOpenWall = axes.some(({ walls }) => walls?.some((wall) => wall !== 'no-flux'));
    const hasOtherTerms =
      !!problem.implicit || problem.capacity !== undefined || terms.some((term) => !term.divergence);
    this.isOpen = !this.source.isZero || hasOpenWall || this.faces.length > 0 || reacts || hasOtherTerms;
    const data = [this.source, ...this.faces.map((face) => face.data)];
    this.isDriven = data.some((field) => !field.isSteady) || this.groups.some((group) => group.isDriven);
  }

  zero(): TuckerParts {
    return zeroParts(perMode((mode) => this.grid.ones[mode].rows));
  }

  initial(time: number): TuckerParts {
    const field = sampleField(this.problem.initial, 'The initial state', { ...this.sampling, once: true });
    if (field.isZero) return this.zero();
    const sum = total([...field.at(time), ...heatCorrection(this.problem, this.grid, this.sampling, time)]);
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

  /** The values on the Dirichlet walls, with zeros at the unknowns. */
  wallValues(time: number): Term[] {
    return this.faces.flatMap((face) => liftTerms(face, this.grid, time));
  }

  /** The sources, and what the walls' data adds to the diffusion. */
  forcing(time: number): Product[] {
    const loads = this.faces
      .filter(({ mode, side }) => this.grid.axes[mode].walls?.[side] !== 'open')
      .flatMap((face) => loadTerms(face, this.grid, this.diffusion(time), time));
    const others = this.groups.flatMap((group) => group.sources?.(time) ?? []);
    return [
      ...[...this.source.at(time), ...loads].map(asProduct),
      ...others.map((product) => restricted(this.grid, product)),
    ];
  }

  private openWalls(own: number, tolerance: number): TermGroup[] {
    const { grid, convection, faces } = this;
    return convection.modes.flatMap((mode) =>
      (grid.axes[mode].walls ?? []).flatMap((wall, side) => {
        if (wall !== 'open') return [];
        const data = faces.find((face) => face.mode === mode && face.side === side)?.data;
        const place = { mode, side };
        const width = 1 / rateOfFlux(grid, place);
        const conductance = isReleased(this.released, place)
          ? (time: number) => diffusionAt(this, place, time) / width
          : undefined;
        return [
          openWall({
            ...place,
            grid,
            own,
            convection,
            data,
            conductance,
            tolerance: inflowTolerance(tolerance),
          }),
        ];
      }),
    );
  }
}
