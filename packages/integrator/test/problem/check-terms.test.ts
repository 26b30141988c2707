import { InputError } from '@rail/linalg';
import { expect, it } from 'vitest';
import { requireSystem } from '../../src/problem/check-terms.js';
import { KINDS, single } from '../operator/general-support.js';

const axes = [KINDS.legendre(8, { geometry: 'spherical' }), KINDS.fourier(8), single];
const base = { axes, initial: 0 };
const term = (given) => ({ terms: [given] });
const operand = (given) => term({ operands: [given] });
const other = (given) => ({ coupled: [{ ...base, name: 'v', ...given }] });
const number = (given) => other({ axes: [single, single, single], ...given });

it.each([
  [{ terms: {} }, /terms of u is .* give an array/],
  [term({ factor: 2 }), /Unknown key "factor" in terms\[0\] of u/],
  [term({ coefficient: '2' }), /coefficient of terms\[0\] of u is "2"/],
  [term({ operands: [{}, {}] }), /2 operands and no apply/],
  [term({ apply: 2 }), /apply is 2/],
  [term({ divergence: 'r' }), /divergence of .* is "r"/],
  [term({ wall: { axis: 'y', side: 'lower' } }), /that axis is periodic/],
  [term({ wall: { axis: 'x', side: 'left' } }), /give "lower" or "upper"/],
  [term({ wall: { axis: 'x', side: 'lower' } }), /r = 0 is no wall/],
  [term({ wall: { axis: 'x', side: 'upper' }, divergence: 'x' }), /across its own wall/],
  [operand({ field: 'w' }), /Unknown field "w" .* use u/],
  [operand({ integral: 'x' }), /give an array of axes/],
  [operand({ integral: ['x'], at: { x: 0.5 } }), /over x twice/],
  [operand({ at: { x: 2 } }), /outside the box; give a coordinate from 0 to 1/],
  [{ capacity: -1 }, /capacity of u is -1/],
  [{ name: '' }, /not empty/],
  [other({ name: undefined }), /has no name/],
  [other({ name: 'u' }), /Two fields are named "u"/],
  [other({ coupled: [] }), /list them all in the first problem/],
  [other({ speed: 1 }), /Unknown key "speed"/],
  [other({ axes: [axes[0], KINDS.fourier(9), single] }), /y axes of u and v have different points/],
  [number(operand({ field: 'u', integral: ['x'] })), /u varies along y .* v does not lie on that axis/],
])('refuses system %#', (given, message) => {
  expect(() => requireSystem({ ...base, ...given })).toThrow(InputError);
  expect(() => requireSystem({ ...base, ...given })).toThrow(message);
});

it('accepts other walls, and a number that sums over every axis', () => {
  for (const given of [
    other({ axes: [axes[0].withWalls('dirichlet'), axes[1], single], capacity: 0 }),
    number(operand({ field: 'u', integral: ['x'], at: { y: 1 } })),
  ])
    expect(() => requireSystem({ ...base, ...given })).not.toThrow();
});
