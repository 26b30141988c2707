import { ark436 } from '@rail/imex';
import { fourierAxis, legendreAxis } from '@rail/spectral';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ComputationError, InputError, integrate, solve, solveSteady, trainError } from '../../src/index.js';
import { axisOrder } from '../../src/train/problem/axis-order.js';

const { sin, cos, exp, sqrt, PI } = Math;
const named = (count) => Array.from({ length: count }, (_, k) => `x${k + 1}`);
const eachAxis = (names, valueOf) => Object.fromEntries(names.map((name, k) => [name, valueOf(k)]));
const identity = (x) => x;
const normal = (x) => exp((-x * x) / 2) / sqrt(2 * PI);
const point = fourierAxis({ from: -0.5, to: 0.5, n: 1 });

/** dX = (−X + 0.3·the X before it in `chain`)·dt + dW, from a standard normal density. */
function chainOf(chain, n = 24) {
  const axisNames = chain.toSorted();
  const drift = (k) => [
    { amplitude: -1, lines: { [chain[k]]: identity } },
    k > 0 ? { amplitude: 0.3, lines: { [chain[k - 1]]: identity } } : 0,
  ];
  return {
    format: 'train',
    axisNames,
    axes: axisNames.map(() => fourierAxis({ from: -6, to: 6, n })),
    initial: { lines: eachAxis(axisNames, () => normal) },
    diffusion: eachAxis(axisNames, () => 0.5),
    velocity: eachAxis(chain, drift),
  };
}

function moment(solution, first, second) {
  const marginal = solution.view([first, second]);
  const [x, y] = marginal.axes;
  const { data } = marginal.toDense();
  return data.reduce((sum, p, at) => {
    const [i, j] = [at % x.n, Math.floor(at / x.n)];
    return sum + p * x.points[i] * x.weights[i] * y.points[j] * y.weights[j];
  }, 0);
}

/** Vlasov-Poisson in `count` + `count` dimensions, with a small wave of wavenumber 1/2 along each x. */
function plasma(count, n) {
  const [xs, vs] = ['x', 'v'].map((letter) => named(count).map((name) => name.replace('x', letter)));
  const [space, speed] = [fourierAxis({ from: 0, to: 4 * PI, n: 6 }), fourierAxis({ from: -6, to: 6, n })];
  const maxwellian = eachAxis(vs, () => normal);
  const wave = (x) => cos(x / 2);
  return {
    format: 'train',
    name: 'f',
    axisNames: [...xs, ...vs],
    axes: [...xs.map(() => space), ...vs.map(() => speed)],
    initial: [
      { lines: maxwellian },
      xs.map((x) => ({ amplitude: 1e-3, lines: { ...maxwellian, [x]: wave } })),
    ],
    velocity: eachAxis(xs, (k) => ({ lines: { [vs[k]]: identity } })),
    terms: xs.map((x, k) => ({
      coefficient: -1,
      operands: [{ field: 'phi', derivative: x }, { derivative: vs[k] }],
    })),
    coupled: [
      {
        name: 'phi',
        axes: [...xs.map(() => space), ...vs.map(() => point)],
        initial: 0,
        capacity: 0,
        diffusion: eachAxis(xs, () => 1),
        source: 1,
        terms: [{ coefficient: -1, operands: [{ field: 'f', integral: vs }] }],
      },
    ],
  };
}

