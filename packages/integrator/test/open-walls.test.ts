import { finiteDifferenceAxis, fourierAxis, legendreAxis } from '@rail/spectral';
import { describe, expect, test } from 'vitest';
import { quadraticFlux, separable, solveSteady } from '../src/index.js';
import { solve } from './compressed.js';
import { relativeError } from './support.js';

const point = fourierAxis({ from: 0, to: 1, n: 1 });
const unit = (n, walls = 'open', make = legendreAxis) => make({ from: 0, to: 1, n, walls });
const everywhere = (g) => ({ lower: g, upper: g });

describe.each(['diffusion', 'all'])('open walls, with %s implicit', (implicit) => {
  const options = { end: 0.5, implicit, step: { rtol: 1e-5 } };
  function expectExact(problem, exact, bound = 1e-5) {
    const result = solve({ initial: (x, y, z) => exact(x, y, z, 0), ...problem }, options);
    expect(relativeError(result, exact)).toBeLessThan(bound);
    expect(result.warnings).toEqual([]);
  }

  test.each([
    [legendreAxis, 16, 1e-5],
    [finiteDifferenceAxis, 64, 1e-3],
  ])('follow a flow that reverses, and ignore the data where it leaves', (make, n, bound) => {
    const exact = (x, y, z, t) => Math.cos(2 * x - Math.sin(6 * t) / 3);
    const onlyWhile = (sign) => (x, y, z, t) => exact(x, y, z, t) + Math.min(0, sign * Math.cos(6 * t)) ** 2;
    const problem = {
      axes: [unit(n, 'open', make), point, point],
      velocity: [separable((t) => Math.cos(6 * t)), 0, 0],
      boundary: { x: { lower: onlyWhile(1), upper: onlyWhile(-1) } },
    };
    expectExact(problem, exact, bound);
  });

  test('let a flow enter and leave through one wall', () => {
    const exact = (x, y, z, t) => Math.sin(1 + (x - 0.5) * Math.cos(t) + (y - 0.5) * Math.sin(t));
    const problem = {
      axes: [unit(10), unit(10), point],
      velocity: [separable(1, { y: (y) => 0.5 - y }), separable(1, { x: (x) => x - 0.5 }), 0],
      boundary: { x: everywhere(exact), y: everywhere(exact) },
    };
    expectExact(problem, exact);
  });

  test.each([
    ['a product', (y, z) => (y - 0.4) * (z - 0.6)],
    ['no product', (y, z) => y - z + 0.1],
  ])('take a velocity on the wall that is %s', (_, speed) => {
    const exact = (x, y, z, t) => 2 + x - speed(y, z) * t;
    const problem = {
      axes: [unit(6), unit(7), unit(6)],
      velocity: [(x, y, z) => speed(y, z), 0, 0],
      boundary: { x: everywhere(exact) },
    };
    expectExact(problem, exact);
  });

  test('upwind a nonlinear flux', () => {
    const exact = (x, y, z, t) => (1 + x) / (1 + t);
    const problem = {
      axes: [unit(10), point, point],
      flux: [quadraticFlux(0.5), 0, 0],
      boundary: { x: { lower: exact } },
    };
    expectExact(problem, exact);
  });
});

test('an open wall on a radius gives the steady state of a spring', () => {
  const radius = legendreAxis({ from: 1, to: 2, n: 16, walls: 'open', geometry: 'spherical' });
  const result = solveSteady({
    axes: [radius, point, point],
    initial: 0,
    velocity: [1, 0, 0],
    boundary: { x: { lower: 3 } },
  });
  expect(relativeError(result, (r) => 3 / r ** 2)).toBeLessThan(1e-6);
});
