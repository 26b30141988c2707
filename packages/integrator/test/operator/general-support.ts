import { FlatMatrix } from '@rail/linalg';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { multilinear, truncateBlock } from '@rail/tensor/internal';
import { GeneralTerms } from '../../src/operator/general/general-terms.js';
import { termsOf } from '../../src/operator/kronecker.js';
import { requireSystem } from '../../src/problem/check-terms.js';
import { Grid } from '../../src/space/grid.js';
import { RankCap } from '../../src/space/rank-cap.js';

export const single = fourierAxis({ from: 0, to: 2, n: 1 });
export const cap = new RankCap([64, 64, 64], 1);
export const accuracy = { budget: 0, tolerance: 1e-12, cap };

const walled = (n, more) => ({ from: 0, to: 1, n, walls: 'no-flux', ...more });

/** Each kind of axis on (0, 1). */
export const KINDS = {
  fourier: (n) => fourierAxis({ from: 0, to: 1, n }),
  legendre: (n, more = {}) => legendreAxis(walled(n, more)),
  elements: (n, more = {}) => legendreAxis(walled(n, { breaks: [0.4], ...more })),
  fd2: (n, more = {}) => finiteDifferenceAxis(walled(n, more)),
  fd4: (n, more = {}) => finiteDifferenceAxis(walled(n, { order: 4, ...more })),
};

/** The terms of the first problem, checked, with the grids of all. */
export function setUp(...problems) {
  const [first, ...coupled] = problems.map((problem) => ({ initial: 0, ...problem }));
  requireSystem({ ...first, coupled });
  const fields = [first, ...coupled].map((problem) => ({
    name: problem.name ?? 'u',
    problem,
    grid: new Grid(problem.axes),
  }));
  const group = new GeneralTerms(fields, 0, { tolerance: 1e-12, maxRank: 100 });
  return { group, grid: fields[0].grid, grids: fields.map(({ grid }) => grid) };
}

/** A function's weighted values, as a flat array. */
export function weighted({ points, roots }, f) {
  const data = [];
  points[2].forEach((z, k) =>
    points[1].forEach((y, j) =>
      points[0].forEach((x, i) => data.push(f(x, y, z) * roots[0][i] * roots[1][j] * roots[2][k])),
    ),
  );
  return Float64Array.from(data);
}

export const tensorOf = (grid, f) =>
  truncateBlock({ shape: grid.axes.map(({ n }) => n), data: weighted(grid, f) }, 1e-15);

export const norm = (values) => Math.sqrt(dot(values, values));
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const distance = (a, b) => norm(a.map((value, i) => value - b[i])) / norm(b);

/** The sum of some products, as a flat array. */
export function dense(grid, products) {
  const sum = weighted(grid, () => 0);
  for (const { operator, tensor } of products) {
    for (const { core, factors, weight } of termsOf({ linear: operator, others: [] }, tensor))
      multilinear(core, factors).data.forEach((value, i) => (sum[i] += weight * value));
  }
  return sum;
}

export const applied = (couplings, tensors) =>
  couplings.map(({ from, operator }) => ({ operator, tensor: tensors[from] }));

/** All terms' weighted values, for fields that are given as functions. */
export function rateOf({ group, grid, grids }, functions, time = 0) {
  const tensors = functions.map((f, i) => tensorOf(grids[i], f));
  return dense(grid, [
    ...applied(group.linear(time), tensors),
    ...group.nonlinear(tensors, time, accuracy),
    ...group.sources(time),
  ]);
}

/** The matrix of an operator along x, where the other axes are single points. */
export function matrixAlongX(operator, n) {
  const unit = FlatMatrix.tabulate(n, n, (i, j) => (i === j ? 1 : 0));
  return operator.reduce(
    (sum, { weight, factors }) => sum.add((factors[0]?.apply(unit) ?? unit).clone().mul(weight)),
    new FlatMatrix(n, n),
  );
}
