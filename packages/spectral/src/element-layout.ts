// Where the elements of a walled axis lie, and what degree each has.
import type { AxisOptions } from './axis.js';

/** One element: its lower end, half its width, and the degree of its polynomials. */
export interface Span {
  readonly from: number;
  readonly halfWidth: number;
  readonly degree: number;
}

/** No element is thinner than this fraction of the axis, as its stiffness would drown the slow modes in rounding. */
const THINNEST = 1e-8;
/** An element thinner than this fraction is a film: it is linear, and its two points take their mass from its neighbours. */
const FILM = 5e-5;
/** The part of the points that the elements share evenly. The rest goes by the roots of their widths. */
const EVEN_PART = 1 / 4;

/** Elements with widths in proportion to their degrees. */
export function evenLayout({ from, to, n }: AxisOptions, degrees: readonly number[]): Span[] {
  const unit = (to - from) / (n - 1);
  let first = 0;
  return degrees.map((degree) => {
    const span = { from: from + first * unit, halfWidth: (degree * unit) / 2, degree };
    first += degree;
    return span;
  });
}

/** The walls and the breaks that can be edges. A film needs an ordinary element on each side. */
function usableEdges({ from, to }: AxisOptions, breaks: readonly number[]): number[] {
  const length = to - from;
  const edges = [from];
  let isFilmAllowed = false;
  for (const x of breaks) {
    const width = (x - edges[edges.length - 1]) / length;
    if (width < (isFilmAllowed ? THINNEST : FILM) || to - x < FILM * length) continue;
    edges.push(x);
    isFilmAllowed = width >= FILM;
  }
  return [...edges, to];
}

/** The elements' widths, as fractions of the axis. */
function widthsOf(edges: readonly number[]): number[] {
  const length = edges[edges.length - 1] - edges[0];
  return edges.slice(1).map((edge, i) => (edge - edges[i]) / length);
}

/** Degrees that sum to `total`, or nothing if that would starve an element. */
function shareDegrees(widths: readonly number[], total: number): number[] | undefined {
  const even = Math.max(Math.floor((EVEN_PART * total) / widths.length), total >= 6 * widths.length ? 3 : 2);
  // The points of a thin element must not crowd much more than those at a wall do.
  const caps = widths.map((width) =>
    width < FILM ? 1 : Math.max(2, Math.floor(Math.sqrt(width) * Math.max(300, 2 * total))),
  );
  const degrees = caps.map((cap) => Math.min(cap, even));
  const spare = total - degrees.reduce((sum, degree) => sum + degree);
  if (spare < 0) return undefined;
  const claim = (i: number): number =>
    degrees[i] < caps[i] ? Math.sqrt(widths[i]) / (degrees[i] - even + 1) : 0;
  for (let given = 0; given < spare; given++) {
    let neediest = 0;
    for (let i = 1; i < widths.length; i++) if (claim(i) > claim(neediest)) neediest = i;
    degrees[neediest]++;
  }
  return degrees.every((degree, i) => degree >= 0.4 * total * widths[i]) ? degrees : undefined;
}

/** The walls, and the edges that lie nearest to those of `count` equal elements. */
function thinnedEdges(edges: readonly number[], count: number): number[] {
  const [from, to] = [edges[0], edges[edges.length - 1]];
  const nearest = Array.from({ length: count + 1 }, (_, i) => {
    const target = from + (i / count) * (to - from);
    return edges.reduce((best, edge) => (Math.abs(edge - target) < Math.abs(best - target) ? edge : best));
  });
  return [...new Set(nearest)];
}

/** Elements with n points in all, which meet at as many of the breaks as n allows. */
export function splitLayout(options: AxisOptions, breaks: readonly number[]): Span[] {
  const total = options.n - 1;
  const usable = usableEdges(options, breaks);
  let edges = usable;
  for (let count = Math.floor(total / 4); edges.length > 2; count = Math.floor(count / 2)) {
    const degrees = shareDegrees(widthsOf(edges), total);
    if (degrees)
      return degrees.map((degree, i) => ({
        from: edges[i],
        halfWidth: (edges[i + 1] - edges[i]) / 2,
        degree,
      }));
    edges = thinnedEdges(usable, Math.max(1, count));
  }
  return evenLayout(options, [total]);
}
