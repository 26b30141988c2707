// Every kind of term, on a train and in Tucker form. The two formats share no solver.
import { schemeNamed } from '@rail/imex';
import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import {
  asTrainProblem,
  delta,
  errorNorms,
  piecewise,
  quadraticFlux,
  separable,
  solve,
  solveSteady,
} from '../../src/index.js';

const { sin, cos, exp, PI } = Math;
const ring = fourierAxis({ from: 0, to: 2 * PI, n: 10 });
const point = fourierAxis({ from: -0.5, to: 0.5, n: 1 });
const walled = (walls, more = {}) => legendreAxis({ from: 0, to: 1, n: 9, walls, ...more });
const rings = [ring, ring, ring];
const wave = (x, y, z) => 1 + 0.3 * sin(x + y) * cos(z);
const bump = (x, y, z) => exp(-3 * (x - 0.4) ** 2) * (1 + 0.3 * x * sin(y)) * (2 + cos(z));

const PROBLEMS = {
  'a flow that couples all axes and changes in time': {
    axes: rings,
    initial: wave,
    diffusion: [0.3, (y) => 0.3 + 0.1 * sin(y), 0],
    velocity: [(x, y, z) => sin(y + z), separable((t) => 1 + t, { x: cos }), 0.5],
    reactionRate: separable(-0.5, { z: sin }),
    source: separable((t) => cos(3 * t), { x: sin }),
  },
  'walls of each kind, with data': {
    axes: [
      walled(['dirichlet', { robin: [2, 1] }]),
      walled(['neumann', 'dirichlet']),
      finiteDifferenceAxis({ from: 0, to: 1, n: 9, walls: 'no-flux', order: 2 }),
    ],
    initial: 1,
    diffusion: 0.5,
    velocity: [0.3, 0.2, 0.4],
    boundary: {
      x: { lower: (x, y, z, t) => 1 + t * y * z, upper: 2 },
      y: { lower: separable((t) => t, { x: sin }), upper: 1 },
      z: { upper: 0.45 },
    },
  },
  'open walls that the flow enters and leaves': {
    axes: [walled('open'), ring, ring],
    initial: bump,
    diffusion: [0.05, 0.1, 0.1],
    velocity: [separable(1, { y: sin }), 0, 0],
    boundary: { x: { lower: separable(1, { z: cos }), upper: 0.5 } },
  },
  'a Dirichlet wall that the flow leaves through': {
    axes: [walled('dirichlet'), ring, point],
    initial: bump,
    diffusion: [1e-3, 0.1, 0],
    velocity: [separable(1, { y: (y) => 1.5 + sin(y) }), 0, 0],
    boundary: { x: { lower: 2 } },
  },
  'a capacity, a tensor and a coefficient that is no product': {
    axes: [walled('no-flux', { geometry: 'cylindrical' }), ring, ring],
    initial: bump,
    diffusion: 0.1,
    capacity: (x, y) => 2 + x * sin(y),
    terms: [
      { divergence: 'x', coefficient: (x, y, z) => 0.3 + 0.1 * sin(x + z), operands: [{ derivative: 'x' }] },
      { divergence: 'y', coefficient: 0.05, operands: [{ derivative: 'z' }] },
      { wall: { axis: 'x', side: 'upper' }, coefficient: -0.3, operands: [{}] },
    ],
  },
  'layers and a sheet source': {
    axes: [walled('dirichlet', { n: 13, breaks: [0.4] }), ring, point],
    initial: 0,
    diffusion: [piecewise((x) => (x < 0.4 ? 1 : 0.2), [0.4]), 0.1, 0],
    source: separable(1, { x: delta(0.4), y: (y) => 2 + sin(y) }),
  },
  'a flux and a reaction in u': {
    axes: [ring, ring, point],
    initial: wave,
    diffusion: 0.3,
    flux: [quadraticFlux(0.5), (u) => 0.3 * sin(u), 0],
    reaction: (u, x) => (u * (1 - u)) / (2 + cos(x)),
  },
  'a flux in u through an open wall': {
    axes: [walled('open'), ring, point],
    initial: (x, y) => 1 + 0.1 * x * sin(y),
    diffusion: 0.05,
    flux: [quadraticFlux(0.5), 0, 0],
    boundary: { x: { lower: 1 } },
  },
  'a radiating wall and a conductivity in u': {
    axes: [walled('no-flux'), ring, point],
    initial: (x, y) => 1 + 0.2 * cos(PI * x) * sin(y),
    terms: [
      { divergence: 'x', operands: [{}, { derivative: 'x' }], apply: ([u, slope]) => 0.2 * u * slope },
      { wall: { axis: 'x', side: 'upper' }, operands: [{}], apply: ([u]) => -0.05 * u ** 4 },
    ],
  },
  'fields with other walls and axes, a stiff exchange and a potential': {
    axes: [walled('no-flux'), ring, point],
    initial: bump,
    diffusion: 0.2,
    terms: [
      { coefficient: -1e4, operands: [{}] },
      { coefficient: 1e4, operands: [{ field: 'v' }] },
      { coefficient: 0.3, operands: [{ field: 'phi', derivative: 'y' }] },
    ],
    capacity: 2,
    coupled: [
      {
        name: 'v',
        axes: [walled(['neumann', { robin: [1, 1] }]), ring, point],
        initial: bump,
        diffusion: 1,
        terms: [
          { coefficient: 1e4, operands: [{ field: 'u' }] },
          { coefficient: -1e4, operands: [{}] },
          { operands: [{ field: 'w' }] },
        ],
      },
      {
        name: 'w',
        axes: [point, ring, point],
        initial: 0,
        terms: [{ coefficient: 1e-6, operands: [{ field: 'v', at: { x: 1 } }] }],
      },
      {
        name: 'phi',
        axes: [point, ring, point],
        initial: 0,
        capacity: 0,
        diffusion: 1,
        terms: [
          { divergence: 'y', operands: [{ field: 'u', integral: ['x'], weight: (x, y) => x + sin(y) }] },
        ],
      },
    ],
  },
};

