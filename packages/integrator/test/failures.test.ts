import { imex111, sbdf2 } from '@rail/imex';
import { FlatMatrix } from '@rail/linalg';
import { lomac } from '@rail/lomac';
import { legendreAxis } from '@rail/spectral';
import { DenseTensor, Tucker } from '@rail/tensor';
import { describe, expect, test } from 'vitest';
import { ComputationError, InputError, quadraticFlux, separable, solve } from '../src/index.js';
import { periodicBox } from './support.js';

const blob = (x, y, z) => Math.exp(-(x * x + 2 * y * y + z * z));
const problem = { axes: periodicBox([32, 32, 32], 5), initial: blob, diffusion: 0.1 };
const options = { end: 0.2, step: { steps: 10 } };
const turn = [separable(-1, { y: (y) => y }), separable(1, { x: (x) => x }), 0];
const runaway = { axes: periodicBox([4, 4, 4]), initial: 1, reaction: (u) => u * u };
const attempt = (terms, settings) => () => solve({ ...problem, ...terms }, { ...options, ...settings });

test.each(
  [
    [/x diffusion is -1/, { diffusion: -1 }],
    [/y diffusion is .* at y = /, { diffusion: [0, (y) => y, 0] }],
    [/another axis's coordinate/, { diffusion: [(x, y, z) => x + y + z, 0, 0] }],
    [/initial state is NaN at x = /, { initial: (x) => Math.sqrt(x) }],
    [/initial state is 2×2×2, but the grid is 32×32×32/, { initial: new DenseTensor([2, 2, 2]) }],
    [/z velocity is NaN/, { velocity: [0, 0, NaN] }],
    [/velocity must be an array of three/, { velocity: [1, 1] }],
    [/source is Infinity at t = 0.1/, { source: separable((t) => (t < 0.0999 ? 0 : Infinity)) }],
    [/reaction is NaN at u = /, { reaction: (u) => Math.sqrt(u - 0.5) }],
    [/"difusion"/, { difusion: 1 }],
    [/axis is periodic/, { boundary: { x: { lower: 1 } } }],
    [/tolerance is -1/, {}, { tolerance: -1 }],
    [/end is NaN/, {}, { end: NaN }],
    [/before the start/, {}, { end: -1 }],
    [/steps is 1.5/, {}, { step: { steps: 1.5 } }],
    [/exactly one of/, {}, { step: { steps: 1, dt: 1 } }],
    [/too short/, {}, { step: { dt: 1e-30 } }],
    [/no velocity and no flux/, {}, { step: { cfl: 1 } }],
    [/no error estimate/, {}, { step: { rtol: 1e-3 }, scheme: sbdf2 }],
    [/Unknown method "fast"/, {}, { method: 'fast' }],
    [/scheme is "imex222"/, {}, { scheme: 'imex222' }],
    [/save time is 3/, {}, { saveAt: [3] }],
    [/state to resume from/, {}, { resume: {} }],
  ].map(([message, terms, settings]) => ({ message, terms, settings })),
)('bad input: $message', ({ message, terms, settings }) => {
  expect(attempt(terms, settings)).toThrow(InputError);
  expect(attempt(terms, settings)).toThrow(message);
});

test.each([
  [
    'too long a step',
    /t = .*blew up.*CFL number/,
    { velocity: [9, 0, 0], diffusion: 0 },
    { end: 20, step: { dt: 0.2 } },
  ],
  ['a solution that blows up', /t = 1\b.*blows? up/, runaway, { end: 2, step: { rtol: 1e-6 } }],
  ['an overflow', /t = /, runaway, { end: 2, step: { dt: 0.05 } }],
  ['the rank cap', /t = .*passed the cap of 3.*--max-rank/, { velocity: turn }, { maxRank: 3 }],
])('%s stops the run', (_, message, terms, settings) => {
  expect(attempt(terms, settings)).toThrow(ComputationError);
  expect(attempt(terms, settings)).toThrow(message);
});

describe('warnings', () => {
  const fine = { axes: periodicBox([48, 48, 32], 5) };
  const outflow = legendreAxis({ from: -5, to: 5, n: 48, walls: 'neumann' });

  test('a sound run has none', () => expect(attempt({ ...fine, velocity: turn })().warnings).toEqual([]));

  test.each(
    [
      [/does not resolve the solution along y/, { axes: periodicBox([48, 10, 48], 5) }],
      [/edge of the periodic box in x/, { ...fine, velocity: turn, initial: (x, y, z) => blob(x - 3, y, z) }],
      [/added over 1% to the norm/, { ...fine, velocity: [3, 0, 0], diffusion: 0 }, { scheme: imex111 }],
      [
        /does not say what comes in/,
        { axes: [outflow, ...fine.axes.slice(1)], velocity: [1, 0, 0], diffusion: 0 },
      ],
      [/too loose for rtol/, fine, { step: { rtol: 1e-6 }, tolerance: 1e-3 }],
      [/energy/, fine, { truncation: lomac({ conserve: 'energy' }) }],
    ].map(([message, terms, settings]) => ({ message, terms, settings })),
  )('$message', ({ message, terms, settings }) => {
    expect(attempt(terms, settings)().warnings.join('\n')).toMatch(message);
  });
});

test('an error that a problem’s own function throws during a step comes out as it is', () => {
  class FormulaError extends InputError {}
  for (const error of [new FormulaError('mine'), new RangeError('mine')]) {
    const source = separable((t) => {
      if (t > 0.1) throw error;
      return 1;
    });
    expect(attempt({ source })).toThrow(error);
  }
});

test('a product too large for 2 GB is refused before its core is made', () => {
  const factor = FlatMatrix.tabulate(400, 28, (i, j) => Math.sin((1 + i * i) * (1 + j * j)));
  const core = DenseTensor.tabulate([28, 28, 28], (i, j, k) => Math.sin(i * i * j + k * k * i + j * k * k));
  const noise = new Tucker(core, [factor, factor, factor]);
  const noisy = { axes: periodicBox([400, 400, 400]), initial: noise };
  for (const terms of [{ flux: [quadraticFlux(1), 0, 0] }, { velocity: [noise, 0, 0] }])
    expect(attempt({ ...noisy, ...terms })).toThrow(
      /rank of \(\d{3}, \d{3}, \d{3}\), which would take the run past 2 GB/,
    );
});
