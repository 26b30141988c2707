// The sweeps of AMEn. Each runs from left to right, and then everything is mirrored for the next.
import { FlatMatrix, multiply, qr, symmetricEigen } from '@rail/linalg';
import { columnRange, identity, joinColumns, padRows, project, subtractProduct } from '@rail/linalg/internal';
import { mirrored, type Core } from '../core.js';
import { RankError } from '../errors.js';
import { DONE, START } from '../operator/automaton.js';
import { fibresOf, mirroredFibres, toCore, toFibres, unfolding, type Fibres } from '../operator/fibres.js';
import type { Link } from '../operator/operator.js';
import { leadingPart } from '../truncate.js';
import { solveLocal } from './local-solve.js';
import type { Inverses } from './preconditioner.js';
import {
  EDGE,
  leftAction,
  opposite,
  timesLeft,
  timesTransposed,
  type Overlap,
  type Projection,
} from './projection.js';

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

interface Site {
  readonly links: readonly Link[];
  readonly inverses: Inverses;
  readonly load: Fibres;
}

/** The projections at one bond: on the solution's basis, and on that of z, the rough copy of the residual. */
interface Bond {
  readonly x: Projection;
  readonly z: Projection;
}

/** The operator on a core of the solution, and the load, both projected on the left only. */
interface HalfProjected {
  readonly images: Map<number, FlatMatrix>;
  readonly load: FlatMatrix;
}

function mirroredSite({ links, inverses, load }: Site): Site {
  return {
    links: links.map(({ from, to, block }) => ({ from: opposite(to), to: opposite(from), block })),
    inverses,
    load: mirroredFibres(load),
  };
}

function halfProjected(
  left: Projection,
  site: Site,
  core: Fibres,
  load = unfolding(timesLeft(left.load, site.load)),
): HalfProjected {
  return { images: leftAction(left, site.links, core), load };
}

/** The projection one bond further. The solution's own basis needs no overlap for START. */
function extend(test: FlatMatrix, { images, load }: HalfProjected, isOwn: boolean): Projection {
  const overlaps = Array.from(images, ([state, image]): [number, Overlap] => [
    state,
    isOwn && state === START ? 'identity' : project(test, image),
  ]);
  return { rank: test.columns, operator: new Map(overlaps), load: project(test, load) };
}

/** The residual of core·coordinates, projected on the right too. */
function residualOf(
  { images, load }: HalfProjected,
  coordinates: FlatMatrix,
  right: Projection,
  shift: number,
): FlatMatrix {
  let residual = timesTransposed(load, right.load);
  const subtract = (state: number, rightState: number, weight: number): void => {
    const [image, overlap] = [images.get(state), right.operator.get(rightState)];
    if (!image || !overlap) return;
    const closing = overlap === 'identity' ? coordinates : timesTransposed(coordinates, overlap);
    const weighted = new FlatMatrix(
      closing.rows,
      closing.columns,
      closing.data.map((value) => weight * value),
    );
    residual = subtractProduct(residual, image, weighted);
  };
  for (const state of images.keys()) subtract(state, opposite(state), 1);
  subtract(START, START, shift);
  return residual;
}

function mapOverlaps(projection: Projection, map: (overlap: FlatMatrix) => FlatMatrix): Map<number, Overlap> {
  return new Map(
    Array.from(projection.operator, ([state, each]) => [state, each === 'identity' ? each : map(each)]),
  );
}

/**
 * Turns the solution's basis so that the terms behind the bond have a diagonal symmetric part. The preconditioner
 * sees only that diagonal.
 */
function diagonalized(bond: Bond): { bond: Bond; rotation: FlatMatrix } {
  const { x, z } = bond;
  const behind = x.operator.get(DONE);
  if (typeof behind !== 'object') return { bond, rotation: identity(x.rank) };
  const symmetric = FlatMatrix.tabulate(x.rank, x.rank, (i, j) => behind.get(i, j) + behind.get(j, i));
  const rotation = symmetricEigen(symmetric).vectors;
  const turned = {
    x: {
      rank: x.rank,
      operator: mapOverlaps(x, (overlap) => project(rotation, multiply(overlap, rotation))),
      load: project(rotation, x.load),
    },
    z: { ...z, operator: mapOverlaps(z, (overlap) => multiply(overlap, rotation)) },
  };
  return { bond: turned, rotation };
}

function joinImages(first: HalfProjected, second: Map<number, FlatMatrix>): HalfProjected {
  const images = Array.from(first.images, ([state, image]): [number, FlatMatrix] => {
    const more = second.get(state);
    return [state, more ? joinColumns([image, more]) : image];
  });
  return { images: new Map(images), load: first.load };
}