describe('on many axes', () => {
  test('a shuffled chain has the covariance of its SDE, under the names that it was given', () => {
    const { solution, warnings } = solve(chainOf(['c', 'a', 'd', 'b']), { end: 0.5, step: { rtol: 1e-3 } });
    // The first two of the chain: C′ = −2C + 0.3·V, with V = (1 + e^(−2t))/2.
    expect(moment(solution, 'a', 'c')).toBeCloseTo(0.075 * (1 - exp(-1)) + 0.075 * exp(-1), 3);
    expect(solution.integral()).toBeCloseTo(1, 3);
    expect(solution.order.map((index) => solution.axisNames[index]).join('')).toMatch(/^(cadb|bdac)$/);
    expect(warnings).toEqual([]);
  });

  test('any shuffle of a chain is put back in line', () => {
    fc.assert(
      fc.property(fc.shuffledSubarray(named(24), { minLength: 3 }), (chain) => {
        const problem = chainOf(chain, 4);
        const ordered = axisOrder(problem).map((index) => problem.axisNames[index]);
        expect([chain, chain.toReversed()]).toContainEqual(ordered);
      }),
      { numRuns: 20 },
    );
  });

  test('heat in 64 dimensions decays as it should, however small it is', () => {
    const amplitude = 1e-200;
    const axisNames = named(64);
    const lines = eachAxis(axisNames, () => sin);
    const axis = fourierAxis({ from: 0, to: 2 * PI, n: 8 });
    const problem = {
      format: 'train',
      axisNames,
      axes: axisNames.map(() => axis),
      initial: { amplitude, lines },
      diffusion: eachAxis(axisNames, () => 0.01),
    };
    const { solution } = solve(problem, { end: 0.5, step: { steps: 2 }, implicit: 'all' });
    const exact = { amplitude: amplitude * exp(-0.32), lines };
    expect(trainError(solution, exact, 0.5)).toBeLessThan(1e-4 * solution.l2Norm());
  });

  test('a steady state with a conductivity in all five axes is found', () => {
    const axisNames = named(5);
    const total = (x) => x.reduce((sum, each) => sum + each);
    const shape = (at) => ({ shapes: [{ axes: axisNames, at }] });
    // With k = 1 + s for the sum s of the coordinates, log(1 + s) has a uniform flux.
    const [k, exact] = [shape((x) => 1 + total(x)), shape((x) => Math.log(1 + total(x)))];
    const { solution } = solveSteady({
      format: 'train',
      axisNames,
      axes: axisNames.map(() => legendreAxis({ from: 0.5, to: 1, n: 6, walls: 'dirichlet' })),
      initial: 0,
      terms: axisNames.map((axis) => ({
        divergence: axis,
        coefficient: k,
        operands: [{ derivative: axis }],
      })),
      boundary: eachAxis(axisNames, () => ({ lower: exact, upper: exact })),
    });
    expect(trainError(solution, exact, 0)).toBeLessThan(2e-5 * solution.l2Norm());
  });
});

test.each([4, 11])('the steady density of a chain of %s axes is solved for directly', (length) => {
  const { solution, steps, warnings } = solveSteady(chainOf(named(length), 32), { rtol: 1e-3 });
  expect([steps, warnings]).toEqual([2, []]);
  // From the Lyapunov equation.
  expect(moment(solution, 'x1', 'x2')).toBeCloseTo(0.3 / 4, 3);
  expect(moment(solution, 'x1', 'x3')).toBeCloseTo(0.3 ** 2 / 8, 3);
});

test('a steady state that only a flow reaches is found by waiting', () => {
  const axis = legendreAxis({ from: 0, to: 1, n: 9, walls: 'open' });
  const { solution, isSteady, warnings } = solveSteady(
    {
      format: 'train',
      axisNames: ['x1', 'x2'],
      axes: [axis, axis],
      initial: 0,
      velocity: { x1: 1 },
      reactionRate: -1,
      boundary: { x1: { lower: { lines: { x2: cos } } } },
    },
    { rtol: 1e-3 },
  );
  expect(solution.at(0.7, 0.4)).toBeCloseTo(exp(-0.7) * cos(0.4), 4);
  expect([isSteady, warnings]).toEqual([true, []]);
});

