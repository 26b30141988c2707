import { InputError, integrate, Solution } from '@rail/integrator';
import { Tucker } from '@rail/tensor';
import { describe, expect, test } from 'vitest';
import { OutputTracker } from '../../src/outputs/tracker.js';
import { follow, prepare } from './support.js';

const { PI, sin, cos, exp, log, asin, acos, sqrt } = Math;
const domain = { x: [0, '2*pi'], n: 8 };

describe('on two long steps of the exact wave u = sin(x + t)', () => {
  function trackerAtEnd(outputs) {
    const run = prepare({ domain, equation: { initial: 0 }, time: { end: 4, rtol: 1e-8 }, outputs });
    const { axes } = run.problem;
    const fieldsAt = (t) => ({
      u: new Solution(Tucker.outer([axes[0].points.map((x) => sin(x + t)), [1], [1]]), axes),
    });
    const tracker = new OutputTracker(run);
    for (const [time, stepSize] of [
      [0, 0],
      [3, 3],
      [4, 1],
    ])
      tracker.observe({ time, stepSize, fields: fieldsAt(time), fieldsAt });
    return tracker;
  }

  test.each([
    ['integral(u(x = 0), t)', 1 - cos(4)],
    ['mean(u^2, x, t)', 0.5],
    ['mean(u(x = 0), t)', (1 - cos(4)) / 4],
    ['integral(cos(100*t)*u(x = 0), t)', ((1 - cos(404)) / 101 - (1 - cos(396)) / 99) / 2],
    ['integral(u(x = 0)*(1 < t < 1.000001), t)*1e6', sin(1.0000005)],
    ['integral(u(x = 0)*exp(-(t - 1)^2/1e-10), t)*1e5', sqrt(PI) * sin(1)],
    ['integral(abs(u(x = 0)), t)', 3 + cos(4)],
    ['integral(u(x = 0) > 0.9999, t)', 2 * acos(0.9999)],
    ['integral(integral(u(x = 0), t), t)', 4 - sin(4)],
    ['integral(u(x = t), t)', (1 - cos(8)) / 2],
    ['integral(mean(u), t)', 0],
    ['maximum(u(x = 0), t)', 1],
    ['minimum(u(x = 1), t)', -1],
    ['maximum(integral(u(x = 0), t), t)', 2],
    ['at(maximum(u, t), x = 2)', sin(2)],
    ['u(x = 0, t = 0) + u(x = 0, t = 3) + u(x = 0, t = 3.5)', sin(3) + sin(3.5)],
    ['when(u(x = 0) >= 0.5)', PI / 6],
    ['when(u(x = 0) == 0.5)', PI / 6],
    ['when(u(x = 0) > 0.9999)', asin(0.9999)],
    ['when(u(x = 0) < 0.5)', 0],
    ['when(t > 1 && !(u(x = 0) > 0.5))', (5 * PI) / 6],
    ['when(0.5 < u(x = 0) < 0.500001 || t > 3)', PI / 6],
    ['when(abs(t - 2) < 1e-6)', 2 - 1e-6],
    ['when(t >= 4)', 4],
    ['when(integral(u(x = 0), t) > 1)', PI / 2],
    ['when(t > when(u(x = 0) > 0.5) + 0.25)', PI / 6 + 0.25],
  ])('%s', (a, exact) => expect(trackerAtEnd({ a }).values().a).toBeCloseTo(exact, 7));

  test('what never happens is null', () => {
    const outputs = { a: 'when(maximum(u) > 1.001)', b: '2*a', c: 'u(x = 0, t = 5)' };
    expect(trackerAtEnd(outputs).values()).toEqual({ a: null, b: null, c: null });
  });

  test('results over time may be profiles', () => {
    const [dose, arrival] = trackerAtEnd({ dose: 'integral(u, t)', arrival: 'when(u < -0.99)' }).profiles();
    dose.axes[0].points.forEach((x, i) => {
      expect(dose.values[i]).toBeCloseTo(cos(x) - cos(x + 4), 9);
      const first = (3 * PI + asin(0.99) - x) % (2 * PI);
      expect(arrival.values[i]).toEqual(first > 4 ? NaN : expect.closeTo(first, 7));
    });
  });
});

