// The Kronecker sum that is nearest to one field's operator. It preconditions the G step, and makes the K steps.
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, SKEW_ROUNDING, type TriangularForm } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import type { AxisFactor } from '../../operator/kronecker.js';
import { symmetricAndSkew, type Galerkin, type GalerkinTerm } from './galerkin.js';

/** A first derivative whose coefficient changes sign across the other axes is left out, below this likeness. */
const LEAST_LIKENESS = 0.3;

export interface WeightedFactor {
  readonly weight: number;
  readonly factor: AxisFactor;
}

/** The mean of a matrix's eigenvalues, their typical size, and how like a multiple of the identity it is, from 0 to 1. */
function meanOf({ rows, data }: FlatMatrix): { mean: number; size: number; likeness: number } {
  let trace = 0;
  for (let i = 0; i < rows; i++) trace += data[i * (rows + 1)];
  const norm = euclideanNorm(data);
  return {
    mean: trace / rows,
    size: norm / Math.sqrt(rows),
    likeness: norm > 0 ? Math.abs(trace) / Math.sqrt(rows) / norm : 1,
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
  /** The typical rate of all that convection, in the bases. */
  private omittedRate = 0;
  private readonly forms: TriangularForm[] = [];
  private readonly terms = MODES.map((): GalerkinTerm[] => []);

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
    if (this.omittedRate > 0 && this.shift > 0) for (const mode of MODES) this.omitSlowSkewPart(mode);
  }

  form(mode: Mode): TriangularForm {
    return (this.forms[mode] ??= this.galerkin.formOf(this.terms[mode], this.row, mode));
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
      let [least, largest] = [Infinity, 0];
      for (let j = 0; j < real.length; j++) {
        least = Math.min(least, real[j]);
        largest = Math.max(largest, imaginary[j] ? Math.hypot(real[j], imaginary[j]) : Math.abs(real[j]));
      }
      lowest += least;
      highest += largest;
    }
    return { lowest, highest };
  }

  /**
   * Convection along one axis gains a preconditioner little beside faster convection that it must leave out.
   * Without it the matrix is symmetric, and a solve with it is a division.
   */
  private omitSlowSkewPart(mode: Mode): void {
    const terms = this.terms[mode];
    if (terms.length === 0) return;
    const [symmetric, skew] = symmetricAndSkew(terms, mode);
    const { size } = meanOf(skew.matrices[mode] as FlatMatrix);
    if (size > this.omittedRate) return;
    // A flow that converges makes the symmetric part negative, and the shift must stay well above that.
    if (this.galerkin.formOf([symmetric], this.row, mode).real[0] < -this.shift / 4) return;
    this.terms[mode] = [symmetric];
    if (size > SKEW_ROUNDING * meanOf(symmetric.matrices[mode] as FlatMatrix).size) this.remainder.push(skew);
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
      this.omittedRate += means.reduce((product, { size }) => product * size, Math.abs(term.weight));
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
