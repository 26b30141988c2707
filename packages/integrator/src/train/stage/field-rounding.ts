// Cuts the ranks of one field, and keeps its mass if that is asked for.
import { euclideanNorm } from '@rail/linalg/internal';
import { contract, norm, orthogonalize, sum, toDense, Train } from '@rail/train';
import type { Signal } from '../../operator/signal.js';
import type { AxisGrid } from '../../space/grid.js';
import { tightened, truncationTolerance, type ErrorRequest } from '../../tolerances.js';
import { massOf, onesOn, totalOn, type Sum } from '../space/sums.js';
import { waveCutter } from './cut-waves.js';

/** A correction within the train's own bases may be this many tolerances large. Otherwise they hardly hold a constant. */
const LARGEST_CORRECTION = 100;

/** The part of a split step's truncation that goes to short waves. */
const WAVE_PART = 0.1;

/** What a truncation does to the mass: nothing, or it restores that of its input, or a given one. */
export type MassRule = 'free' | 'kept' | number;

/** The least change of the last core that adds this mass, or a constant where that would be too large. */
function withMass(grid: AxisGrid, u: Train, mass: number, tolerance: number): Train {
  const missing = mass - massOf(grid, [[1, u]]);
  if (missing === 0) return u;
  const { cores } = orthogonalize(u);
  const last = cores[cores.length - 1];
  const selector = Float64Array.from({ length: last.left ** 2 }, (_, at) =>
    Number(at % (last.left + 1) === 0),
  );
  const bases = new Train(cores.with(-1, { left: last.left, size: last.left, right: 1, data: selector }));
  const ofBases = toDense(
    contract(
      bases,
      cores.map((_, mode) => (mode < cores.length - 1 ? grid.ones[mode].data : undefined)),
    ),
  );
  const ones = grid.ones[cores.length - 1].data;
  const length = euclideanNorm(ofBases) * euclideanNorm(ones);
  if (Math.abs(missing) <= LARGEST_CORRECTION * tolerance * norm(u) * length) {
    const step = missing / length / length;
    const data = last.data.map(
      (value, at) => value + step * ofBases[at % last.left] * ones[Math.floor(at / last.left)],
    );
    return new Train(cores.with(-1, { ...last, data }));
  }
  const constant = onesOn(grid);
  return sum([
    [1, u],
    [missing / norm(constant) / norm(constant), constant],
  ]);
}

export class FieldRounding {
  private readonly cutWaves: ReturnType<typeof waveCutter>;

  constructor(
    private readonly grid: AxisGrid,
    private readonly request: ErrorRequest,
    private readonly signal: Signal<Train>,
    private readonly massRule: MassRule,
  ) {
    this.cutWaves = waveCutter(grid);
  }

  /** The relative error of one truncation, in a step of this size from this solution. */
  toleranceFor(solution: Train, stepSize: number, isImplicit = false): number {
    const ofSignal = this.request.tolerance === undefined ? this.signal.partOf(solution) : 1;
    return tightened(truncationTolerance(this.request, stepSize, isImplicit), ofSignal, isImplicit);
  }

  /** A sum within a step, to a relative or an absolute error. */
  stage(terms: Sum, tolerance: number, absoluteTolerance = 0): Train {
    const u = totalOn(this.grid, terms, {
      tolerance: absoluteTolerance > 0 ? 0 : tolerance,
      absoluteTolerance,
    });
    return this.massRule === 'kept' ? withMass(this.grid, u, massOf(this.grid, terms), tolerance) : u;
  }

  /** The result of a step. It carries no cached form, so the next step has the same bits as after a resume. */
  result(terms: Sum, tolerance: number, isSplit = false): Train {
    const { massRule } = this;
    const rounded = this.stage(terms, (isSplit ? 1 - WAVE_PART : 1) * tolerance);
    const u = isSplit ? this.cutWaves(rounded, WAVE_PART * tolerance) : rounded;
    return new Train((typeof massRule === 'number' ? withMass(this.grid, u, massRule, tolerance) : u).cores);
  }
}
