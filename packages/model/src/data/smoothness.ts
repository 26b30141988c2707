// What a few lines through an array say of it along one dimension: how to interpolate it, and where its features lie.
import type { Triple } from '@rail/tensor';
import type { Block } from '@rail/tensor/internal';
import { placeAt, type Nodes } from './nodes.js';
import { applyStencil, stencilAt, type Method } from './stencil.js';

export type Lines = readonly Float64Array[];

const MOST_LINES = 48;
const MOST_PLACES = 4096;
const FEWEST_SMOOTH_POINTS = 8;
/**
 * From degree 1 to 3, the estimated error falls to 0.56 of itself at a jump and in noise, and to 0.38 at a kink.
 * For a wave it falls below this from five points a wavelength on.
 */
const SMOOTH_GAIN = 0.25;
/** A higher degree has to gain this much. Near the ends it amplifies noise. */
const FURTHER_GAIN = 0.7;
const NEGLIGIBLE = 1e-10;
/** The marks of smooth data outline it to this part of its variation. */
const OUTLINE = 1e-2;

/** The lines that bend most, and others that are spread over the array. */
export function tellingLines({ shape, data }: Block, mode: number): Float64Array[] {
  const strides: Triple<number> = [1, shape[0], shape[0] * shape[1]];
  const [stride, size] = [strides[mode], shape[mode]];
  const count = data.length / size;
  const startOf = (line: number): number => (line % stride) + Math.floor(line / stride) * stride * size;
  const lineAt = (line: number): Float64Array =>
    Float64Array.from({ length: size }, (_, i) => data[startOf(line) + i * stride]);
  if (count <= MOST_LINES) return Array.from({ length: count }, (_, line) => lineAt(line));
  const bends = new Float64Array(count);
  for (let slab = 0; slab < count; slab += stride) {
    for (let i = 1; i < size - 1; i++) {
      for (let line = slab, at = slab * size + i * stride; line < slab + stride; line++, at++)
        bends[line] = Math.max(bends[line], Math.abs(data[at - stride] - 2 * data[at] + data[at + stride]));
    }
  }
  // The one that bends most in each share of the lines is both.
  return Array.from({ length: MOST_LINES }, (_, share) => {
    const [from, to] = [share, share + 1].map((each) => Math.floor((each * count) / MOST_LINES));
    let best = from;
    for (let line = from; line < to; line++) if (bends[line] > bends[best]) best = line;
    return lineAt(best);
  });
}

export function variationOf(lines: Lines): number {
  let [least, most] = [Infinity, -Infinity];
  for (const line of lines) {
    for (const value of line) {
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
  }
  return most - least;
}

/** The middles of the gaps. Of a long line, those in its most bent places are taken. */
function middlesOf({ points, indices, period }: Nodes, lines: Lines): number[] {
  const gaps = points.length - (period ? 0 : 1);
  const bendAt = (j: number): number =>
    lines.reduce(
      (most, line) =>
        Math.max(most, Math.abs(line[indices[j - 1]] - 2 * line[indices[j]] + line[indices[j + 1]]) || 0),
      0,
    );
  const share = Math.ceil(gaps / MOST_PLACES);
  return Array.from({ length: Math.ceil(gaps / share) }, (_, k) => {
    let best = k * share;
    for (let j = best + 1; j < Math.min(gaps, (k + 1) * share); j++) if (bendAt(j) > bendAt(best)) best = j;
    return (placeAt(points, period, best) + placeAt(points, period, best + 1)) / 2;
  });
}

/** The error of a local polynomial through some points, estimated by the one through two more. */
function errorOf(nodes: Nodes, size: number, places: readonly number[], lines: Lines): number {
  let error = 0;
  for (const place of places) {
    const [low, high] = [size, size + 2].map((each) => stencilAt(nodes, each, place));
    for (const line of lines)
      error = Math.max(error, Math.abs(applyStencil(high, line) - applyStencil(low, line)));
  }
  return error;
}

/** The number of points of the local polynomial that suits smooth data best. */
export function smoothMethod(nodes: Nodes, lines: Lines, most: number): number {
  const ends = nodes.period ? [] : [nodes.from, nodes.to];
  const places = [...middlesOf(nodes, lines), ...ends];
  const floor = NEGLIGIBLE * variationOf(lines);
  let [size, error] = [4, errorOf(nodes, 2, places, lines)];
  while (size + 2 <= Math.min(most, nodes.points.length) && error > floor) {
    const next = errorOf(nodes, size, places, lines);
    if (next > FURTHER_GAIN * error) break;
    [size, error] = [size + 2, next];
  }
  return size;
}

/** A polynomial of high degree would ring beside a jump and amplify noise, so such data is joined by straight lines. */
export function automaticMethod(nodes: Nodes, lines: Lines, most: number): number {
  const { points, period } = nodes;
  if (points.length < FEWEST_SMOOTH_POINTS) return 2;
  const middles = middlesOf(nodes, lines);
  const inner = period ? middles : middles.filter((x) => points[2] < x && x < points[points.length - 3]);
  const isSmooth =
    errorOf(nodes, 4, inner, lines) <=
      SMOOTH_GAIN * errorOf(nodes, 2, middles, lines) + NEGLIGIBLE * variationOf(lines) &&
    errorOf(nodes, 4, middles, lines) <= errorOf(nodes, 2, middles, lines) + NEGLIGIBLE * variationOf(lines);
  return isSmooth ? smoothMethod(nodes, lines, most) : 2;
}

/** How far the lines at one point lie from the chord between two others. */
function offChord({ points, indices }: Nodes, lines: Lines, first: number, j: number, last: number): number {
  const part = (points[j] - points[first]) / (points[last] - points[first]);
  const [a, b, c] = [indices[first], indices[j], indices[last]];
  return lines.reduce(
    (most, line) => Math.max(most, Math.abs(line[b] - line[a] - part * (line[c] - line[a]))),
    0,
  );
}

/** Some of the points, whose chords follow the lines. No peak lies wholly between two of them. */
export function outlineOf(nodes: Nodes, lines: Lines): number[] {
  const allowed = OUTLINE * variationOf(lines);
  function within(first: number, last: number): number[] {
    let j = first + 1;
    while (j < last && offChord(nodes, lines, first, j, last) <= allowed) j++;
    if (j >= last) return [];
    const middle = (first + last) >> 1;
    return [...within(first, middle), middle, ...within(middle, last)];
  }
  const last = nodes.points.length - 1;
  return [0, ...within(0, last), last].map((j) => nodes.points[j]);
}

/** Where data that is not smooth jumps or bends. Without `lines`, that may be at any point. */
export function switchesOf(nodes: Nodes, method: Method, lines?: Lines): number[] {
  const { points, indices, period } = nodes;
  const last = points.length - 1;
  if (typeof method === 'number') {
    const rounding = lines ? 1e-12 * variationOf(lines) : 0;
    return [...points].filter(
      (_, j) => !lines || j === 0 || j === last || offChord(nodes, lines, j - 1, j, j + 1) > rounding,
    );
  }
  return Array.from({ length: period ? last + 1 : last }, (_, j) => j).flatMap((j) => {
    if (lines?.every((line) => line[indices[j]] === line[indices[(j + 1) % points.length]])) return [];
    const next = placeAt(points, period, j + 1);
    return [method === 'previous' ? next : (points[j] + next) / 2];
  });
}
