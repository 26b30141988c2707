import { describe, expect, test } from 'vitest';
import { InputError, integrate, quadraticFlux, separable, solve } from '../src/index.js';
import { periodicBox } from './support.js';

const axes = periodicBox([8, 1, 1]);
const wave = (x) => Math.sin(x);
const carried = (speed) => ({ axes, initial: wave, velocity: [separable(speed), 0, 0] });

/** Takes at most this many steps, so that a run that escapes the limit fails the test and does not hang it. */
function take(count, problem, options) {
  for (const step of integrate(problem, options)) if (step.steps >= count) return;
}

describe.each([1e-12, 1e-300])('cfl = %d', (cfl) => {
  const options = { end: 1, step: { cfl } };

  test.each([
    ['a steady flow', carried(1)],
    ['a flow from rest', carried((t) => t)],
    ['a flux', { axes, initial: wave, flux: [quadraticFlux(0.5), 0, 0] }],
  ])('is refused before the first step of %s', (_, problem) => {
    expect(() => take(0, problem, options)).toThrow(InputError);
    expect(() => take(0, problem, options)).toThrow(/cfl = .* makes over 1000000000 steps/);
  });

  test.each([
    ['a brief gust', carried((t) => Number(t > 0.515 && t < 0.525))],
    ['a flux that a source starts', { axes, initial: 0, source: wave, flux: [quadraticFlux(0.5), 0, 0] }],
  ])('is refused as soon as %s moves anything', (_, problem) =>
    expect(() => take(100, problem, options)).toThrow(/cfl = .* makes over/),
  );
});

test('a usual cfl is refused for a run that is too long', () =>
  expect(() => take(0, carried(1), { end: 1e12, step: { cfl: 0.5 } })).toThrow(/makes over/));

test('short steps are allowed where the run is short, or the flow slows down', () => {
  expect(solve(carried(1), { end: 1e-11, step: { cfl: 1e-12 } }).steps).toBe(13);
  const fading = carried((t) => 1 / (t + 1e-12));
  expect(solve(fading, { end: 1, step: { cfl: 0.5 } }).time).toBe(1);
});
