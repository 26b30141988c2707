// Data files and problems that name them, all in memory.
import { errorNorms, solve } from '@rail/integrator';
import { prepareRun, readProblemFile } from '../../src/index.js';

export const linspace = (from, to, n) =>
  Array.from({ length: n }, (_, j) => from + (j * (to - from)) / (n - 1));

/** What numpy.save writes for f on the product of some coordinates, in C order. */
export function npy(axes, f) {
  const points = axes.reduce((heads, axis) => heads.flatMap((head) => axis.map((x) => [...head, x])), [[]]);
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${axes.map(({ length }) => `${length},`).join('')}), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(Float64Array.from(points, (point) => f(...point)).buffer),
  ]);
}

export const csv = (header, rows) => [header, ...rows].join('\n');

export function prepareWith(files, text, overrides?) {
  const readFile = (path) => Buffer.from(files[path]);
  return prepareRun(readProblemFile(text, { name: 'p.toml', readFile }), overrides);
}

export function solveWith(files, text, overrides?) {
  const { problem, options } = prepareWith(files, text, overrides);
  const result = solve(problem, options);
  return {
    ...result,
    problem,
    error: problem.exact && errorNorms(result.solution, problem.exact, result.time).linf,
  };
}

/** The largest gap between some data, as the initial state on a box, and a formula. */
export function gapOf(
  files,
  data,
  exact,
  box = 'x = [0, 1]\ny = [0, 2]\nn = [21, 24]',
  walls = 'x = "no-flux"\ny = "no-flux"',
) {
  const text = `[domain]\n${box}\n[boundary]\n${walls}\n[equation]\ninitial = ${data}\nexact = "${exact}"\n[time]\nend = 0\nsteps = 1\n[truncation]\ntolerance = 1e-12`;
  return solveWith(files, text).error;
}

export function massOf({ solution, problem }) {
  const [x, y, z] = problem.axes;
  let mass = 0;
  x.weights.forEach((a, i) =>
    y.weights.forEach((b, j) => z.weights.forEach((c, k) => (mass += a * b * c * solution.get(i, j, k)))),
  );
  return mass;
}
