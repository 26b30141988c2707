// The search for the extreme entry of a formula in trains. No search of so many entries is sure to find it.
import { outer } from './construct.js';
import type { Core } from './core.js';
import { orthogonalize } from './orthogonalize.js';
import { sum } from './sum.js';
import { Train } from './train.js';
import { truncate } from './truncate.js';

/** A formula's values, from the entries of its operands at the same places. */
export type Entrywise = (entries: Float64Array[]) => Float64Array;

/** An entry, with its index in the order of the cores. */
export interface Found {
  readonly index: readonly number[];
  readonly value: number;
}

const MOST_SWEEPS = 30;
/** Each of so many singular vectors of the widest bond gives a start, since a peak apart from the rest has its own. */
const MOST_PARTS = 12;
const ONE = Float64Array.of(1);

/** core[:, i, :]·column */
function sliceTimes({ left, size, right, data }: Core, i: number, column: Float64Array): Float64Array {
  const result = new Float64Array(left);
  for (let b = 0; b < right; b++)
    for (let a = 0, at = left * (i + size * b); a < left; a++) result[a] += data[at + a] * column[b];
  return result;
}

/** row·core[:, i, :] */
function timesSlice(row: Float64Array, { left, size, right, data }: Core, i: number): Float64Array {
  const result = new Float64Array(right);
  for (let b = 0; b < right; b++)
    for (let a = 0, at = left * (i + size * b); a < left; a++) result[b] += row[a] * data[at + a];
  return result;
}

/** row·core[:, i, :]·column, for each i. */
function fibreOf(row: Float64Array, { left, size, right, data }: Core, column: Float64Array): Float64Array {
  const result = new Float64Array(size);
  for (let b = 0, at = 0; b < right; b++) {
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let a = 0; a < left; a++) sum += row[a] * data[at++];
      result[i] += sum * column[b];
    }
  }
  return result;
}

/** For each core, the product of the slices behind it. */
function columnsAt(cores: readonly Core[], index: readonly number[]): Float64Array[] {
  const columns: Float64Array[] = [ONE];
  for (let mode = cores.length - 1; mode > 0; mode--)
    columns.push(sliceTimes(cores[mode], index[mode], columns.at(-1) ?? ONE));
  return columns.reverse();
}

/** Moves along one mode at a time to the largest sign·value, until no move gains. A NaN on the way is the result. */
export function climb(
  operands: readonly Train[],
  entrywise: Entrywise,
  sign: number,
  start: readonly number[],
): Found {
  const index = [...start];
  let value = NaN;
  for (let sweep = 0, hasMoved = true; sweep < MOST_SWEEPS && hasMoved; sweep++) {
    hasMoved = false;
    const columns = operands.map(({ cores }) => columnsAt(cores, index));
    let rows: Float64Array[] = operands.map(() => ONE);
    for (let mode = 0; mode < index.length; mode++) {
      const line = entrywise(operands.map(({ cores }, k) => fibreOf(rows[k], cores[mode], columns[k][mode])));
      const undefinedAt = line.findIndex(Number.isNaN);
      if (undefinedAt >= 0) return { index: index.with(mode, undefinedAt), value: NaN };
      const best = line.reduce((most, each, i) => (sign * each > sign * line[most] ? i : most), index[mode]);
      hasMoved ||= best !== index[mode];
      [index[mode], value] = [best, line[best]];
      rows = operands.map(({ cores }, k) => timesSlice(rows[k], cores[mode], best));
    }
  }
  return { index, value };
}

/** Fixes one mode after another where the most of the norm lies. */
function heaviestIndex(train: Train): number[] {
  let column: Float64Array = ONE;
  const index = orthogonalize(train)
    .cores.toReversed()
    .map((core) => {
      const slices = Array.from({ length: core.size }, (_, i) => sliceTimes(core, i, column));
      const norms = slices.map((slice) => Math.hypot(...slice));
      const best = norms.reduce((most, norm, i) => (norm > norms[most] ? i : most), 0);
      column = slices[best].map((each) => each / (norms[best] || 1));
      return best;
    });
  return index.reverse();
}

/** The terms of the singular value decomposition at the widest bond. */
function leadingParts(whole: Train): Train[] {
  const { cores, ranks } = truncate(whole);
  const rank = Math.max(1, ...ranks);
  if (rank === 1) return [];
  const bond = ranks.indexOf(rank);
  const [before, after] = [cores[bond], cores[bond + 1]];
  const length = before.left * before.size;
  return Array.from({ length: Math.min(rank, MOST_PARTS) }, (_, part) => {
    const first = { ...before, right: 1, data: before.data.slice(part * length, (part + 1) * length) };
    const second = { ...after, left: 1, data: after.data.filter((_, at) => at % rank === part) };
    return new Train(cores.toSpliced(bond, 2, first, second));
  });
}

/** Places near which a train may have its largest or its least entry. */
function startsOf(train: Train): number[][] {
  const heaviest = heaviestIndex(train);
  const { value } = climb([train], ([entries]) => entries.map(Math.abs), 1, heaviest);
  const ones = outer(train.shape.map((size) => new Float64Array(size).fill(1)));
  // On a background, the extremes are where the train differs most from one of its bounds.
  const shifted = [value, -value].map((bound) =>
    sum([
      [1, train],
      [bound, ones],
    ]),
  );
  return [heaviest, ...[...shifted, ...leadingParts(train)].map(heaviestIndex)];
}

/** The best of the climbs from places where an operand is extreme. `guides` are the operands that give such places. */
export function bestEntry(
  operands: readonly Train[],
  entrywise: Entrywise,
  sign: number,
  guides = operands,
): Found {
  const middle = operands[0].shape.map((size) => size >> 1);
  const starts = new Map([...guides.flatMap(startsOf), middle].map((index) => [String(index), index]));
  const found = [...starts.values()].map((start) => climb(operands, entrywise, sign, start));
  return found.reduce((best, each) =>
    Number.isNaN(each.value) || sign * each.value > sign * best.value ? each : best,
  );
}
