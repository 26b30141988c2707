// Files on more than three axes, from their text to their outputs.
import { readProblemFile } from '@rail/model';
import { expect, test } from 'vitest';
import { explain, runModel } from '../src/index.js';

const read = (text) => readProblemFile(text, { name: 'p.toml' });

async function outputsOf(text) {
  const { summary } = await runModel(read(text), {}, { check: false });
  expect(summary.warnings).toEqual([]);
  return summary.outputs;
}

const R = 'r = { range = [0, 1], geometry = "cylindrical" }';

test.each([
  [
    'walls with data, a radius and a delta',
    `equation = "-lap(u) = 3*delta(s - 0.37)*(1 - r^2)"
    boundary.r = { upper = "dr(u) = 0" }
    boundary.s = { lower = { value = "1 + cos(pi*r)/9" }, upper = "ds(u) = 2 - u" }`,
  ],
  [
    'a capacity, a conductivity and an initial value that jump together',
    `equation = "if(s < 0.4, 1, 5)*dt(u) = div(if(s < 0.4, 10, 2)*grad(u)) + 9*(t < 0.01)"
    initial = "if(s < 0.4, 2, 1)"
    boundary = { r = { upper = "no-flux" }, s = "no-flux" }
    [time]
    end = 0.03`,
  ],
])('%s give the same on four axes as on the two that matter', async (_, field) => {
  const fileOn = (axes, n, point) =>
    `[domain]\n${axes}\nn = ${n}\n[fields.u]\n${field}\n[outputs]\ntotal = "integral(u)"\nprobe = "u(${point})"`;
  const plane = await outputsOf(fileOn(`${R}\ns = [0, 1]`, '[12, 20]', 'r = 0.3, s = 0.6'));
  const train = await outputsOf(
    fileOn(`p = [0, 1]\ns = [0, 1]\nq = [0, 1]\n${R}`, '[3, 20, 3, 12]', 'r = 0.3, s = 0.6, p = 0, q = 0.7'),
  );
  expect(train).toEqual({ total: expect.closeTo(plane.total, 3.5), probe: expect.closeTo(plane.probe, 3.5) });
});

const WIDE = `
  [domain]
  a = [0, "2*pi"]
  b = [0, "2*pi"]
  c = [0, "2*pi"]
  d = [0, "2*pi"]
  n = 16
  [definitions]
  s = "a + b + c + d"
  [fields.u]
  equation = "u - lap(u) = (1 - 4*cos(s)^2 + 4*sin(s))*exp(sin(s))"
  [outputs]
  probe = "u(a = 0.1, b = 0.2, c = 0.3, d = 0.4)"`;

test('a source that couples all axes gives the exact solution', async () => {
  expect((await outputsOf(WIDE)).probe).toBeCloseTo(Math.exp(Math.sin(1)), 3);
});

test('the explanation gives the largest rank of each coefficient', () => {
  const equation = 'equation = "u - lap(u) = da(sin(s)*u) + cos(b)*u^2"';
  const { terms } = explain(read(WIDE.replace(/equation = .*/, equation))).fields[0];
  const ranks = Object.fromEntries(terms.map(({ text, rank }) => [text, rank]));
  expect(ranks).toMatchObject({ 'da(sin(a + b + c + d)*u)': [2], 'db(db(u))': [1] });
});
