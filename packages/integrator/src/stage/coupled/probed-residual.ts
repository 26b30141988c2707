// The part of a stage's residual that lies outside one basis, seen through random probes along the other axes.
import { multiply, type FlatMatrix } from '@rail/linalg';
import {
  euclideanNorm,
  joinColumns,
  transposed,
  project,
  randomMatrix,
  subtractProduct,
  zeros,
  type Random,
} from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { OTHER_MODES, perMode, unfoldBlock, type Block } from '@rail/tensor/internal';
import type { AxisFactor } from '../../operator/kronecker.js';
import { ROUNDING_TOLERANCE } from '../../tolerances.js';
import type { Bases } from '../bases.js';
import type { StagePart } from './linear-stage.js';

/** A sweep finds at most one direction for each probe, so large bases get more than this least number. */
const LEAST_PROBES = 12;

/** Column c is the Kronecker product of the two columns c, with the first varying fastest. */
function khatriRao(first: FlatMatrix, second: FlatMatrix, scale: number): FlatMatrix {
  const result = zeros(first.rows * second.rows, first.columns);
  for (let c = 0, at = 0; c < first.columns; c++) {
    for (let j = 0; j < second.rows; j++) {
      const weight = scale * second.data[j + c * second.rows];
      for (let i = 0; i < first.rows; i++) result.data[at++] = weight * first.data[i + c * first.rows];
    }
  }
  return result;
}

/**
 * The residual of one field's equation. The other axes are probed whole, and not within their bases, so a part
 * that lies outside two bases at once is seen too. Each instance has fresh probes, since probes that are used
 * twice miss the same directions twice.
 */
export class ProbedResidual {
  private readonly probes: readonly FlatMatrix[];
  private readonly probedImages = new Map<string, FlatMatrix>();

  /** `operandOf` gives the cores that a part acts on. */
  constructor(
    private readonly bases: readonly Bases[],
    private readonly row: number,
    private readonly parts: readonly StagePart[],
    private readonly operandOf: (part: StagePart) => readonly Block[],
    random: Random,
  ) {
    const sizes = perMode((mode) => bases[row].basis(mode).rows);
    const middleRank = bases[row].shape.toSorted((a, b) => a - b)[1];
    const count = sizes.filter((n) => n > 1).length > 1 ? Math.max(LEAST_PROBES, middleRank >> 1) : 1;
    this.probes = sizes.map((n) =>
      n > 1 && count > 1 ? randomMatrix(n, count, random) : zeros(n, count).fill(1),
    );
  }

  /** Columns whose norm estimates that of the residual outside this basis. Nothing if that is rounding, or no term leaves the basis. */
  outside(mode: Mode): FlatMatrix | undefined {
    const { bases, row } = this;
    const [first, second] = OTHER_MODES[mode];
    const count = this.probes[0].columns;
    const byImage = new Map<string, { images: FlatMatrix; amounts: FlatMatrix }>();
    for (const part of this.parts) {
      const unfoldings = new Map<number, FlatMatrix>();
      for (const { from, operator } of part.rows[row]) {
        const leaving = operator.filter(({ factors }) => factors[mode] || from !== row);
        if (leaving.length === 0) continue;
        const core = unfoldings.get(from) ?? unfoldBlock(this.operandOf(part)[from], mode);
        unfoldings.set(from, core);
        for (const { weight, factors } of leaving) {
          const pairs = khatriRao(
            this.probed(from, first, factors[first]),
            this.probed(from, second, factors[second]),
            weight / Math.sqrt(count),
          );
          const amounts = multiply(core, pairs);
          const key = `${from} ${factors[mode]?.name}`;
          const known = byImage.get(key);
          if (known) amounts.data.forEach((value, i) => (known.amounts.data[i] += value));
          else byImage.set(key, { images: this.imagesOf(from, mode, factors[mode]), amounts });
        }
      }
    }
    if (byImage.size === 0) return undefined;
    const basis = bases[row].basis(mode);
    const groups = [...byImage.values()];
    const amounts = joinColumns(groups.map((group) => transposed(group.amounts)));
    const residual = multiply(joinColumns(groups.map((group) => group.images)), amounts, {
      transposeB: true,
    });
    const outside = subtractProduct(residual, basis, project(basis, residual));
    return euclideanNorm(outside.data) > ROUNDING_TOLERANCE * euclideanNorm(residual.data)
      ? outside
      : undefined;
  }

  private imagesOf(from: number, mode: Mode, factor: AxisFactor | undefined): FlatMatrix {
    return factor ? this.bases[from].imagesOf(mode, factor) : this.bases[from].basis(mode);
  }

  private probed(from: number, mode: Mode, factor: AxisFactor | undefined): FlatMatrix {
    const key = `${from} ${mode} ${factor?.name}`;
    const matrix =
      this.probedImages.get(key) ?? project(this.imagesOf(from, mode, factor), this.probes[mode]);
    this.probedImages.set(key, matrix);
    return matrix;
  }
}
