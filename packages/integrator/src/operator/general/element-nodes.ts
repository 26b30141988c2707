// The points of each element of a walled axis, so that an edge counts twice: once from each side.
// A flux that is taken there sees each element's own slope and coefficient. It has no checkerboard as a null
// mode, and keeps its accuracy where a coefficient jumps at an edge.
import { FlatMatrix } from '@rail/linalg';
import { scaleRows, takeRows, zeros } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { weakDivergence, weakGradient, weakProduct } from '@rail/spectral/internal';
import { reciprocals, type Nodes, type Profile } from './nodes.js';

/** At a break, a node lies this fraction of the axis inside its element, so that a formula sees the right side. */
const INSET = 1e-11;

/** The indices of the elements' ends. An element reaches as far as the derivative of its first point's function. */
export function elementEdges(axis: Axis): number[] {
  const { n, bandwidth = n - 1 } = axis;
  if (bandwidth >= n - 1) return [0, n - 1];
  // Points that are this far apart do not reach each other, so one column probes many.
  const period = Math.min(n, 2 * bandwidth + 1);
  const slopes = axis.derivative(FlatMatrix.tabulate(n, period, (i, j) => (i % period === j ? 1 : 0)));
  const edges = [0];
  for (let first = 0; first < n - 1;) {
    let last = Math.min(n - 1, first + bandwidth);
    while (last > first + 1 && slopes.get(last, first % period) === 0) last--;
    edges.push(last);
    first = last;
  }
  return edges;
}

/** 1 in the elements of one parity, and 0 in the others. */
function indicator(edges: readonly number[], parity: number): (x: number) => number {
  return (x) => {
    let element = 0;
    for (let end = edges.length - 1; end - element > 1;) {
      const middle = (element + end) >> 1;
      if (edges[middle] <= x) element = middle;
      else end = middle;
    }
    return element % 2 === parity ? 1 : 0;
  };
}

/** Elements of one parity share no point, so the weak forms of their indicator treat each of them alone. */
export function elementNodes(axis: Axis, edges: readonly number[]): Nodes {
  const { from, to, n, weights } = axis;
  const places = edges.map((edge) => axis.points[edge]);
  const inner = places.slice(1, -1);
  const indicators = [0, 1].map((parity) => indicator(places, parity));
  const gradients = indicators.map((each) => weakGradient(axis, each, inner));
  const divergences = indicators.map((each) => weakDivergence(axis, each, inner));

  const inset = INSET * (to - from);
  const isBreak = (x: number): boolean => !!axis.breaks?.some((each) => Math.abs(each - x) < inset);
  const nodes = edges.slice(1).flatMap((last, element) =>
    Array.from({ length: last - edges[element] + 1 }, (_, j) => {
      const row = edges[element] + j;
      const inward = j === 0 ? 1 : row === last ? -1 : 0;
      const x = axis.points[row];
      return { row, parity: element % 2, x: inward !== 0 && isBreak(x) ? x + inward * inset : x };
    }),
  );
  const rows = nodes.map(({ row }) => row);
  const points = Float64Array.from(nodes, ({ x }) => x);

  /** Each node's row, from the matrix of its parity. */
  const gather = (byParity: readonly FlatMatrix[]): FlatMatrix =>
    FlatMatrix.tabulate(nodes.length, byParity[0].columns, (i, j) =>
      byParity[nodes[i].parity].get(rows[i], j),
    );

  /** The sums over each point's nodes, or over those of one parity. */
  function scatter({ data, columns }: FlatMatrix, parity?: number): FlatMatrix {
    const sums = zeros(n, columns);
    for (let j = 0, at = 0; j < columns; j++) {
      for (let i = 0; i < nodes.length; i++, at++)
        if (parity === undefined || nodes[i].parity === parity) sums.data[rows[i] + j * n] += data[at];
    }
    return sums;
  }

  /** A coefficient at each node, times the node's share of its point's weight. */
  function shared({ valueAt, breaks }: Profile): Float64Array {
    const diagonals = indicators.map(
      (each) => weakProduct(axis, (x) => each(x) * valueAt(x), [...inner, ...breaks]).diagonal,
    );
    return Float64Array.from(nodes, ({ row, parity }) => diagonals[parity][row]);
  }

  const shares = shared({ valueAt: () => 1, breaks: [] });
  const rootShares = shares.map(Math.sqrt);
  const inverseRootShares = reciprocals(rootShares);
  return {
    name: 'the elements',
    axis,
    points,
    roots: shares.map((share, i) => Math.sqrt(share * weights[rows[i]])),
    values: {
      name: 'values in the elements',
      apply: (columns) => scaleRows(takeRows(columns, rows), rootShares),
    },
    slopes: {
      name: 'slopes in the elements',
      apply: (columns) => scaleRows(gather(gradients.map((each) => each.apply(columns))), inverseRootShares),
    },
    collect: { name: 'rate from the elements', apply: (rate) => scatter(scaleRows(rate, rootShares)) },
    divergence: {
      name: 'divergence from the elements',
      apply(flux) {
        const scaled = scaleRows(flux, inverseRootShares);
        const [even, odd] = divergences.map((each, parity) => each.apply(scatter(scaled, parity)));
        return even.add(odd);
      },
    },
    sample: (profile) =>
      profile.breaks.length === 0
        ? points.map((x) => profile.valueAt(x))
        : shared(profile).map((value, i) => value / shares[i]),
    averaged: (values) => scatter(scaleRows(new FlatMatrix(nodes.length, 1, values), shares)).data,
  };
}
