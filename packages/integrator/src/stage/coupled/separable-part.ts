// The Kronecker sum that is nearest to one field's operator. It preconditions the G step, and makes the K steps.
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, type TriangularForm } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import type { AxisFactor } from '../../operator/kronecker.js';
import type { Galerkin, GalerkinTerm } from './galerkin.js';

/** A first derivative whose coefficient changes sign across the other axes is left out, below this likeness. */
const LEAST_LIKENESS = 0.3;

export interface WeightedFactor {
  readonly weight: number;
  readonly factor: AxisFactor;
}

/** The mean of a matrix's eigenvalues, their typical size, and how like a multiple of the identity it is, from 0 to 1. */
function meanOf({ rows, data }: FlatMatrix): { mean: number; size: number; likeness: number } {
  let [trace, squares] = [0, 0];
  for (let i = 0; i < rows; i++) trace += data[i * (rows + 1)];
  for (let i = 0; i < data.length; i++) squares += data[i] * data[i];
  return {
    mean: trace / rows,
    size: Math.sqrt(squares / rows),
    likeness: squares > 0 ? Math.abs(trace) / Math.sqrt(rows * squares) : 1,
  };
}

/** shift·I + Σ over the modes of their factors. Each term keeps one factor, and takes the means of the others. */
export class SeparablePart {
  shift = 0;
  readonly factors = perMode((): WeightedFactor[] => []);
  /** The operator less this sum. */
  readonly remainder: GalerkinTerm[] = [];
  /** Whether the sum is the field's whole operator, beyond the bases too. */
  isWhole = true;
  /** Whether the sum has the time derivative and the diffusion along the axes, and nothing else. */
  isDiffusionAlone = true;
  /** For each mode, the typical speed of the convection along it that the sum leaves out. */
  readonly omittedSpeeds = [0, 0, 0];
  private readonly terms = perMode((): GalerkinTerm[] => []);

  /** `terms` are those of the field's equation. `sizes` are the numbers of its unknowns. */
  constructor(
    terms: readonly GalerkinTerm[],
    private readonly sizes: Triple<number>,
    private readonly row: number,
    private readonly galerkin: Galerkin,
  ) {
    for (const term of terms) {
      const isExact = term.row === term.column && this.take(term);
      if (!isExact) this.remainder.push(term);
      this.isWhole &&= isExact;
    }
  }

  form(mode: Mode): TriangularForm {
    return this.galerkin.formOf(this.terms[mode], this.row, mode);
  }

  diffuses(mode: Mode): boolean {
    return this.factors[mode].some(
      ({ factor: { form } }) => form?.kind === 'diffusion' && (form.values?.some(Boolean) ?? true),
    );
  }

  /** The least real part and the largest magnitude of the eigenvalues of the shift plus these modes. */
  spectrum(modes: readonly Mode[]): { lowest: number; highest: number } {
    let [lowest, highest] = [this.shift, Math.abs(this.shift)];
    for (const mode of modes) {
      const { real, imaginary } = this.form(mode);
      lowest += Math.min(...real);
      highest += Math.max(...real.map((value, j) => Math.hypot(value, imaginary[j])));
    }
    return { lowest, highest };
  }

  /** Adds what it can of a term. Returns whether that is all of it. */
  private take(term: GalerkinTerm): boolean {
    const { factors, matrices } = term;
    const means = matrices.map((matrix) => (matrix ? meanOf(matrix) : { mean: 1, size: 1, likeness: 1 }));
    const active = MODES.filter((mode) => factors[mode] && this.sizes[mode] > 1);
    const derivatives = active.filter((mode) => factors[mode]?.form?.kind !== 'product');
    if (derivatives.length > 1 || active.some((mode) => !factors[mode]?.form)) return false;
    const kept: Mode | undefined =
      derivatives[0] ?? active.toSorted((a, b) => means[a].likeness - means[b].likeness)[0];
    const others = means.filter((_, mode) => mode !== kept);
    const weight = others.reduce((product, { mean }) => product * mean, term.weight);
    const factor = factors[kept];
    if (!factor) {
      this.shift += weight;
      return true;
    }
    const isFirstOrder = derivatives.length === 1 && factor.form?.kind !== 'diffusion';
    if (isFirstOrder && others.reduce((product, { likeness }) => product * likeness, 1) < LEAST_LIKENESS) {
      const values = factor.form?.values;
      const speed = values ? euclideanNorm(values) / Math.sqrt(values.length) : 1;
      this.omittedSpeeds[kept] += others.reduce(
        (product, { size }) => product * size,
        Math.abs(term.weight) * speed,
      );
      return false;
    }
    const alone = <T>(values: readonly T[]): (T | undefined)[] =>
      values.map((value, mode) => (mode === kept ? value : undefined));
    const part = { ...term, weight, matrices: alone(matrices), keys: alone(term.keys) };
    this.terms[kept].push(part);
    this.factors[kept].push({ weight, factor });
    this.isDiffusionAlone &&= active.length === 1 && factor.form?.kind === 'diffusion';
    if (active.length > 1) this.remainder.push({ ...part, weight: -weight });
    return active.length === 1;
  }
}
