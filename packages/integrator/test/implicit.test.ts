import { ark436, imex111, imex222, sbdf2 } from '@rail/imex';
import { lomac } from '@rail/lomac';
import {
  derivativeMatrix,
  diffusionMatrix,
  finiteDifferenceAxis,
  fourierAxis,
  legendreAxis,
} from '@rail/spectral';
import fc from 'fast-check';
import { Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, test, vi } from 'vitest';
import { ComputationError, quadraticFlux, separable } from '../src/index.js';
import { ImplicitChoice } from '../src/time/implicit-choice.js';
import { integrate, solve } from './compressed.js';
import { relativeDistance } from './dense.js';
import { MOVING, walledProblem, WALLS } from './manufactured.js';
import { fittedOrder, massOf, periodicBox, relativeError } from './support.js';

const { sin, cos, exp, PI } = Math;
const NAMES = ['x', 'y', 'z'];
const power = (min, max) => fc.double({ min, max, noNaN: true }).map((log) => 10 ** log);
const KINDS = [
  (n) => fourierAxis({ from: -PI, to: PI, n }),
  (n) => legendreAxis({ from: -PI, to: PI, n: n + 2, walls: 'dirichlet' }),
  (n) => finiteDifferenceAxis({ from: -PI, to: PI, n: n + 2, walls: 'dirichlet' }),
];
const box = fc
  .tuple(
    fc.constantFrom([22, 17, 1], [1, 80, 4], [8, 7, 6], [200, 1, 1]),
    fc.array(fc.nat(2), { minLength: 3, maxLength: 3 }),
  )
  .map(([sizes, kinds]) => sizes.map((n, mode) => KINDS[n > 1 ? kinds[mode] : 0](n)));

/** A positive line function that varies by this factor. */
const line = (contrast) =>
  fc.double({ min: 0, max: 6, noNaN: true }).map((phase) => (x) => contrast ** ((cos(x + phase) - 1) / 2));
const lines = fc.constantFrom(2, 30).chain((contrast) => fc.tuple(line(contrast), line(contrast), line(1.1)));
const term = fc.record({
  kind: fc.constantFrom('diffusion', 'velocity', 'decay'),
  mode: fc.nat(2),
  size: power(-1, 1),
  lines,
});
const fieldOf = (size, [x, y, z]) => separable(size, { x, y, z });

function problemOf(axes, terms) {
  const of = (kind) =>
    terms.filter((term) => term.kind === kind && (kind === 'decay' || axes[term.mode].n > 1));
  return {
    axes,
    initial: (x, y, z) => exp(sin(x) + cos(y - z)),
    diffusion: 0.01,
    velocity: [0, 1, 2].map((mode) =>
      of('velocity').flatMap((term) => (term.mode === mode ? fieldOf(term.size, term.lines) : [])),
    ),
    reactionRate: of('decay').map(({ size, lines }) => fieldOf(-size, lines)),
    terms: of('diffusion').map(({ mode, size, lines }) => ({
      divergence: NAMES[mode],
      coefficient: fieldOf(size, lines),
      operands: [{ derivative: NAMES[mode] }],
    })),
  };
}

const inner = (axis) => Array.from(axis.points.keys()).slice(...(axis.walls ? [1, -1] : []));
const innerValues = ({ solution }) => solution.subgrid(solution.axes.map(inner)).data;

/** The operator as one matrix on the inner points. */
function denseOperator(axes, terms) {
  const diagonal = (axis, f) => Matrix.diag(inner(axis).map((i) => f(axis.points[i])));
  const product = ([x, y, z]) => z.kroneckerProduct(y).kroneckerProduct(x);
  const background = [0, 1, 2].map((mode) => ({
    kind: 'diffusion',
    mode,
    size: 0.01,
    lines: [() => 1, () => 1, () => 1],
  }));
  const matrices = [...background, ...terms].map(({ kind, mode, size, lines }) => {
    const factors = axes.map((axis, each) => diagonal(axis, lines[each]));
    const axis = axes[mode];
    if (kind === 'diffusion') factors[mode] = new Matrix(diffusionMatrix(axis, lines[mode]));
    if (kind === 'velocity')
      factors[mode] = new Matrix(derivativeMatrix(axis))
        .selection(inner(axis), inner(axis))
        .mmul(factors[mode]);
    return product(factors).mul(kind === 'diffusion' ? size : -size);
  });
  return matrices.reduce((sum, matrix) => sum.add(matrix));
}