describe('Vlasov-Poisson', () => {
  test('has the Landau damping rate at k = 0.5', () => {
    const history = [];
    for (const { time, fields } of integrate(plasma(1, 48), {
      end: 20,
      step: { dt: 0.25 },
      scheme: ark436,
      tolerance: 1e-9,
    }))
      history.push([time, Math.log(fields.phi.l2Norm())]);
    // The top of the parabola through each peak and its neighbours. The first peak still holds faster modes.
    const peaks = history.slice(1, -1).flatMap(([time, top], i) => {
      const [before, after] = [history[i][1], history[i + 2][1]];
      if (top < before || top < after || time < 4) return [];
      const shift = (after - before) / (2 * (2 * top - before - after));
      return [[time + 0.25 * shift, top + ((after - before) * shift) / 4]];
    });
    const [meanTime, meanLog] = [0, 1].map(
      (k) => peaks.reduce((sum, peak) => sum + peak[k], 0) / peaks.length,
    );
    const sumOf = (term) => peaks.reduce((sum, [time, log]) => sum + term(time - meanTime, log - meanLog), 0);
    const rate = sumOf((time, log) => time * log) / sumOf((time) => time * time);
    expect(peaks.length).toBeGreaterThan(5);
    expect(Math.abs(rate / -0.1534 - 1)).toBeLessThan(0.01);
  });

  test('takes no more steps on a finer grid, whose short waves hold nothing', () => {
    const stepsWith = (points) => {
      const problem = plasma(1, 24);
      const fine = ({ axes }) => axes.with(0, fourierAxis({ from: 0, to: 4 * PI, n: points }));
      const coupled = problem.coupled.map((phi) => ({ ...phi, axes: fine(phi) }));
      const { steps, rejectedSteps } = solve(
        { ...problem, axes: fine(problem), coupled },
        { end: 4, step: { rtol: 1e-5 } },
      );
      return steps + rejectedSteps;
    };
    expect(stepsWith(64)).toBeLessThan(1.5 * stepsWith(8));
  });

  test('keeps its mass to rounding under a loose tolerance, if asked to', () => {
    const drift = (conserve) => {
      const masses = Array.from(
        integrate(plasma(2, 12), { end: 1, step: { steps: 5 }, tolerance: 3e-4, conserve }),
        ({ solution }) => solution.integral(),
      );
      return Math.max(...masses.map((mass) => Math.abs(mass / masses[0] - 1)));
    };
    expect(drift('mass')).toBeLessThan(1e-14);
    expect(drift('none')).toBeGreaterThan(1e-10);
  });
});

describe('a run on a train', () => {
  const bitsOf = ({ fields }) =>
    Object.values(fields).flatMap(({ train }) => train.cores.map(({ data }) => [...data]));

  test.each([
    ['implicit', chainOf(named(4), 12), { end: 0.3, step: { rtol: 1e-2 }, conserve: 'mass' }],
    ['split', plasma(2, 12), { end: 1, step: { rtol: 1e-3 } }],
  ])('resumes with the same bits in %s steps', (_, problem, options) => {
    const steps = [...integrate(problem, options)];
    expect(steps.length).toBeGreaterThan(3);
    expect(bitsOf(solve(problem, { ...options, resume: steps[2].state }))).toEqual(bitsOf(steps.at(-1)));
  });

  test('stops at its cap with the name of the bond, after its last good step', () => {
    const steps = [];
    const run = () => {
      for (const step of integrate(chainOf(named(4), 16), { end: 2, maxRank: 3, step: { rtol: 1e-2 } }))
        steps.push(step);
    };
    expect(run).toThrow(/The bond between x\d and x\d has grown to rank 4, above the cap of 3/);
    expect(Math.max(...steps.at(-1).rank)).toBeLessThanOrEqual(3);
    expect(steps.at(-1).time).toBeGreaterThan(0);
  });

  test('lands on a short pulse that nobody announced', () => {
    const problem = {
      ...chainOf(named(4), 4),
      velocity: {},
      initial: 0,
      source: { amplitude: (t) => (t > 0.3 && t < 0.31 ? 100 : 0) },
    };
    expect(solve(problem, { end: 1 }).solution.at(0, 0, 0, 0)).toBeCloseTo(1, 4);
  });

  test('warns of a grid that is too coarse, and refuses a source that a closed box cannot hold', () => {
    expect(solve(chainOf(named(4), 8), { end: 0.01 }).warnings.join()).toMatch(
      /does not resolve the solution along x4/,
    );
    const closed = {
      ...chainOf(named(4), 8),
      velocity: {},
      source: { lines: eachAxis(named(4), () => normal) },
    };
    expect(() => solveSteady(closed)).toThrow(ComputationError);
    expect(() => solveSteady(closed)).toThrow(/no steady state: the sources/);
  });

  test.each([
    [{ axisNames: ['x1', 'x1', 'x2', 'x3'] }, /give each a string of its own/],
    [{ velocity: { y: 1 } }, /y/],
    [{ initial: { lines: { x9: sin } } }, /Unknown axis "x9" in The initial state/],
    [{ source: { lines: { x2: (x) => 1 / (x - x) } } }, /The source is .* at x2 = /],
    [{ terms: [{ operands: [{ field: 'v' }] }] }, /Unknown field "v"/],
    [{ capacity: { lines: { x1: identity } } }, /capacity of u falls to -/],
    [{ order: ['x1', 'x2'] }, /name each of x1, x2, x3, x4 once/],
  ])('refuses %j', (change, message) => {
    const run = () => solve({ ...chainOf(named(4), 6), ...change }, { end: 0.1 });
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
