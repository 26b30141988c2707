// The sweeps of AMEn. Each runs from left to right, and every other one sees the train mirrored.
import { symmetricEigen, type FlatMatrix } from '@rail/linalg';
import { padRows, withStack, type MatrixStack, type Staged } from '@rail/linalg/internal';
import type { Core } from '../core.js';
import { RankError } from '../errors.js';
import { DONE } from '../operator/automaton.js';
import { stageFibres, takeCore } from '../operator/fibres.js';
import type { Link } from '../operator/operator.js';
import { extended, residualOf, withMoreColumns, type HalfProjected } from './half-projected.js';
import { solveLocal } from './local-solve.js';
import type { Inverses } from './preconditioner.js';
import { EDGE, leftAction, opposite, timesLeft, type Projection } from './projection.js';

/** (shift·I + operator)·x = load, with one entry for each mode. */
export interface System {
  readonly shift: number;
  readonly links: readonly (readonly Link[])[];
  readonly inverses: readonly Inverses[];
  readonly load: readonly Core[];
}

export interface SweepLimits {
  /** Relative to the solution, for each bond. */
  readonly truncation: number;
  /** Relative to the load, for each local solve. */
  readonly residual: number;
  readonly maxRank: number;
  readonly maxIterations: number;
}

export interface SweepResult {
  /** The largest relative change of the solution in one local solve. */
  readonly change: number;
  /** A mode whose local solve did not converge. */
  readonly failedMode?: number;
  readonly work: number;
}

/** The projections at one bond: on the solution's basis, and on that of z, the rough copy of the residual. */
interface Bond {
  readonly x: Projection;
  readonly z: Projection;
}

/** One mode as a sweep sees it. */
interface Site {
  /** In the sweep's order, and in the caller's. */
  readonly place: number;
  readonly mode: number;
  readonly size: number;
  readonly links: readonly Link[];
  readonly left: Bond;
  /** The load's fibres, projected on the left. */
  readonly loadOnX: Staged;
  readonly loadOnZ: Staged;
}

const mirroredLinks = (links: readonly Link[]): Link[] =>
  links.map(({ from, to, block }) => ({ from: opposite(to), to: opposite(from), block }));

/** The turn of a basis that gives the terms behind the bond a diagonal symmetric part. The preconditioner sees only that. */
function diagonalizing(stack: MatrixStack, basis: Staged, { images }: HalfProjected): Staged | undefined {
  const image = images.get(DONE);
  if (!image) return undefined;
  const behind = stack.project(basis, image);
  stack.kernels.symmetrize(behind.at, behind.rows);
  return stack.stage(symmetricEigen(stack.take(behind)).vectors);
}

export class Sweeper {
  private readonly x: Core[];
  private readonly backLinks: readonly (readonly Link[])[];
  /** Entry k is to the left of place k. It describes the modes before it once the sweep has passed, else those after. */
  private readonly bonds: Bond[];
  private isMirrored = false;
  /** The coordinates that the last core has left for the next. */
  private carried?: FlatMatrix;

  /** All cores of the guess and of z but the last must be left-orthogonal. */
  constructor(
    private readonly system: System,
    guess: readonly Core[],
    z: readonly Core[],
  ) {
    this.x = [...guess];
    this.backLinks = system.links.map(mirroredLinks);
    this.bonds = new Array<Bond>(guess.length + 1).fill({ x: EDGE, z: EDGE });
    for (let place = 0; place < guess.length; place++) {
      withStack((stack) => {
        const site = this.siteAt(stack, place);
        const core = this.coreAt(stack, site);
        if (place === guess.length - 1) return this.keep(stack, site, core);
        const [onX, onZ] = this.halves(stack, site, core);
        const rotation = this.advance(stack, site, core, stageFibres(stack, z[place]), onX, onZ);
        this.carried = rotation && stack.take(stack.transposed(rotation));
      });
    }
  }

  /** The solution's cores. One of the two end cores holds the norm, and the rest are orthogonal. */
  get solution(): { cores: readonly Core[]; isNormFirst: boolean } {
    return { cores: this.x, isNormFirst: this.isMirrored };
  }

  get largestRank(): number {
    return Math.max(...this.x.map(({ right }) => right));
  }

