import { imex222, imex443, sbdf2 } from '@rail/imex';
import { lomac } from '@rail/lomac';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { integrate, quadraticFlux, separable, solve } from '../src/index.js';
import { FieldStep } from '../src/stage/field-step.js';
import { GridStages } from '../src/stage/full/grid-stages.js';
import { ImplicitGridStages } from '../src/stage/full/implicit-grid-stages.js';
import { relativeDistance } from './dense.js';
import { MOVING, walledProblem, WALLS } from './manufactured.js';
import { massOf, periodicBox, relativeError } from './support.js';

const { cos, exp, sin, PI } = Math;
const [point] = periodicBox([1]);
const valuesOf = (solution) => solution.toDense().data;

afterEach(() => void vi.restoreAllMocks());

/** A run, and how many of its stages were solved on the full grid, and how many results were cut in Tucker form. */
function watched(problem, options) {
  const [onGrid, compressed] = [
    vi.spyOn(GridStages.prototype, 'solve'),
    vi.spyOn(FieldStep.prototype, 'truncate'),
  ];
  const result = solve(problem, options);
  return { result, onGrid: onGrid.mock.calls.length, compressed: compressed.mock.calls.length };
}

function onGrid(problem, options) {
  const { result, compressed } = watched(problem, { ...options, fullGrid: true });
  // The fields without a time derivative get their initial values in Tucker form.
  expect(compressed).toBeLessThanOrEqual(problem.coupled?.some(({ capacity }) => capacity === 0) ? 2 : 0);
  return result;
}

describe('steps on the full grid agree with compressed ones', () => {
  const walled = (n, walls, more) => legendreAxis({ from: 0, to: 1, n, walls, ...more });
  const bump = (x, y) => 1 + exp(-4 * (x - 0.4) ** 2 - 3 * y * y + x * y) / 2;
  const [x, v] = [fourierAxis({ from: 0, to: 4 * PI, n: 12 }), fourierAxis({ from: -6, to: 6, n: 20 })];
  const plane = periodicBox([12, 10, 1]);
  const KINDS = {
    'moving walls of all kinds': walledProblem(
      (each) => legendreAxis({ ...each, n: 7 }),
      WALLS.mixed,
      MOVING,
    ),
    'a long axis of differences': {
      axes: [plane[1], finiteDifferenceAxis({ from: 0, to: 1, n: 140, walls: 'dirichlet' }), point],
      initial: (x, y) => (2 + sin(x)) * sin(PI * y),
      diffusion: [0.3, (y, t) => 0.1 + y * t, 0],
      velocity: [(x, y, z, t) => y * cos(x + t), 0, 0],
    },
    'a radius, with a jump in the diffusion': {
      axes: [walled(14, 'no-flux', { geometry: 'cylindrical', breaks: [0.5] }), point, walled(7, 'neumann')],
      initial: (r, _, z) => cos(PI * r) * cos(PI * z) + 2,
      diffusion: [(r) => (r < 0.5 ? 0.1 : 1), 0, 0.2],
      reaction: (u, r) => r * u * (1 - u),
    },
    'a flow and a flux through open walls': {
      axes: [walled(9, 'open'), walled(8, 'open'), point],
      initial: bump,
      diffusion: 0.05,
      velocity: [(x, y) => y - 0.3, 0.5, 0],
      flux: [0, quadraticFlux(0.2), 0],
      boundary: { x: { lower: 1, upper: 1.2 }, y: { lower: 1.1 } },
    },
    'a line of prime length': {
      axes: periodicBox([37, 1, 1]),
      initial: (x) => sin(x),
      diffusion: [(x) => 0.2 + cos(x) / 10, 0, 0],
      flux: [(u) => u ** 3 / 3, 0, 0],
    },
    'a conductivity in u, a capacity and a radiating wall': {
      axes: [walled(9, ['no-flux', 'dirichlet']), plane[1], point],
      initial: (x, y) => (1 - x) * (1 + cos(y) / 2),
      capacity: (x, y) => 2 + x * cos(y),
      terms: [
        ...['x', 'y'].map((axis) => ({
          divergence: axis,
          operands: [{}, { derivative: axis }],
          apply: ([u, slope]) => ((1 + u * u) * slope) / 4,
        })),
        { wall: { axis: 'x', side: 'lower' }, operands: [{}], apply: ([u]) => -(u ** 4) },
        { divergence: 'x', coefficient: 0.05, operands: [{ derivative: 'y' }] },
      ],
    },
    'two species that react': {
      axes: plane,
      initial: (x, y) => 1 + cos(x) * cos(y) ** 2,
      diffusion: 0.1,
      terms: [{ operands: [{}, { field: 'v' }], apply: ([u, v]) => 1 - 4 * u + u * u * v }],
      coupled: [
        {
          name: 'v',
          axes: plane,
          initial: 0,
          terms: [{ operands: [{ field: 'u' }, {}], apply: ([u, v]) => 3 * u - u * u * v }],
        },
      ],
    },
    'Vlasov-Poisson': {
      axes: [x, v, point],
      initial: (x, v) => ((1 + cos(x / 2) / 2) * exp((-v * v) / 2)) / Math.sqrt(2 * PI),
      velocity: [separable(1, { y: (v) => v }), 0, 0],
      terms: [
        { divergence: 'y', operands: [{ field: 'phi', derivative: 'x' }, {}], apply: ([e, f]) => -e * f },
      ],
      coupled: [
        {
          name: 'phi',
          axes: [x, point, point],
          initial: 0,
          capacity: 0,
          diffusion: 1,
          source: 1,
          terms: [{ coefficient: -1, operands: [{ field: 'u', integral: ['y'] }] }],
        },
      ],
    },
  };
  const cases = Object.entries(KINDS).flatMap(([name, problem]) =>
    [problem, ...(problem.coupled ?? [])].some(({ capacity }) => capacity !== undefined)
      ? [[name, 'all', problem]]
      : ['diffusion', 'all'].map((implicit) => [name, implicit, problem]),
  );

  test.each(cases)('for %s, with implicit = %s', (_, implicit, problem) => {
    const options = { end: 0.05, step: { steps: 2 }, scheme: imex222, tolerance: 1e-8, implicit };
    const { fields } = solve(problem, { ...options, fullGrid: false });
    for (const [name, field] of Object.entries(onGrid(problem, options).fields))
      expect(relativeDistance(valuesOf(field), valuesOf(fields[name]))).toBeLessThan(1e-7);
  });
});

