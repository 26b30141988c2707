// The terms of a stage, projected on the bases.
import { FlatMatrix } from '@rail/linalg';
import {
  assembleTerms,
  offsetsOf,
  type Lu,
  triangularForm,
  transposed,
  identity,
  type SystemTerm,
  type TriangularForm,
} from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { MODES, OTHER_MODES, perMode } from '@rail/tensor/internal';
import type { AxisFactor, KroneckerTerm } from '../../operator/kronecker.js';
import type { Summand } from '../../seams/format.js';
import type { WorkMeter } from '../../seams/work-meter.js';
import type { Bases } from '../bases.js';
import { combine } from '../cores.js';
import { factorizationWork, triangularFormWork } from '../work.js';
import type { StagePart } from './linear-stage.js';

/** A term in the bases. Its sign is that of the system's matrix, in which diffusion is positive. */
export interface GalerkinTerm extends SystemTerm {
  readonly factors: KroneckerTerm['factors'];
  /** Equal for equal matrices. */
  readonly keys: readonly (string | undefined)[];
}

/** Projects terms, and keeps each projected factor until a basis grows. */
export class Galerkin {
  private readonly matrices = new Map<string, FlatMatrix>();
  private readonly forms = new Map<string, { signature: string; form: TriangularForm }[]>();
  /** The last direct solve's factors. */
  private direct?: { signature: string; lu: Lu };
  /** Whether GMRES has failed in this step. */
  hasGmresFailed = false;
  /** How many factors have been projected so far. */
  projections = 0;

  constructor(
    private readonly bases: readonly Bases[],
    private readonly meter: WorkMeter,
  ) {}

  termsOf({ rows }: StagePart): GalerkinTerm[] {
    return rows.flatMap((couplings, row) =>
      couplings.flatMap(({ from: column, operator }) =>
        operator.map(({ weight, factors }) => {
          const keys = perMode((mode) =>
            factors[mode] || row !== column ? `${row} ${column} ${mode} ${factors[mode]?.name}` : undefined,
          );
          const matrices = keys.map((key, mode) =>
            key === undefined ? undefined : this.matrixOf(key, row, column, mode as Mode, factors[mode]),
          );
          return { row, column, weight: -weight, matrices, factors, keys };
        }),
      ),
    );
  }

  /** The triangular form of a sum of terms that act on one field along one mode. */
  formOf(terms: readonly GalerkinTerm[], row: number, mode: Mode): TriangularForm {
    const size = this.bases[row].shape[mode];
    const signature = [size, ...terms.map(({ weight, keys }) => `${weight} ${keys[mode]}`)].join();
    const recent = this.forms.get(`${row} ${mode}`) ?? [];
    const known = recent.find((each) => each.signature === signature);
    if (known) return known.form;
    const form = triangularForm(sumAlong(terms, mode, size, size));
    this.meter.add(triangularFormWork(size, form.isDiagonal));
    this.forms.set(`${row} ${mode}`, [{ signature, form }, ...recent.slice(0, 1)]);
    return form;
  }

  /** The LU factors of all the terms as one matrix. They serve until a term or a basis changes. */
  factorsOf(terms: readonly GalerkinTerm[]): Lu {
    const shapes = this.bases.map(({ shape }) => shape);
    const signature = [...shapes, ...terms.map(({ weight, keys }) => `${weight} ${keys}`)].join();
    if (this.direct?.signature === signature) return this.direct.lu;
    const fewer = merged(terms);
    const length = offsetsOf(shapes)[shapes.length];
    this.meter.add(factorizationWork(length, length) + fewer.length * length ** 2);
    this.direct = { signature, lu: assembleTerms(shapes, fewer).factor() };
    return this.direct.lu;
  }

  private matrixOf(
    key: string,
    row: number,
    column: number,
    mode: Mode,
    factor: AxisFactor | undefined,
  ): FlatMatrix {
    const [test, trial] = [this.bases[row], this.bases[column]];
    const known = this.matrices.get(key);
    if (known?.rows === test.shape[mode] && known.columns === trial.shape[mode]) return known;
    const matrix = test.projected(mode, trial, factor);
    this.matrices.set(key, matrix);
    this.projections++;
    return matrix;
  }
}

function weightedSum(rows: number, columns: number, summands: readonly Summand<FlatMatrix>[]): FlatMatrix {
  const shape = [rows, columns, 1] as const;
  return new FlatMatrix(
    rows,
    columns,
    combine(
      shape,
      summands.map(([weight, { data }]) => [weight, { shape, data }]),
    ).data,
  );
}

/** Σ weight·matrix along one mode, for terms that agree on the others. */
function sumAlong(terms: readonly SystemTerm[], mode: Mode, rows: number, columns: number): FlatMatrix {
  return weightedSum(
    rows,
    columns,
    terms.map(({ weight, matrices }) => [weight, matrices[mode] ?? identity(rows)]),
  );
}

/** Terms that act on one field along one mode, as their symmetric part and their skew part. */
export function symmetricAndSkew(terms: readonly GalerkinTerm[], mode: Mode): [GalerkinTerm, GalerkinTerm] {
  const size = (terms[0].matrices[mode] as FlatMatrix).rows;
  const sum = sumAlong(terms, mode, size, size);
  const mirrored = transposed(sum);
  const signature = terms.map(({ weight, keys }) => `${weight} ${keys[mode]}`).join();
  const part = (sign: number): GalerkinTerm => {
    const matrix = weightedSum(size, size, [
      [0.5, sum],
      [0.5 * sign, mirrored],
    ]);
    return {
      ...terms[0],
      weight: 1,
      matrices: perMode((each) => (each === mode ? matrix : undefined)),
      keys: perMode((each) => (each === mode ? `part ${sign} of ${signature}` : undefined)),
    };
  };
  return [part(1), part(-1)];
}

/** A 1×1 matrix is a number, which belongs in the weight. */
function withoutNumbers(term: GalerkinTerm): GalerkinTerm {
  const isNumber = term.matrices.map((matrix) => matrix?.data.length === 1);
  if (!isNumber.includes(true)) return term;
  return {
    ...term,
    weight: term.matrices.reduce(
      (weight, matrix, mode) => (matrix && isNumber[mode] ? weight * matrix.data[0] : weight),
      term.weight,
    ),
    matrices: term.matrices.map((matrix, mode) => (isNumber[mode] ? undefined : matrix)),
    keys: term.keys.map((key, mode) => (isNumber[mode] ? undefined : key)),
  };
}

/** The same operator in fewer terms: those that differ along one mode alone become one. */
export function merged(terms: readonly GalerkinTerm[]): SystemTerm[] {
  let current = terms.map(withoutNumbers).filter(({ weight }) => weight !== 0);
  for (const mode of MODES) {
    const groups = new Map<string, GalerkinTerm[]>();
    for (const term of current) {
      const key = [term.row, term.column, ...OTHER_MODES[mode].map((other) => term.keys[other])].join('|');
      if (!groups.get(key)?.push(term)) groups.set(key, [term]);
    }
    current = [...groups].map(([key, group]) => {
      const [first] = group;
      if (group.length === 1) return first;
      const sample = group.find((term) => term.matrices[mode])?.matrices[mode];
      if (!sample) return { ...first, weight: group.reduce((sum, term) => sum + term.weight, 0) };
      const sum = sumAlong(group, mode, sample.rows, sample.columns);
      return {
        ...first,
        weight: 1,
        matrices: perMode((each) => (each === mode ? sum : first.matrices[each])),
        keys: perMode((each) => (each === mode ? `sum of ${key}` : first.keys[each])),
      };
    });
  }
  return current;
}