function expectSame(onTrain, inTucker, bound) {
  for (const [name, expected] of Object.entries(inTucker.fields)) {
    const { l2 } = errorNorms(onTrain.fields[name].view(['x', 'y', 'z']), expected, 0);
    expect(l2, name).toBeLessThan(bound * expected.l2Norm());
  }
}

describe('a train agrees with the Tucker format', () => {
  const options = { end: 0.1, step: { rtol: 1e-3 } };

  test.each(Object.entries(PROBLEMS))('for %s', (_, problem) => {
    const expected = solve(problem, { ...options, step: { rtol: 1e-4 } });
    const onTrain = { ...asTrainProblem(problem), order: ['z', 'x', 'y'] };
    const isAlwaysImplicit = problem.capacity || problem.terms;
    for (const implicit of isAlwaysImplicit ? ['auto'] : ['diffusion', 'all']) {
      const result = solve(onTrain, { ...options, implicit });
      expectSame(result, expected, 1e-3);
      expect(result.warnings.length > 0).toBe(expected.warnings.length > 0);
    }
  });

  test.each([
    ['imex222', { cfl: 0.2 }],
    ['ark436', { steps: 3 }],
    ['sbdf2', { dt: 0.04 }],
  ])('at equal steps of %s', (name, step) => {
    const [problem] = Object.values(PROBLEMS);
    const equal = { end: 0.2, scheme: schemeNamed(name), step, tolerance: 1e-7 };
    const [onTrain, expected] = [solve(asTrainProblem(problem), equal), solve(problem, equal)];
    expect(onTrain.steps).toBe(expected.steps);
    expectSame(onTrain, expected, 3e-6);
  });

  test.each([
    ['walls with data', PROBLEMS['walls of each kind, with data']],
    [
      'a closed box',
      {
        axes: [walled('no-flux'), ring, ring],
        initial: bump,
        diffusion: 0.5,
        velocity: [(x, y) => sin(y) - x, 0, 0],
      },
    ],
    [
      'a reaction in u',
      {
        axes: [walled('dirichlet'), ring, point],
        initial: 0,
        diffusion: 1,
        reaction: (u, x, y) => exp(u) * (1.5 + sin(y)),
      },
    ],
  ])('in the steady state of %s', (_, problem) => {
    expectSame(solveSteady(asTrainProblem(problem)), solveSteady(problem, { rtol: 1e-6 }), 1e-4);
  });
});