describe('on the full grid', () => {
  const wave = (size) => ({
    axes: periodicBox([12, 12, 1]),
    initial: (x, y) => size * sin(x + y),
    diffusion: 0.1,
    velocity: [1, -0.5, 0],
    exact: (x, y, _, t) => size * exp(-0.2 * t) * sin(x + y - t / 2),
  });

  test.each([
    ['split steps', {}],
    ['doubled steps', { scheme: imex443 }],
    ['fully implicit steps', { implicit: 'all' }],
    ['a multistep scheme', { scheme: sbdf2, step: { steps: 60 } }],
  ])('%s reach an exact solution of any size', (_, options) => {
    for (const size of [1e-200, 1, 1e200]) {
      const { solution, rank } = onGrid(wave(size), { end: 1, ...options });
      const exact = wave(1).exact;
      expect(solution.at(1, 2, 0) / size).toBeCloseTo(exact(1, 2, 0, 1), 4);
      expect(rank).toEqual([2, 2, 1]);
    }
  });

  test('LoMaC keeps the mass', () => {
    const problem = { ...wave(1), initial: (x, y) => exp(cos(x) + sin(x + y)) };
    const options = { step: { steps: 5 }, tolerance: 1e-2, truncation: lomac({ conserve: 'mass' }) };
    const [before, after] = [0, 0.2].map((end) => massOf(onGrid(problem, { ...options, end }).solution));
    expect(after / before).toBeCloseTo(1, 13);
  });

  test('a term that is not finite is reported with its place', () => {
    const problem = { ...wave(1), reaction: (u, x, y, z, t) => (t > 0.1 ? Math.sqrt(u - 2) : 0) };
    expect(() => solve(problem, { end: 1, step: { steps: 4 }, fullGrid: true })).toThrow(
      /The reaction is NaN at u = .*x = /,
    );
  });

  test('a step in which GMRES fails is taken again, compressed', () => {
    vi.spyOn(ImplicitGridStages.prototype, 'correction').mockReturnValue(undefined);
    const { result, onGrid, compressed } = watched(wave(1), {
      end: 1,
      step: { steps: 8 },
      implicit: 'all',
      fullGrid: true,
    });
    expect(Math.min(onGrid, compressed)).toBeGreaterThan(0);
    expect(relativeError(result, wave(1).exact)).toBeLessThan(1e-6);
  });
});

describe('by default', () => {
  // A shear draws the wave into filaments, which the diffusion wipes out when it sets in.
  const filaments = {
    axes: periodicBox([48, 48, 1]),
    initial: (x, y) => 1 + exp(cos(x) + sin(y)),
    velocity: [(x, y) => 2 * sin(y), (x) => 2 * cos(x), 0],
    diffusion: [0, 1, 2].map(() => (_, t) => 0.002 + 40 * Math.max(0, t - 3) ** 2),
  };

  test.each([{ implicit: 'diffusion' }, { implicit: 'all', step: { rtol: 1e-3 } }])(
    'compression stops at a high rank and comes back, also in a resumed run, with %j',
    (given) => {
      const options = { end: 4, ...given };
      const steps = [...integrate(filaments, options)];
      const whole = steps.findIndex(({ rank }) => rank[0] === 48);
      expect(steps[1].rank[0]).toBeLessThan(24);
      if (given.implicit === 'diffusion') expect(whole).toBeGreaterThan(1);
      expect(steps.at(-2).rank[0]).toBeLessThan(10);
      const resumed = solve(filaments, {
        ...options,
        resume: steps[Math.max(whole + 1, steps.length >> 1)].state,
      });
      expect(valuesOf(resumed.solution)).toEqual(valuesOf(steps.at(-1).solution));
    },
  );

  test('a fine grid of low rank stays compressed', () => {
    const problem = {
      axes: periodicBox([512, 512, 1]),
      initial: separable(1, { x: sin, y: cos }),
      diffusion: 1,
    };
    expect(watched({ ...problem, velocity: [1, 0, 0] }, { end: 0.01, step: { steps: 2 } }).onGrid).toBe(0);
  });

  test('the cap on the rank applies to the compressed solution', () => {
    const options = { end: 1, step: { steps: 40 }, scheme: imex443 };
    expect(solve(filaments, { ...options, maxRank: 47 }).maxRank[0]).toBeLessThan(47);
    expect(() => solve(filaments, { ...options, maxRank: 12 })).toThrow(/passed the cap of 12/);
  });
});
