// A full-grid IMEX solver for periodic boxes that shares no numerics with the packages: the tests' oracle.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

function tabulate(n, entry) {
  return new Matrix(Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j))));
}

/** The collocation matrix of the first or second derivative, as a sum over the Fourier modes. */
export function collocation({ from, to, n }, order) {
  return tabulate(n, (i, j) => {
    let sum = 0;
    for (let mode = 1; 2 * mode <= n; mode++) {
      const k = (2 * Math.PI * mode) / (to - from);
      const angle = (2 * Math.PI * mode * (i - j)) / n;
      const count = 2 * mode === n ? order - 1 : 2;
      sum -= count * (order === 1 ? k * Math.sin(angle) : k * k * Math.cos(angle));
    }
    return sum / n;
  });
}

export function alongAxis(shape, mode, matrix, u) {
  const n = shape[mode];
  const stride = [1, shape[0], shape[0] * shape[1]][mode];
  const rows = matrix.to2DArray();
  return u.map((_, at) => {
    const i = Math.floor(at / stride) % n;
    let sum = 0;
    for (let j = 0; j < n; j++) sum += rows[i][j] * u[at + (j - i) * stride];
    return sum;
  });
}

export function onGrid(axes, f) {
  const [x, y, z] = axes.map((axis) => Array.from(axis.points));
  return Float64Array.from(z.flatMap((c) => y.flatMap((b) => x.map((a) => f(a, b, c)))));
}

export function relativeDistance(actual, expected) {
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return norm(actual.map((value, i) => value - expected[i])) / norm(expected);
}

const combine = (terms) => terms[0][1].map((_, i) => terms.reduce((sum, [w, u]) => sum + w * u[i], 0));

/** Fields are plain functions of (x, y, z, t), and diffusion is three constants. */
export function denseSolve(problem, { scheme, steps, end }) {
  const { axes, initial, diffusion, velocity = [], flux = [], source, reaction } = problem;
  const shape = axes.map((axis) => axis.n);
  const first = axes.map((axis) => collocation(axis, 1));
  const second = axes.map((axis, mode) => collocation(axis, 2).mul(diffusion[mode]));
  const eigen = second.map((matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true }));
  const at = (field, t) => onGrid(axes, (x, y, z) => (field ? field(x, y, z, t) : 0));
  const places = [0, 1, 2].map((mode) => onGrid(axes, (...place) => place[mode]));
  const [ex, ey, ez] = eigen.map((each) => ({ points: each.realEigenvalues }));
  const rates = onGrid([ex, ey, ez], (a, b, c) => a + b + c);
  const transform = (u, pick) => eigen.reduce((v, each, m) => alongAxis(shape, m, pick(each), v), u);

  const solve = (gamma, rhs) =>
    transform(
      transform(rhs, (each) => each.eigenvectorMatrix.transpose()).map((v, i) => v / (1 - gamma * rates[i])),
      (each) => each.eigenvectorMatrix,
    );
  const implicitSlope = (u, t) =>
    combine([[1, at(source, t)], ...second.map((matrix, m) => [1, alongAxis(shape, m, matrix, u)])]);
  const explicitSlope = (u, t) =>
    combine([
      [1, u.map((value, i) => reaction?.(value, places[0][i], places[1][i], places[2][i], t) ?? 0)],
      ...first.map((matrix, m) => {
        const carried = at(velocity[m], t).map((a, i) => a * u[i] + (flux[m] ? flux[m](u[i]) : 0));
        return [-1, alongAxis(shape, m, matrix, carried)];
      }),
    ]);

  const { implicit, explicit } = scheme;
  const h = end / steps;
  let u = at(initial, 0);
  for (let step = 0; step < steps; step++) {
    const slopes = [];
    const advanced = (a, b) =>
      combine([
        [1, u],
        ...slopes.flatMap(([i, e], k) => [
          [h * a[k], i],
          [h * b[k], e],
        ]),
      ]);
    implicit.a.forEach((row, k) => {
      const [time, gamma] = [h * (step + implicit.c[k]), h * row[k]];
      const stage = solve(
        gamma,
        combine([
          [1, advanced(row, explicit.a[k])],
          [gamma, at(source, time)],
        ]),
      );
      slopes.push([implicitSlope(stage, time), explicitSlope(stage, h * (step + explicit.c[k]))]);
    });
    u = advanced(implicit.b, explicit.b);
  }
  return u;
}
