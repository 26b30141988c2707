import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { ignoresTime } from '../../src/problem/steadiness.js';

// The functions are given as text, so that no compiler rewrites them.
test.each([
  '() => 1',
  'x => x',
  '(x, y, z) => x + y + z',
  '(\n  x,\n  θ,\n  $z,\n) => Math.max(x, θ, $z)',
  'function (x, y) { return x * y; }',
  'function(x){return x}',
  'function source(x, y, z) { return [x].map((a, b, c, d) => a)[0]; }',
  '({ source(x, y, z) { return x; } }).source',
])('%s ignores time', (text) => {
  expect(ignoresTime(runInNewContext(`(${text})`), 3)).toBe(true);
});

test.each([
  '(x, y, z, t) => t',
  '(x, y, z, t = 0) => (5 < t && t < 6 ? 1 : 0)',
  '(x, y = Math.abs(1), z, t) => t',
  '(x = (y) => 1, y, z, t) => t',
  '(...all) => all[3]',
  '(x, y, ...rest) => rest[1]',
  '(x /* ) => */, y, z, t) => t',
  'function (x) { return arguments[3]; }',
  'function (x) { return (() => \\u0061rguments[3])(); }',
  'function (x) { return eval("argu" + "ments[3]"); }',
  '((a, x, y, z, t = 0) => t).bind(null, 1)',
  'new Proxy((x) => x, { apply: (f, self, all) => all[3] })',
  'Object.assign((x, y, z, t = 0) => t, { toString: () => "x => x" })',
])('%s may see the time, and does', (text) => {
  const f = runInNewContext(`(${text})`);
  expect(f(1, 2, 3, 5.5)).not.toBe(f(1, 2, 3, 0));
  expect(ignoresTime(f, 3)).toBe(false);
});

test('counts the coordinates', () => {
  expect(ignoresTime(() => 1, 0)).toBe(true);
  expect(ignoresTime((t) => t, 0)).toBe(false);
  expect(ignoresTime((x, t) => x * t, 1)).toBe(false);
});

test('knows the functions of Math', () => {
  expect([Math.sin, Math.exp].map((f) => ignoresTime(f, 1))).toEqual([true, true]);
  expect([Math.atan2, Math.pow].map((f) => ignoresTime(f, 1))).toEqual([false, false]);
  expect([Math.hypot, Math.max, Math.min].map((f) => ignoresTime(f, 3))).toEqual([false, false, false]);
  expect(ignoresTime(Math.sin, 0)).toBe(false);
});
