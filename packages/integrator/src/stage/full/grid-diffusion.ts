// Diffusion on a full grid. It is a Kronecker sum, so the eigenvectors of its axes solve a stage directly.
import type { FlatMatrix } from '@rail/linalg';
import { divideBySums, identity, multiplyLines, type LineFft } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { outgrownStep } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode, replaceMode } from '@rail/tensor/internal';
import type { DiffusionFactor } from '../../operator/diffusion.js';
import { projectOperator } from '../g-step.js';
import { addScaled, linesOf, sizeOf, tabulate, type Scratch } from './arrays.js';
import { denseLineWork, lineWork, LOOP, passWork } from './grid-work.js';
import { applyAlong, LineMaps, mapLines, type LineMap } from './line-map.js';

/** Up to the first size, eigenvectors are faster than a walled axis's own solve. Beyond the second they are too dear. */
const [SHORT_AXIS, LONGEST_DIAGONALIZED] = [128, 1024];

interface Spectrum {
  readonly rates: Float64Array;
  /** The eigenvectors are those of the Hartley transform, or else a matrix. */
  readonly fft?: LineFft;
  readonly vectors?: FlatMatrix;
}

/** An axis along which something diffuses. */
interface Diffusing {
  readonly mode: Mode;
  readonly factor: DiffusionFactor;
  readonly map: LineMap;
  spectrum?: Spectrum;
}

function spectrumOf({ factor, map: { circulant, rows } }: Diffusing): Spectrum {
  const eigen = circulant ? undefined : projectOperator(factor, identity(rows)).eigen;
  if (eigen) return { rates: eigen.values, vectors: eigen.vectors };
  const symbol = circulant?.symbol ?? [];
  const highest = factor.isDissipative ? 0 : Infinity;
  return {
    rates: Float64Array.from({ length: rows }, (_, k) => Math.min(symbol[2 * k], highest)),
    fft: circulant?.fft,
  };
}

/** The diffusion L of one field, on its unknowns. */
export class GridDiffusion {
  private readonly maps: Triple<LineMaps>;
  private readonly known: { readonly name: string; readonly axis?: Diffusing }[] = [];
  private diffusing: readonly Diffusing[] = [];
  /** One axis may keep its own solve, with a shift for each mode of the others. */
  private direct?: Diffusing;

  constructor(
    private readonly axes: Triple<Axis>,
    private readonly shape: Triple<number>,
    private readonly scratch: Scratch,
  ) {
    this.maps = perMode((mode) => new LineMaps(axes[mode], shape, mode));
  }

  /** Whether something diffuses along every axis that has more than one point. */
  get isElliptic(): boolean {
    return MODES.every((mode) => this.shape[mode] === 1 || this.known[mode].axis);
  }

  get applyWork(): number {
    return this.diffusing.reduce(
      (sum, { mode, map }) => sum + passWork(this.shape, LOOP + lineWork(this.axes[mode], !!map.circulant)),
      0,
    );
  }

  /** Infinite if more than one axis needs its own solve. */
  get solveWork(): number {
    const perPoint = (each: Diffusing): number => {
      const axis = this.axes[each.mode];
      if (each === this.direct) return 2 * lineWork(axis, false);
      if (this.needsOwnSolve(each)) return Infinity;
      return each.map.circulant ? 1.3 * lineWork(axis, true) : 2 * denseLineWork(axis.n);
    };
    return this.diffusing.reduce(
      (sum, each) => sum + passWork(this.shape, perPoint(each)),
      passWork(this.shape, 2 * LOOP),
    );
  }

  set(factors: Triple<DiffusionFactor>): this {
    if (factors.every(({ name }, mode) => name === this.known[mode]?.name)) return this;
    for (const mode of MODES) {
      const [factor, maps] = [factors[mode], this.maps[mode]];
      if (factor.name === this.known[mode]?.name) continue;
      const axis = maps.isZero(factor) ? undefined : { mode, factor, map: maps.mapOf(factor) };
      this.known[mode] = { name: factor.name, axis };
    }
    this.diffusing = this.known.flatMap(({ axis }) => axis ?? []);
    const isLine = ({ map }: Diffusing): boolean => map.rows === sizeOf(this.shape);
    const isLong = ({ mode, map }: Diffusing): boolean => !!this.axes[mode].walls && map.rows > SHORT_AXIS;
    this.direct =
      this.diffusing.find((each) => this.needsOwnSolve(each) || isLine(each)) ??
      this.diffusing.filter(isLong).sort((a, b) => b.map.rows - a.map.rows)[0];
    return this;
  }

  /** sum += L·x */
  addTo(sum: Float64Array, x: Float64Array): void {
    for (const { mode, map } of this.diffusing)
      addScaled(sum, 1, applyAlong(map, mode, { shape: this.shape, data: x }, this.scratch).data);
  }

  /** x ← (shift − γL)⁻¹·x */
  solve(shift: number, gamma: number, x: Float64Array): void {
    const { shape, direct } = this;
    const rates = MODES.map((mode): Float64Array => new Float64Array(shape[mode]));
    const spectra = this.diffusing
      .filter((each) => each !== direct)
      .map((each) => ({ mode: each.mode, ...(each.spectrum ??= spectrumOf(each)) }));
    const transform = (isForward: boolean): void => {
      for (const { mode, fft, vectors } of spectra) {
        if (vectors) multiplyLines(x, x, linesOf(shape, mode), vectors, isForward);
        else fft?.transform(x, x, linesOf(shape, mode));
      }
    };
    for (const spectrum of spectra) rates[spectrum.mode] = spectrum.rates;
    transform(true);
    if (direct) {
      const shifts = tabulate(replaceMode(shape, direct.mode, 1), [
        { weight: shift, lines: [] },
        ...spectra.map(({ mode }) => ({
          weight: -gamma,
          lines: perMode((each) => (each === mode ? rates[mode] : undefined)),
        })),
      ]);
      const solve = (columns: FlatMatrix): FlatMatrix => direct.factor.solve(gamma, shifts, columns);
      x.set(mapLines({ shape, data: x }, direct.mode, this.scratch, solve).data);
    } else divide(x, rates, shift, gamma);
    transform(false);
  }

  private needsOwnSolve({ factor, map }: Diffusing): boolean {
    return !factor.isSymmetric || (!map.circulant && map.rows > LONGEST_DIAGONALIZED);
  }
}

function divide(modes: Float64Array, rates: readonly Float64Array[], shift: number, gamma: number): void {
  const highest = rates.reduce((sum, each) => sum + each.reduce((a, b) => Math.max(a, b)), 0);
  if (gamma * highest >= shift) throw outgrownStep();
  const [x, y, z] = rates;
  const across = new Float64Array(y.length * z.length);
  for (let k = 0, at = 0; k < z.length; k++)
    for (let j = 0; j < y.length; j++) across[at++] = shift - gamma * (y[j] + z[k]);
  divideBySums(
    modes,
    x.map((rate) => -gamma * rate),
    across,
  );
}