describe('on random operators, whose coefficients vary up to 1000-fold', () => {
  const terms = fc.array(term, { minLength: 1, maxLength: 3 });

  test('a stage agrees with a dense solve', () => {
    fc.assert(
      fc.property(box, terms, power(-2, 0), (axes, terms, dt) => {
        const options = { end: dt, step: { steps: 1 }, scheme: imex111, implicit: 'all', tolerance: 1e-5 };
        const [before, after] = [...integrate(problemOf(axes, terms), options)].map(innerValues);
        const system = Matrix.eye(before.length).sub(denseOperator(axes, terms).mul(dt));
        expect(
          relativeDistance(after, solveDense(system, Matrix.columnVector([...before])).to1DArray()),
        ).toBeLessThan(2e-5);
      }),
      { numRuns: 12, endOnFailure: true },
    );
  });

  test('a dissipative one never raises the norm, at any step size', () => {
    fc.assert(
      fc.property(
        box,
        terms,
        power(-4, 5),
        power(-6, -2),
        fc.constantFrom(imex111, undefined),
        (axes, terms, dt, tolerance, scheme) => {
          // A velocity that is constant along its own axis is skew.
          const skew = terms.map((term) =>
            term.kind === 'velocity' ? { ...term, lines: term.lines.with(term.mode, () => 1) } : term,
          );
          const options = { end: 2 * dt, step: { steps: 2 }, scheme, implicit: 'all', tolerance };
          const norms = [...integrate(problemOf(axes, skew), options)].map((step) => step.norm);
          norms.slice(1).forEach((norm, i) => expect(norm).toBeLessThanOrEqual(norms[i] * (1 + 1e-13)));
        },
      ),
      { numRuns: 15, endOnFailure: true },
    );
  });

  test('a resumed run repeats the same bits', () => {
    const bits = ({ solution, state }) => [
      solution.core.data,
      solution.factors.map((f) => f.data),
      state.numbers,
    ];
    fc.assert(
      fc.property(box, terms, fc.boolean(), fc.nat(), (axes, terms, reacts, stop) => {
        const problem = { ...problemOf(axes, terms), reaction: reacts ? (u) => -50 * u ** 3 : undefined };
        const options = { end: 0.1, step: { rtol: 1e-2 } };
        const steps = [...integrate(problem, options)];
        expect(bits(solve(problem, { ...options, resume: steps[stop % steps.length].state }))).toEqual(
          bits(steps.at(-1)),
        );
      }),
      { numRuns: 4, endOnFailure: true },
    );
  });
});

const turning = (n, d = 1 / 12) => ({
  axes: periodicBox([n, n, 1], 2 * PI),
  initial: separable(1, { x: (x) => exp(-x * x), y: (y) => exp(-4 * y * y) }),
  diffusion: d,
  velocity: [separable(-2, { y: (y) => y }), separable(2, { x: (x) => x }), 0],
  exact(x, y, _, t) {
    const [wide, narrow] = [1 + 4 * d * t, 1 + 16 * d * t];
    const [along, across] = [cos(2 * t) * x + sin(2 * t) * y, cos(2 * t) * y - sin(2 * t) * x];
    return exp(-(along ** 2) / wide - (4 * across ** 2) / narrow) / Math.sqrt(wide * narrow);
  },
});

test('the number of fully implicit steps does not depend on the grid, and "auto" finds them', () => {
  const [coarse, fine] = [
    solve(turning(64), { end: 0.4, implicit: 'all' }),
    solve(turning(1024), { end: 0.4 }),
  ];
  expect(fine.steps).toBeLessThanOrEqual(coarse.steps + 5);
  expect(fine.implicitSteps).toBeGreaterThan(fine.steps / 2);
  for (const result of [coarse, fine]) expect(relativeError(result, turning(1).exact)).toBeLessThan(1e-4);
});

test.each([160, 256])(
  'without diffusion, "auto" leaves split steps before their noise lifts the rank: n = %s',
  (n) => {
    const problem = turning(n, 0);
    const [auto, all] = ['auto', 'all'].map((implicit) => {
      const counted = vi.spyOn(ImplicitChoice.prototype, 'record');
      const result = solve(problem, { end: 0.9, implicit });
      const work = counted.mock.calls.reduce((sum, [, each]) => sum + each, 0);
      counted.mockRestore();
      return { ...result, work };
    });
    expect(Math.max(...auto.maxRank)).toBeLessThanOrEqual(1.5 * Math.max(...all.maxRank));
    expect(auto.work).toBeLessThan(1.5 * all.work);
    expect(relativeError(auto, problem.exact)).toBeLessThan(1e-4);
  },
);

test('a run that changes its kind of step resumes to the same bits on both sides of each change', () => {
  const [problem, options] = [turning(160, 0), { end: 0.56 }];
  const steps = [...integrate(problem, options)];
  const kinds = steps.slice(1).map(({ implicitSteps }, k) => implicitSteps - steps[k].implicitSteps);
  const changes = [...kinds.keys()].filter((k) => k > 0 && kinds[k] !== kinds[k - 1]);
  expect(changes.length).toBeGreaterThan(0);
  for (const k of changes.flatMap((k) => [k, k + 1]))
    expect(solve(problem, { ...options, resume: steps[k].state }).state).toEqual(steps.at(-1).state);
});

test('a named scheme and fixed steps stay split', () => {
  for (const options of [{ scheme: ark436 }, { step: { steps: 40 } }])
    expect(solve(turning(256), { end: 0.1, ...options }).implicitSteps).toBe(0);
});

