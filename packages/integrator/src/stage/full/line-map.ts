// An operator's factor, applied to every line of a grid. Factors are opaque, so their structure is found by probes.
import { FlatMatrix } from '@rail/linalg';
import {
  asColumn,
  euclideanNorm,
  Fft,
  LineFft,
  randomMatrix,
  seededRandom,
  transposeLines,
} from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { weakDivergence, weakGradient } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { replaceMode, type Block } from '@rail/tensor/internal';
import type { AxisFactor } from '../../operator/kronecker.js';
import { linesOf, sizeOf, type Scratch } from './arrays.js';

/** Two maps are the same if they differ by this part of their image of a random vector. */
const SAME = 1e-13;
/** An eigenvalue below this part of the largest is rounding. */
const ROUNDING = 1e-14;
/** On a longer axis, that rounding would show in the slowest modes. */
const LONGEST_PROBED = 4096;
/** A transform takes this many lines at once. */
const LEAST_LINES = 4;

export interface LineMap {
  readonly factor: AxisFactor;
  /** The length of its images. */
  readonly rows: number;
  /** Set if the map is a circulant. */
  readonly circulant?: { readonly fft: LineFft; readonly symbol: Float64Array };
}

/** after·diag(diagonal)·before. Each may be missing. */
export interface SplitFactor {
  readonly before?: LineMap;
  readonly diagonal?: Float64Array;
  readonly after?: LineMap;
}

const times = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value * b[i]);
const imageOf = (factor: AxisFactor, x: Float64Array): Float64Array => factor.apply(asColumn(x)).data;

function agree(a: Float64Array, b: Float64Array): boolean {
  return euclideanNorm(a.map((value, i) => value - b[i])) <= SAME * euclideanNorm(a);
}

/** Finds the structure of the factors along one axis of a grid. */
export class LineMaps {
  private readonly n: number;
  private readonly probe: Float64Array;
  private readonly mayTransform: boolean;
  private transforms?: { readonly ofLines: LineFft; readonly ofColumns: Fft };
  private divergences?: LineMap[];
  private gradient?: LineMap;

  constructor(
    readonly axis: Axis,
    shape: Triple<number>,
    mode: Mode,
  ) {
    const n = (this.n = shape[mode]);
    this.probe = randomMatrix(n, 1, seededRandom(1)).data;
    this.mayTransform =
      !axis.walls && n > 1 && n <= LONGEST_PROBED && LineFft.suits(n) && sizeOf(shape) >= LEAST_LINES * n;
  }

  isZero(factor: AxisFactor): boolean {
    return imageOf(factor, this.probe).every((value) => value === 0);
  }

  mapOf(factor: AxisFactor): LineMap {
    const { n, probe } = this;
    const image = imageOf(factor, probe);
    if (!this.mayTransform || image.length !== n) return { factor, rows: image.length };
    const { ofLines, ofColumns } = (this.transforms ??= { ofLines: new LineFft(n), ofColumns: new Fft(n) });
    const { re, im } = ofColumns.forward(asColumn(imageOf(factor, new Float64Array(n).fill(1, 0, 1))));
    const entries = new Float64Array(2 * n).map((_, k) => (k % 2 ? im : re).data[k >> 1]);
    const noise = ROUNDING * entries.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
    const symbol = entries.map((entry) => (Math.abs(entry) <= noise ? 0 : entry));
    const isCirculant = agree(image, ofColumns.multiply(symbol, asColumn(probe)).data);
    return { factor, rows: n, circulant: isCirculant ? { fft: ofLines, symbol } : undefined };
  }

  /** Takes a coefficient out of the factor, so that terms with different ones can share a derivative. */
  split(factor: AxisFactor): SplitFactor {
    const { n, probe, axis } = this;
    const { kind, values } = factor.form ?? {};
    const image = imageOf(factor, probe);
    const fits = image.length === n && n === axis.n && (!values || values.length === n);
    if (image.length === n && (kind === 'product' || n === 1)) {
      const diagonal = imageOf(factor, new Float64Array(n).fill(1));
      if (image.every((value, i) => Math.abs(value - diagonal[i] * probe[i]) <= SAME * Math.abs(value)))
        return { diagonal };
    }
    if (fits && kind === 'divergence') {
      this.divergences ??= [
        this.mapOf({ name: 'the divergence', apply: (flux) => axis.divergence(flux) }),
        this.mapOf({ name: 'the weak divergence', ...weakDivergence(axis, 1) }),
      ];
      const flux = values ? times(values, probe) : probe;
      const after = this.divergences.find((map) => agree(image, imageOf(map.factor, flux)));
      return after ? { diagonal: values, after } : { after: this.mapOf(factor) };
    }
    if (fits && kind === 'gradient' && values) {
      const before = (this.gradient ??= this.mapOf({ name: 'the gradient', ...weakGradient(axis, 1) }));
      if (agree(image, times(values, imageOf(before.factor, probe)))) return { before, diagonal: values };
    }
    return { before: this.mapOf(factor) };
  }
}

/** Hands the lines along one mode to a function of columns. The result may lie in `scratch`, and so may `x`. */
export function mapLines(
  x: Block,
  mode: Mode,
  scratch: Scratch,
  map: (columns: FlatMatrix) => FlatMatrix,
): Block {
  const lines = linesOf(x.shape, mode);
  const { faster, n, slower } = lines;
  let { data } = x;
  if (faster > 1 && n > 1) transposeLines(x.data, (data = scratch.take(data.length)), lines);
  const image = map(new FlatMatrix(n, faster * slower, data));
  const shape = replaceMode(x.shape, mode, image.rows);
  if (faster === 1 || image.rows === 1) return { shape, data: image.data };
  data = scratch.take(image.data.length);
  transposeLines(image.data, data, { faster: image.rows, n: faster, slower });
  return { shape, data };
}

/** The result may lie in `scratch`, and so may `x`. */
export function applyAlong({ factor, circulant }: LineMap, mode: Mode, x: Block, scratch: Scratch): Block {
  if (!circulant) return mapLines(x, mode, scratch, (columns) => factor.apply(columns));
  const data = scratch.take(x.data.length);
  circulant.fft.transform(x.data, data, linesOf(x.shape, mode), circulant.symbol);
  return { shape: x.shape, data };
}