  sweep(limits: SweepLimits): SweepResult {
    this.bonds.reverse();
    this.isMirrored = !this.isMirrored;
    this.carried = undefined;
    const { shift, inverses } = this.system;
    let [change, work] = [0, 0];
    let failedMode: number | undefined;
    for (let place = 0; place < this.x.length; place++) {
      withStack((stack) => {
        const site = this.siteAt(stack, place);
        const { mode, size, links } = site;
        const right = this.bonds[place + 1].x;
        const core = this.coreAt(stack, site);
        const load = stack.timesTransposed(site.loadOnX, stack.stage(right.load));
        const system = { left: site.left.x, right, size, links, shift, inverses: inverses[mode], load };
        const local = stack.scoped(() =>
          solveLocal(stack, system, core, limits.residual, limits.maxIterations),
        );
        change = Math.max(change, local.change);
        work += local.work;
        if (!local.converged) failedMode = mode;
        if (place === this.x.length - 1) return this.keep(stack, site, core);
        const { basis, coordinates } = stack.leadingBasis(core, limits.truncation * local.norm);
        if (basis.columns > limits.maxRank)
          throw new RankError(this.isMirrored ? mode - 1 : mode, basis.columns, limits.maxRank);
        this.enrich(stack, site, basis, coordinates);
      });
    }
    return { change, failedMode, work };
  }

  private siteAt(stack: MatrixStack, place: number): Site {
    const mode = this.isMirrored ? this.x.length - 1 - place : place;
    const left = this.bonds[place];
    const load = stageFibres(stack, this.system.load[mode], this.isMirrored);
    return {
      place,
      mode,
      size: this.x[mode].size,
      links: (this.isMirrored ? this.backLinks : this.system.links)[mode],
      left,
      loadOnX: timesLeft(stack, left.x.load, load),
      loadOnZ: timesLeft(stack, left.z.load, load),
    };
  }

  private coreAt(stack: MatrixStack, { mode }: Site): Staged {
    const fibres = stageFibres(stack, this.x[mode], this.isMirrored);
    return this.carried ? timesLeft(stack, this.carried, fibres) : fibres;
  }

  private keep(stack: MatrixStack, { mode, size }: Site, fibres: Staged): void {
    this.x[mode] = takeCore(stack, fibres, size, this.isMirrored);
  }

  private halves(stack: MatrixStack, site: Site, fibres: Staged): [onX: HalfProjected, onZ: HalfProjected] {
    const { left, links, size } = site;
    return [
      { images: leftAction(stack, left.x, links, size, fibres), load: site.loadOnX },
      { images: leftAction(stack, left.z, links, size, fibres), load: site.loadOnZ },
    ];
  }

  /** Cuts the core to `basis`, adds directions of the residual, and updates z. */
  private enrich(stack: MatrixStack, site: Site, basis: Staged, coordinates: Staged): void {
    const { shift } = this.system;
    const right = this.bonds[site.place + 1].z;
    let [onX, onZ] = this.halves(stack, site, basis);
    const zBasis = stack.qr(residualOf(stack, onZ, coordinates, right, shift)).q;
    const added = stack.complement(basis, residualOf(stack, onX, coordinates, right, shift));
    if (added.columns > 0) {
      const [moreOnX, moreOnZ] = this.halves(stack, site, added);
      onX = withMoreColumns(stack, onX, moreOnX.images);
      onZ = withMoreColumns(stack, onZ, moreOnZ.images);
    }
    const rotation = this.advance(stack, site, stack.joined(basis, added), zBasis, onX, onZ);
    const padded = padRows(stack.take(coordinates), basis.columns + added.columns);
    this.carried = rotation ? stack.take(stack.project(rotation, stack.stage(padded))) : padded;
  }

  /** Replaces the core by an orthonormal basis, and projects on it. Returns the turn that the basis was given. */
  private advance(
    stack: MatrixStack,
    site: Site,
    basis: Staged,
    zBasis: Staged,
    onX: HalfProjected,
    onZ: HalfProjected,
  ): Staged | undefined {
    const rotation = diagonalizing(stack, basis, onX);
    const turned = rotation ? stack.times(basis, rotation) : basis;
    this.keep(stack, site, turned);
    this.bonds[site.place + 1] = {
      x: extended(stack, turned, onX, rotation, true),
      z: extended(stack, zBasis, onZ, rotation, false),
    };
    return rotation;
  }
}