export class Sweeper {
  private x: Fibres[];
  private sites: Site[];
  private mirroredSites: Site[];
  /** Entry k is to the left of mode k. It describes the modes before it once the sweep has passed, else those after. */
  private readonly bonds: Bond[];
  private isMirrored = false;
  private readonly shift: number;

  /** All cores of the guess and of z but the last must be left-orthogonal. */
  constructor(system: System, guess: readonly Core[], z: readonly Core[]) {
    this.shift = system.shift;
    this.x = guess.map(toFibres);
    this.sites = system.links.map((links, mode) => ({
      links,
      inverses: system.inverses[mode],
      load: toFibres(system.load[mode]),
    }));
    this.mirroredSites = this.sites.map(mirroredSite).reverse();
    this.bonds = new Array<Bond>(guess.length + 1).fill({ x: EDGE, z: EDGE });
    for (let mode = 0; mode < guess.length - 1; mode++) {
      const [core, site, left] = [this.x[mode], this.sites[mode], this.bonds[mode]];
      const bond = {
        x: extend(unfolding(core), halfProjected(left.x, site, core), true),
        z: extend(unfolding(toFibres(z[mode])), halfProjected(left.z, site, core), false),
      };
      this.advance(mode, unfolding(core), identity(core.right), bond);
    }
  }

  /** The solution's cores, in the caller's order. One of the two end cores holds the norm, and the rest are orthogonal. */
  get solution(): { cores: Core[]; isNormFirst: boolean } {
    const cores = this.x.map(toCore);
    return { cores: this.isMirrored ? mirrored(cores) : cores, isNormFirst: this.isMirrored };
  }

  get largestRank(): number {
    return Math.max(...this.x.map(({ right }) => right));
  }

  sweep(limits: SweepLimits): SweepResult {
    this.mirror();
    const last = this.x.length - 1;
    let [change, work] = [0, 0];
    let failedMode: number | undefined;
    for (let mode = 0; mode <= last; mode++) {
      const site = this.sites[mode];
      const [left, right] = [this.bonds[mode].x, this.bonds[mode + 1].x];
      const leftLoad = unfolding(timesLeft(left.load, site.load));
      const system = { ...site, left, right, shift: this.shift, load: timesTransposed(leftLoad, right.load) };
      const local = solveLocal(system, this.x[mode], limits.residual, limits.maxIterations);
      this.x[mode] = local.core;
      change = Math.max(change, local.change);
      work += local.work;
      if (!local.converged) failedMode = this.isMirrored ? last - mode : mode;
      if (mode === last) break;
      const { basis } = leadingPart(unfolding(local.core), limits.truncation * local.norm);
      if (basis.columns > limits.maxRank)
        throw new RankError(this.isMirrored ? last - 1 - mode : mode, basis.columns, limits.maxRank);
      this.enrich(mode, basis, leftLoad);
    }
    return { change, failedMode, work };
  }

  /** Cuts the core to `basis`, adds directions of the residual, and updates z. */
  private enrich(mode: number, basis: FlatMatrix, leftLoad: FlatMatrix): void {
    const [site, left, right] = [this.sites[mode], this.bonds[mode], this.bonds[mode + 1]];
    const { size } = site.load;
    const core = unfolding(this.x[mode]);
    const coordinates = project(basis, core);
    let onX = halfProjected(left.x, site, fibresOf(size, basis), leftLoad);
    let onZ = halfProjected(left.z, site, fibresOf(size, basis));
    const zBasis = qr(residualOf(onZ, coordinates, right.z, this.shift)).q;
    const { q } = qr(joinColumns([basis, residualOf(onX, coordinates, right.z, this.shift)]));
    const added = columnRange(q, basis.columns, q.columns);
    if (added.columns > 0) {
      onX = joinImages(onX, leftAction(left.x, site.links, fibresOf(size, added)));
      onZ = joinImages(onZ, leftAction(left.z, site.links, fibresOf(size, added)));
    }
    const wide = joinColumns([basis, added]);
    const bond = { x: extend(wide, onX, true), z: extend(zBasis, onZ, false) };
    this.advance(mode, wide, padRows(coordinates, wide.columns), bond);
  }

  /** Replaces the core by an orthonormal basis, and moves its coordinates into the next core. */
  private advance(mode: number, basis: FlatMatrix, coordinates: FlatMatrix, projections: Bond): void {
    const { bond, rotation } = diagonalized(projections);
    this.x[mode] = fibresOf(this.x[mode].size, multiply(basis, rotation));
    this.x[mode + 1] = timesLeft(project(rotation, coordinates), this.x[mode + 1]);
    this.bonds[mode + 1] = bond;
  }

  private mirror(): void {
    this.x = this.x.map(mirroredFibres).reverse();
    [this.sites, this.mirroredSites] = [this.mirroredSites, this.sites];
    this.bonds.reverse();
    this.isMirrored = !this.isMirrored;
  }
}