describe('on a run of u = exp(−t)·sin(x − t)', () => {
  const decay = (time, outputs) =>
    prepare({
      domain,
      equation: { initial: 'sin(x)', diffusion: 1, velocity: 1 },
      time: { end: 2, rtol: 1e-6, ...time },
      outputs,
    });
  const outputs = {
    dose: 'integral(u(x = pi/2), t)',
    low: 'minimum(u(x = 0), t)',
    half: 'when(maximum(u) <= 0.5)',
    never: 'when(maximum(u) > 2)',
    peak: 'maximum(u)',
    line: 'mean(u, t)',
  };

  test('results over time are as accurate as the steps', () => {
    const { dose, low, half } = follow(decay({}, outputs)).tracker.values();
    expect(Math.abs(dose - (1 + exp(-2) * (sin(2) - cos(2))) / 2)).toBeLessThan(1e-6);
    expect(Math.abs(low + exp(-PI / 4) * sin(PI / 4))).toBeLessThan(1e-6);
    expect(Math.abs(half - log(2))).toBeLessThan(1e-6);
  });

  test('a stop ends the run at the time of its own when', () => {
    const { tracker, step, isStopped } = follow(decay({ stop: 'peak < 0.5 || t > 1.5' }, outputs));
    expect(isStopped).toBe(true);
    expect(Math.abs(step.time - log(2))).toBeLessThan(1e-6);
    expect(tracker.values()).toMatchObject({ half: step.time, never: null, peak: expect.closeTo(0.5, 5) });
  });

  test.each([
    ['maximum(u) > 0.5', 0, true],
    ['t > 1', 1, true],
    ['maximum(u) > 2', 2, false],
  ])('stop = "%s" with even steps ends at %d', (stop, time, isStopped) => {
    const result = follow(decay({ stop, rtol: undefined, steps: 8 }, {}));
    expect(result).toMatchObject({ isStopped, step: { time: expect.closeTo(time, 8) } });
  });

  test('a run that is resumed from any step gives the same bits', () => {
    const run = decay({ stop: 't > half + 0.5', rtol: 1e-4 }, outputs);
    const saved = [];
    const onStep = (step, tracker) =>
      saved.push({ run: step.state, outputs: JSON.parse(JSON.stringify(tracker.state)) });
    const { tracker } = follow(run, { onStep });
    expect(saved.length).toBeGreaterThan(4);
    for (const resume of saved) {
      const resumed = follow(run, { resume }).tracker;
      expect(resumed.values()).toEqual(tracker.values());
      expect(resumed.profiles()).toEqual(tracker.profiles());
    }
  });

  test('a caller may land a little after the stop, and resume from there', () => {
    const run = decay({ stop: 't > 0.5', rtol: undefined, steps: 1 }, { a: 'when(t > 0.5)' });
    const tracker = new OutputTracker(run);
    const [first, whole] = integrate(run.problem, run.options);
    tracker.observe(first);
    const [, last] = integrate(run.problem, { ...run.options, saveAt: [tracker.observe(whole) + 1e-11] });
    tracker.finish(last);
    const resumed = new OutputTracker(run, tracker.state);
    expect(resumed.observe(last)).toBe(last.time);
    expect([tracker.values(), resumed.values()]).toEqual([{ a: last.time }, { a: last.time }]);
  });

  test('a missing step or a state of other outputs is refused', () => {
    const run = decay({}, outputs);
    const [first, , third] = integrate(run.problem, run.options);
    const tracker = new OutputTracker(run);
    tracker.observe(first);
    expect(() => tracker.observe(third)).toThrow(/every step in order/);
    expect(() => new OutputTracker(decay({}, { a: outputs.dose }), tracker.state)).toThrow(InputError);
  });
});

test('the centre of a plate with hot edges is half warm when its eigen series says', () => {
  const stop = 'u(x = 0, y = 0) >= 0.5';
  const run = prepare({
    domain: { x: [-1, 1], y: [-1, 1], n: 32 },
    equation: { initial: 0, diffusion: 1 },
    boundary: { x: { value: 1 }, y: { value: 1 } },
    time: { end: 10, stop },
    outputs: { time: `when(${stop})`, centre: 'u(x = 0, y = 0)' },
  });
  const { time, centre } = follow(run).tracker.values();
  expect(Math.abs(time - 0.23710837)).toBeLessThan(2.4e-4);
  expect(Math.abs(centre - 0.5)).toBeLessThan(1e-4);
});
