import { TrainSolution } from '@rail/integrator';
import { fromProducts } from '@rail/train';
import { describe, expect, it } from 'vitest';
import { OutputTracker } from '../../src/outputs/tracker.js';
import { levelOf, momentsOf } from '../../src/solution/moments.js';
import { prepare } from './support.js';

const namesOf = (count) => Array.from({ length: count }, (_, k) => `x${k + 1}`);
const normal = (x, centre, width) =>
  Math.exp(-(((x - centre) / width) ** 2) / 2) / (width * Math.sqrt(2 * Math.PI));

/** A tracker that has seen a sum of products, as a train with its axes shuffled. A term is [weight, (x, axis) => factor]. */
function onTrain({ count, n = 32, range = [-6, 6], terms }, outputs = {}) {
  const names = namesOf(count);
  const run = prepare({
    domain: { ...Object.fromEntries(names.map((name) => [name, range])), n },
    fields: { u: { equation: 'dt(u) = dx1(dx1(u))', initial: 1 } },
    time: { end: 1 },
    outputs,
  });
  const order = [...names.keys()].sort((a, b) => (a % 3) - (b % 3) || b - a);
  const products = terms.map(([weight, factor]) => ({
    weight,
    vectors: order.map((axis) => run.axes[axis].points.map((x) => factor(x, axis))),
  }));
  const solution = new TrainSolution(fromProducts(products), run.axes, names, order);
  const tracker = new OutputTracker(run);
  tracker.observe({ time: 0, stepSize: 0, solution, fields: { u: solution } });
  return { tracker, solution };
}

const centreOf = (axis) => 0.3 * Math.sin(axis + 1);
const WIDTH = 0.8;
const gaussian = (count) => ({ count, terms: [[1, (x, axis) => normal(x, centreOf(axis), WIDTH)]] });
const valuesOf = (field, outputs) => onTrain(field, outputs).tracker.values();
const expectNear = (value, exact, tolerance) => expect(Math.abs(value / exact - 1)).toBeLessThan(tolerance);

describe.each([4, 64])('a Gaussian on %i axes', (count) => {
  const names = namesOf(count);
  const peak = normal(0, 0, WIDTH) ** count;
  const sum = (term) => names.reduce((total, _, axis) => total + term(axis), 0);

  it('has its values, slopes and moments', () => {
    const place = names.map((name) => `${name} = 0.1`).join(', ');
    const values = valuesOf(gaussian(count), {
      point: `u(${place})`,
      slope: `at(dx2(u), ${place})`,
      mean: 'mean(u)',
      product: 'integral(x1*x4*u)',
      square: `integral((${names.slice(0, 12).join(' + ')})^2*u)`,
      norm: 'integral(u^2)',
      cube: 'integral(u^3)',
    });
    const point = Math.exp(sum((axis) => Math.log(normal(0.1, centreOf(axis), WIDTH))));
    expectNear(values.point, point, 1e-7);
    expectNear(values.slope, (point * (centreOf(1) - 0.1)) / WIDTH ** 2, 1e-6);
    expectNear(values.mean, 12 ** -count, 1e-9);
    expectNear(values.product, centreOf(0) * centreOf(3), 1e-8);
    expectNear(
      values.square,
      sum((axis) => (axis < 12 ? centreOf(axis) : 0)) ** 2 + Math.min(count, 12) * WIDTH ** 2,
      1e-6,
    );
    expectNear(values.norm, peak / 2 ** (count / 2), 1e-9);
    expectNear(values.cube, peak ** 2 / 3 ** (count / 2), 1e-9);
  });

  it('has its extremes between the points, also of a formula', () => {
    const values = valuesOf(gaussian(count), {
      top: 'maximum(u)',
      steepest: 'maximum(abs(dx3(u)))',
      ofMarginal: 'maximum(integral(u, x2))',
    });
    expectNear(values.top, peak, 1e-6);
    expectNear(values.steepest, (peak * Math.exp(-0.5)) / WIDTH, 1e-6);
    expectNear(values.ofMarginal, peak / normal(0, 0, WIDTH), 1e-6);
  });

  it("has its marginals, with the axes in the file's order", () => {
    const others = names.filter((name) => name !== 'x1' && name !== 'x4');
    const [{ axes, values }] = onTrain(gaussian(count), {
      pair: `integral(u, ${others})`,
    }).tracker.profiles();
    expect(axes.map(({ name }) => name)).toEqual(['x1', 'x4']);
    const exact =
      normal(axes[0].points[14], centreOf(0), WIDTH) * normal(axes[1].points[19], centreOf(3), WIDTH);
    expectNear(values[14 + 32 * 19], exact, 1e-9);
  });

  it('takes a condition on two axes from their marginal', () => {
    const { tracker } = onTrain(gaussian(count), {
      half: `integral(u*(x1 + 2*x4 > ${centreOf(0) + 2 * centreOf(3)}))`,
    });
    expectNear(tracker.values().half, 0.5, 5e-4);
    expect(tracker.samplingErrors().size).toBe(0);
  });

  it("has moments in the file's order", () => {
    const { mass, momentum, energy } = momentsOf(onTrain(gaussian(count)).solution);
    expectNear(mass, 1, 1e-9);
    momentum.forEach((value, axis) => expect(value).toBeCloseTo(centreOf(axis), 8));
    expectNear(energy, sum((axis) => centreOf(axis) ** 2 + WIDTH ** 2) / 2, 1e-8);
  });
});

