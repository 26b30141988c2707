// Upwind differences in place of one field's operator. They are within a small factor of it on every wave.
import { multiplyEntries } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { areaAt } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import type { FactorForm, KroneckerOperator, KroneckerTerm } from '../../operator/kronecker.js';
import { IDENTITY } from '../../operator/pointwise-term.js';
import { addScaled, linesOf, sizeOf, tabulate, type Separable } from './arrays.js';

type Kind = FactorForm['kind'];

/** A matrix on a grid, with the entries for each point's neighbours below and above it along each axis. */
export interface StencilMatrix {
  readonly diagonal: Float64Array;
  readonly neighbours: readonly { mode: Mode; lower: Float64Array; upper: Float64Array }[];
}

/** What outer·inner does. Nothing for a mixed derivative, an integral, or values at other nodes. */
function localForm(
  outer: KroneckerTerm,
  inner: KroneckerTerm,
  shape: Triple<number>,
): { key: string; product: Separable } | undefined {
  const lines: (Float64Array | undefined)[] = [];
  const derivatives: { kind: Kind; mode: Mode }[] = [];
  for (const mode of MODES) {
    for (const factor of [outer.factors[mode], inner.factors[mode]]) {
      if (!factor) continue;
      const { kind, values } = factor.form ?? {};
      if (!kind || (values && values.length !== shape[mode])) return undefined;
      const earlier = lines[mode];
      if (values) lines[mode] = earlier ? values.map((value, i) => value * earlier[i]) : values;
      if (kind !== 'product') derivatives.push({ kind, mode });
    }
  }
  const product = { weight: outer.weight * inner.weight, lines };
  const [first, second] = derivatives;
  if (!second) return { key: first ? `${first.kind} ${first.mode}` : 'product', product };
  const isDiffusion = derivatives.length === 2 && first.mode === second.mode && second.kind === 'gradient';
  return isDiffusion ? { key: `diffusion ${first.mode}`, product } : undefined;
}

/** Gathers the coefficients of terms at all points of a grid. */
export class Stencil {
  private readonly shape: Triple<number>;
  /** By the kind of term and its axis. */
  private readonly coefficients = new Map<string, Float64Array>();

  constructor(private readonly axes: Triple<Axis>) {
    this.shape = perMode((mode) => axes[mode].n);
  }

  /** Adds outer·diag(between)·inner. */
  add(outer: KroneckerOperator, between?: Float64Array, inner = IDENTITY): void {
    const { shape, coefficients } = this;
    if (between && between.length !== sizeOf(shape)) return;
    const byKey = new Map<string, Separable[]>();
    for (const form of outer.flatMap((a) => inner.map((b) => localForm(a, b, shape))))
      if (form && !byKey.get(form.key)?.push(form.product)) byKey.set(form.key, [form.product]);
    for (const [key, products] of byKey) {
      const sum = coefficients.get(key) ?? new Float64Array(sizeOf(shape));
      if (between) multiplyEntries(sum, between, tabulate(shape, products), true);
      else addScaled(sum, 1, tabulate(shape, products));
      coefficients.set(key, sum);
    }
  }

  /** Minus the sum of the terms, on weighted values. Growth is left out, and so is the link round a periodic axis. */
  matrix(): StencilMatrix {
    const length = sizeOf(this.shape);
    const rates = this.coefficients.get('product');
    const diagonal = new Float64Array(length);
    for (let i = 0; rates && i < length; i++) diagonal[i] = Math.max(0, -rates[i]);
    const neighbours = MODES.filter((mode) => this.shape[mode] > 1).map((mode) => {
      const entries = { mode, lower: new Float64Array(length), upper: new Float64Array(length) };
      this.addFaces(diagonal, entries);
      return entries;
    });
    return { diagonal, neighbours };
  }

  /** Goes through the faces between the points of one axis, and those at its ends. */
  private addFaces(
    diagonal: Float64Array,
    { mode, lower, upper }: StencilMatrix['neighbours'][number],
  ): void {
    const { points, weights, geometry, walls, spacing } = this.axes[mode];
    const { faster, n, slower } = linesOf(this.shape, mode);
    const [conductive, carried, advected] = ['diffusion', 'divergence', 'gradient'].map((kind) =>
      this.coefficients.get(`${kind} ${mode}`),
    );
    if (!conductive && !carried && !advected) return;
    for (let face = walls ? -1 : 0; face < n; face++) {
      const [i, j] = [Math.max(face, 0), face + 1 < n ? face + 1 : walls ? face : 0];
      const area = areaAt(geometry, (points[i] + points[j]) / 2);
      const gap = Math.max(points[j] - points[i], spacing);
      const [ofLower, ofUpper] = [area / weights[i], area / weights[j]];
      const ofLink = area / Math.sqrt(weights[i] * weights[j]);
      const isWall = i === j;
      if (isWall && walls?.[face < 0 ? 0 : 1] === 'no-flux') continue;
      for (let slab = 0; slab < slower; slab++) {
        for (
          let a = faster * (i + n * slab), b = faster * (j + n * slab), end = a + faster;
          a < end;
          a++, b++
        ) {
          // The terms are those of a rate, so a negative coefficient carries the solution upwards.
          const up = carried ? Math.max(0, -carried[a]) : 0;
          const down = carried ? Math.max(0, carried[b]) : 0;
          if (isWall) {
            diagonal[a] += ofLower * (face < 0 ? down : up);
            continue;
          }
          const conductance = conductive ? Math.max(0, conductive[a] + conductive[b]) / (2 * gap) : 0;
          const fromAbove = conductance + (advected ? Math.max(0, advected[a]) : 0);
          const fromBelow = conductance + (advected ? Math.max(0, -advected[b]) : 0);
          diagonal[a] += ofLower * (up + fromAbove);
          diagonal[b] += ofUpper * (down + fromBelow);
          if (j < i) continue;
          upper[a] = -ofLink * (down + fromAbove);
          lower[b] = -ofLink * (up + fromBelow);
        }
      }
    }
  }
}