test.each([
  ['sdirk4', undefined, 4],
  ['imex222', imex222, 2],
  ['ark436', ark436, 4],
  ['sbdf2', sbdf2, 2],
])(
  'fully implicit steps of %s have their order, with a velocity and a rate that depend on time',
  (_, scheme, order) => {
    const problem = {
      axes: periodicBox([8, 8, 1]),
      initial: (x, y) => sin(x + y),
      diffusion: 0.25,
      velocity: [separable((t) => 1 + t), 1, 0],
      reactionRate: separable(cos),
    };
    const exact = (x, y, _, t) => exp(sin(t) - t / 2) * sin(x + y - 2 * t - (t * t) / 2);
    const errorAt = (steps) =>
      relativeError(
        solve(problem, { end: 1, step: { steps }, scheme, implicit: 'all', tolerance: 1e-12 }),
        exact,
      );
    expect(fittedOrder([16, 32], errorAt)).toBeCloseTo(order, 0);
  },
);

test.each(Object.entries(WALLS))(
  'fully implicit steps meet rtol between %s walls with moving data',
  (_, walls) => {
    const problem = walledProblem((options) => legendreAxis({ ...options, n: 10 }), walls, MOVING);
    expect(relativeError(solve(problem, { end: 0.5, implicit: 'all' }), problem.exact)).toBeLessThan(1e-4);
  },
);

test('LoMaC keeps the mass of fully implicit steps to rounding', () => {
  const [first, ...steps] = integrate(turning(48), {
    end: 0.3,
    implicit: 'all',
    truncation: lomac({ conserve: 'mass' }),
  });
  expect(massOf(steps.at(-1).solution) / massOf(first.solution)).toBeCloseTo(1, 13);
});

describe('accuracy sets the step of', () => {
  test('a stiff linear reaction', () => {
    const [k, t] = [1e5, 1];
    const problem = {
      axes: periodicBox([16, 1, 1]),
      initial: 0,
      diffusion: 1,
      reactionRate: -k,
      source: separable((t) => k * cos(t), { x: cos }),
    };
    const result = solve(problem, { end: t });
    expect(result.steps).toBeLessThan(200);
    expect(result.solution.at(0, 0, 0)).toBeCloseTo(
      (k * ((k + 1) * cos(t) + sin(t))) / ((k + 1) ** 2 + 1),
      4,
    );
  });

  test('a stiff nonlinear reaction', () => {
    const exact = (x, y, _, t) => 2 + sin(x - t) * cos(y);
    const reaction = (u, x, y, z, t) =>
      1e6 * (exact(x, y, z, t) ** 3 - u ** 3) - cos(x - t) * cos(y) + 2 * sin(x - t) * cos(y);
    const result = solve(
      { axes: periodicBox([16, 16, 1]), initial: exact, diffusion: 1, reaction },
      { end: 1 },
    );
    expect(result.steps).toBeLessThan(60);
    expect(relativeError(result, exact)).toBeLessThan(1e-4);
  });

  test('a strong nonlinear flux', () => {
    // A standing viscous shock, from a start that is too wide.
    const axes = [legendreAxis({ from: -1, to: 1, n: 96, walls: 'dirichlet' }), ...periodicBox([1, 1])];
    const exact = (x) => -Math.tanh(x / 0.2);
    const problem = {
      axes,
      initial: (x) => exact(1) * x,
      diffusion: 0.1,
      flux: [quadraticFlux(0.5), 0, 0],
      boundary: { x: { lower: exact, upper: exact } },
    };
    const result = solve(problem, { end: 200 });
    expect(result.steps).toBeLessThan(100);
    expect(relativeError(result, exact)).toBeLessThan(1e-4);
  });
});

test('a stiff reaction that fades within a step does not freeze the solution', () => {
  const reaction = (u, x, y, z, t) =>
    1e-4 - 1e9 * exp(-100 * t) * (u - 1) ** 3 - 1e9 * exp(-100 * t) * (u - 1);
  const problem = { axes: periodicBox([4, 1, 1]), initial: 1, reaction, switchTimes: [] };
  const [long, short] = [1, 200].map(
    (steps) => solve(problem, { end: 1, step: { steps }, implicit: 'all' }).solution.at(0, 0, 0) - 1,
  );
  expect(long).toBeGreaterThan(short / 2);
});

test('a solve that cannot converge throws', () => {
  // u = 1 + u² has no real root.
  const problem = { axes: periodicBox([8, 1, 1]), initial: 1, reaction: (u) => u * u };
  expect(() => solve(problem, { end: 1, step: { steps: 1 }, scheme: imex111, implicit: 'all' })).toThrow(
    ComputationError,
  );
  // The stage's matrix is zero.
  const singular = {
    axes: periodicBox([8, 8, 8]),
    initial: (x, y, z) => exp(sin(x + y + z)),
    reactionRate: 1,
  };
  expect(() => solve(singular, { end: 1, step: { steps: 1 }, scheme: imex111, implicit: 'all' })).toThrow(
    ComputationError,
  );
});

test.each([
  [{ implicit: 'some' }, 'use auto, diffusion or all'],
  [{ implicit: 'auto', step: { steps: 3 } }, 'give rtol'],
  [{ implicit: 'all', method: 'paper' }, 'only the diffusion'],
])('%o is refused', (options, message) => {
  expect(() => solve(turning(8), { end: 1, ...options })).toThrow(message);
});