it('says when it has to sample, and how well', () => {
  const names = namesOf(6);
  const middle = names.reduce((total, _, axis) => total + centreOf(axis), 0);
  const { tracker } = onTrain(gaussian(6), {
    half: `integral(u*(${names.join(' + ')} > ${middle}))`,
    entropy: 'integral(-u*log(abs(u) + 1e-300))',
  });
  const values = tracker.values();
  const exact = { half: 0.5, entropy: 3 * Math.log(2 * Math.PI * Math.E * WIDTH ** 2) };
  for (const name of ['half', 'entropy']) {
    const error = tracker.samplingErrors().get(name);
    expect(error).toBeLessThan(0.01);
    expectNear(values[name], exact[name], 4 * error);
  }
});

it('integrates a smooth function of a field, and of a marginal on many axes', () => {
  const wave = {
    count: 6,
    n: 16,
    range: [0, '2*pi'],
    terms: namesOf(6).map((_, k) => [0.5, (x, axis) => (axis === k ? Math.cos(x) : 1)]),
  };
  const { tracker } = onTrain(wave, { growth: 'mean(exp(u))', variance: 'mean(mean(u, x2)^2)' });
  const bessel = 1.0634833707413236; // I₀(1/2)
  expectNear(tracker.values().growth, bessel ** 6, 1e-5);
  expectNear(tracker.values().variance, 5 / 8, 1e-12);
  expect(tracker.samplingErrors().size).toBe(0);
});

it('finds a narrow peak and a dip beside a broad hill', () => {
  const bump = (centre, width) => (x) => Math.exp(-(((x - centre) / width) ** 2));
  const terms = [
    [1, bump(-2, 1)],
    [1.5, bump(3.1, 0.5)],
    [-0.2, bump(0.8, 0.5)],
  ];
  const values = valuesOf(
    { count: 12, n: 96, terms },
    { top: 'maximum(u)', bottom: 'minimum(u)', warm: 'maximum(300 + u)' },
  );
  expectNear(values.top, 1.5, 1e-6);
  expectNear(values.bottom, -0.2, 1e-6);
  expectNear(values.warm, 301.5, 1e-8);
});

it('follows a slanted ridge to its top', () => {
  // A sum of waves whose phases all vanish at one point. Those of x_k − x_(k+1) are the far stronger.
  const at = (axis) => 1 + 0.37 * axis;
  const pair = (k, wave) => [20, (x, axis) => (axis === k || axis === k + 1 ? wave(x - at(axis)) : 1)];
  const terms = [0, 1, 2, 3, 4, 5].flatMap((k) => [
    pair(k, Math.cos),
    pair(k, Math.sin),
    [1, (x, axis) => (axis === k ? Math.cos(x - at(axis)) : 1)],
  ]);
  expectNear(valuesOf({ count: 7, n: 16, range: [0, '2*pi'], terms }, { top: 'maximum(u)' }).top, 126, 1e-6);
});

it.each([1e-6, 1e6])('takes means on a box of side %d, whose volume is out of range', (side) => {
  const terms = [
    [3, () => 1],
    [1, (x, axis) => (axis === 5 ? Math.cos((2 * Math.PI * x) / side) : 1)],
  ];
  const { tracker, solution } = onTrain(
    { count: 64, n: 8, range: [0, side], terms },
    { level: 'mean(u)', square: 'mean(u^2)', total: 'integral(u)' },
  );
  const { level, square, total } = tracker.values();
  expectNear(level, 3, 1e-12);
  expectNear(square, 9.5, 1e-12);
  expect(total).toBe(side > 1 ? null : 0);
  expectNear(levelOf(solution), 3 * side ** 32, 1e-12);
});

it('has no value at a point that has left the box, and refuses what would take a whole grid', () => {
  const away = namesOf(6).map((name) => `${name} = 100*integral(u)`);
  expect(valuesOf(gaussian(6), { lost: `u(${away})` }).lost).toBeNull();
  expect(() => valuesOf(gaussian(6), { saddle: 'minimum(maximum(u, x1))' })).toThrow(/varies along 5 axes/);
});
