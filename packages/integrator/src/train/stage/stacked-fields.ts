// Coupled fields as one train, with a first mode that counts them. One solve then takes any stiffness between them.
import { multiply, type FlatMatrix } from '@rail/linalg';
import { asColumn, project, zeros } from '@rail/linalg/internal';
import { slice, Train, TrainOperator, truncateSum, type Summand, type TruncateOptions } from '@rail/train';
import { composed, type AxisFactor } from '../../operator/kronecker.js';
import type { AxisGrid } from '../../space/grid.js';
import { mapFactors, type LinearOperator } from '../operator/linear-operator.js';
import { mapFibres } from '../space/map-cores.js';
import type { Sum } from '../space/sums.js';

/** An isometry from one field's unknowns along a mode into the points that all share, and its transpose. */
interface Embedding {
  readonly into: AxisFactor;
  readonly back: AxisFactor;
}

function embeddingOf(grid: AxisGrid, mode: number, size: number): Embedding {
  const constant = asColumn(new Float64Array(size).fill(1 / Math.sqrt(size)));
  const lacks = grid.axes[mode].n < size;
  return {
    into: {
      name: 'into',
      apply: (columns) => (lacks ? multiply(constant, columns) : grid.embed(columns, mode)),
    },
    back: {
      name: 'back',
      apply: (columns) => (lacks ? project(constant, columns) : grid.restrict(columns, mode)),
    },
  };
}

export class StackedFields {
  private readonly sizes: readonly number[];
  /** By field and mode. Missing where all the fields have the same unknowns. */
  private readonly embeddings: readonly (readonly (Embedding | undefined)[])[];

  /** Each field is divided by its scale, so that a small one is solved as well as a large one. */
  constructor(
    grids: readonly AxisGrid[],
    readonly scales: readonly number[],
  ) {
    const [{ unknowns }] = grids;
    const isShared = unknowns.map(({ points }, mode) =>
      grids.every((grid) => String(grid.unknowns[mode].points) === String(points)),
    );
    this.sizes = unknowns.map(({ points }, mode) =>
      isShared[mode] ? points.length : Math.max(...grids.map(({ axes }) => axes[mode].n)),
    );
    this.embeddings = grids.map((grid) =>
      this.sizes.map((size, mode) => (isShared[mode] ? undefined : embeddingOf(grid, mode, size))),
    );
  }

  /** One sum for each field. */
  stack(sums: readonly Sum[]): Train {
    const summands = sums.flatMap((sum, field) =>
      sum.map(([weight, u]): Summand => {
        const data = Float64Array.from(this.scales, (_, each) => Number(each === field));
        const { cores } = mapFibres(u, (mode) => this.embeddings[field][mode]?.into.apply);
        return [
          weight / this.scales[field],
          new Train([{ left: 1, size: data.length, right: 1, data }, ...cores]),
        ];
      }),
    );
    return truncateSum(summands);
  }

  unstack(stacked: Train, options: TruncateOptions): Train[] {
    return this.scales.map((scale, field) => {
      const own = slice(stacked, [field, ...this.sizes.map(() => undefined)]);
      return truncateSum(
        [[scale, mapFibres(own, (mode) => this.embeddings[field][mode]?.back.apply)]],
        options,
      );
    });
  }

  /** `blocks[row][from]` leads from the unknowns of one field to those of another. */
  operator(blocks: readonly (readonly LinearOperator[])[]): TrainOperator {
    const { scales, sizes, embeddings } = this;
    const terms = blocks.flatMap((ofRow, row) =>
      ofRow.flatMap((block, from) => {
        const entry: FlatMatrix = zeros(scales.length, scales.length).set(
          row,
          from,
          scales[from] / scales[row],
        );
        const shared = mapFactors(block, sizes.length, (factor, mode) => {
          const whole = composed(embeddings[row][mode]?.into, composed(factor, embeddings[from][mode]?.back));
          // The factors of different fields may share a name.
          return (
            whole && { name: `${row} from ${from}: ${whole.name}`, apply: (columns) => whole.apply(columns) }
          );
        });
        return shared.map((term) =>
          'factors' in term
            ? { weight: term.weight, factors: [entry, ...term.factors] }
            : { weight: term.weight, links: [[{ from: 0, to: 0, weight: 1, factor: entry }], ...term.links] },
        );
      }),
    );
    return new TrainOperator([scales.length, ...sizes], terms);
  }
}
