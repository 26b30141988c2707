// A sum of Kronecker products on a full grid. Terms that differ only in their coefficients become one.
import { multiplyEntries } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODES, perMode, type Block } from '@rail/tensor/internal';
import type { AxisFactor, KroneckerOperator } from '../../operator/kronecker.js';
import { addScaled, tabulate, type Scratch, type Separable } from './arrays.js';
import { lineWork, LOOP, passWork } from './grid-work.js';
import { applyAlong, LineMaps, type LineMap, type SplitFactor } from './line-map.js';

type Pass = readonly [mode: Mode, map: LineMap];

/** after·(Σ products)∘(before·x) */
interface Group {
  readonly before: readonly Pass[];
  readonly after: readonly Pass[];
  readonly products: Separable[];
  /** The sum of the products, once it has been needed. */
  coefficient?: number | Float64Array;
}

const signatureOf = (operator: KroneckerOperator): string =>
  operator.map(({ weight, factors }) => `${weight} ${factors.map((factor) => factor?.name)}`).join('|');

function coefficientOf(shape: Triple<number>, products: readonly Separable[]): number | Float64Array {
  if (products.some(({ lines }) => lines.some(Boolean))) return tabulate(shape, products);
  return products.reduce((sum, { weight }) => sum + weight, 0);
}

/** One operator of an equation, which may change with time. What stays the same is kept. */
export class GridOperator {
  /** Of one application. */
  work = 0;
  private readonly maps: Triple<LineMaps>;
  private splits = perMode(() => new Map<string, SplitFactor>());
  private operator?: KroneckerOperator;
  private signature?: string;
  private groups: readonly Group[] = [];

  /** It acts on arrays of this shape. */
  constructor(
    private readonly axes: Triple<Axis>,
    private readonly shape: Triple<number>,
    private readonly scratch: Scratch,
  ) {
    this.maps = perMode((mode) => new LineMaps(axes[mode], shape, mode));
  }

  private applicationWork(): number {
    const along = ([mode, { rows, circulant }]: Pass): number =>
      Math.min(rows, this.shape[mode]) === 1 ? 3 * LOOP : lineWork(this.axes[mode], !!circulant);
    return this.groups
      .map(({ before, after }) => [...before, ...after].map(along))
      .flatMap((passes) => [2 * LOOP, ...passes])
      .reduce((sum, perPoint) => sum + passWork(this.shape, perPoint), 0);
  }

  set(operator: KroneckerOperator): this {
    if (operator === this.operator) return this;
    const signature = signatureOf(operator);
    if (signature !== this.signature) {
      this.groups = this.grouped(operator);
      this.work = this.applicationWork();
    }
    [this.operator, this.signature] = [operator, signature];
    return this;
  }

  /** sum += operator·x */
  addTo(sum: Float64Array, x: Float64Array): void {
    const { scratch } = this;
    for (const group of this.groups) {
      let image: Block = { shape: this.shape, data: x };
      for (const [mode, map] of group.before) image = applyAlong(map, mode, image, scratch);
      const coefficient = (group.coefficient ??= coefficientOf(image.shape, group.products));
      if (typeof coefficient !== 'number') {
        if (group.after.length === 0) {
          multiplyEntries(sum, coefficient, image.data, true);
          continue;
        }
        const data = scratch.take(coefficient.length);
        multiplyEntries(data, coefficient, image.data);
        image = { shape: image.shape, data };
      }
      for (const [mode, map] of group.after) image = applyAlong(map, mode, image, scratch);
      addScaled(sum, typeof coefficient === 'number' ? coefficient : 1, image.data);
    }
  }

  private grouped(operator: KroneckerOperator): Group[] {
    const known = this.splits;
    this.splits = perMode(() => new Map<string, SplitFactor>());
    const splitOf = (mode: Mode, factor: AxisFactor | undefined): SplitFactor => {
      if (!factor) return {};
      const { name } = factor;
      const split = this.splits[mode].get(name) ?? known[mode].get(name) ?? this.maps[mode].split(factor);
      this.splits[mode].set(name, split);
      return split;
    };
    const groups = new Map<string, Group>();
    for (const { weight, factors } of operator) {
      const splits = perMode((mode) => splitOf(mode, factors[mode]));
      const key = JSON.stringify(
        splits.map(({ before, after }) => [before?.factor.name, after?.factor.name]),
      );
      const group = groups.get(key) ?? {
        before: this.passesOf(splits, 'before'),
        after: this.passesOf(splits, 'after'),
        products: [],
      };
      group.products.push({ weight, lines: splits.map(({ diagonal }) => diagonal) });
      groups.set(key, group);
    }
    return [...groups.values()];
  }

  /** Those that shrink the array come first. */
  private passesOf(splits: Triple<SplitFactor>, side: 'before' | 'after'): Pass[] {
    const growth = ([mode, { rows }]: Pass): number => rows / this.shape[mode];
    return MODES.flatMap((mode): Pass[] => {
      const map = splits[mode][side];
      return map ? [[mode, map]] : [];
    }).sort((a, b) => growth(a) - growth(b));
  }
}
