export type Point = [x: number, y: number];

function isMonotone(x: Float64Array): boolean {
  let [rises, falls, last] = [false, false, NaN];
  for (const value of x) {
    if (!Number.isFinite(value)) continue;
    rises ||= value > last;
    falls ||= value < last;
    last = value;
  }
  return !(rises && falls);
}

/**
 * The unbroken pieces of a curve, which breaks at points that are not finite. Of a long curve, each of
 * `columns` strips keeps its first, last and extreme points, so that it looks the same at that width.
 */
export function thin(
  x: Float64Array,
  y: Float64Array,
  [from, to]: readonly [number, number],
  columns: number,
): Point[][] {
  const n = x.length;
  const stripOf =
    n <= 2 * columns
      ? (i: number) => i
      : isMonotone(x)
        ? (i: number) => Math.floor(((x[i] - from) / (to - from)) * columns)
        : (i: number) => Math.floor((i / n) * columns);
  const pieces: Point[][] = [];
  let [strip, isBroken] = [NaN, true];
  let kept: number[] = [];
  const flush = (): void => {
    for (const i of new Set(kept.sort((a, b) => a - b))) pieces[pieces.length - 1].push([x[i], y[i]]);
  };
  for (let i = 0; i < n; i++) {
    if (!Number.isFinite(x[i]) || !Number.isFinite(y[i])) {
      isBroken = true;
      continue;
    }
    if (stripOf(i) !== strip) {
      flush();
      if (isBroken) pieces.push([]);
      strip = stripOf(i);
      kept = [i, i, i, i, i, i];
    }
    if (y[i] < y[kept[1]]) kept[1] = i;
    if (y[i] > y[kept[2]]) kept[2] = i;
    if (x[i] <= x[kept[3]]) kept[3] = i;
    if (x[i] >= x[kept[4]]) kept[4] = i;
    kept[5] = i;
    isBroken = false;
  }
  flush();
  return pieces;
}
