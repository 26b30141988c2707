import { builtInModel, readProblemFile } from '@rail/model';
import { expect, test } from 'vitest';
import { explain, formatExplanation, runModel } from '../src/index.js';

const read = (text) => readProblemFile(text, { name: 'p.toml' });
const rowsOf = ({ fields }) =>
  fields[0].terms.map(({ text, treatment, rank }) => `${text}: ${treatment} ${rank}`);

test('a file with [equation] shows its formulas, walls, breaks and switches', () => {
  const explanation = explain(
    read(`[domain]
      x = [0, 1]
      y = [0, 1]
      [equation]
      initial = 0
      diffusion = ["if(x < 0.3, 1, 2)", 0]
      velocity = [0, "x + y"]
      source = "(t < 0.5)*sin(x + y) - u^3"
      [boundary]
      x = { lower = { value = "sin(t)" }, upper = "no-flux" }
      [time]
      end = 1
      steps = 10`),
    { n: 16 },
  );
  expect(rowsOf(explanation)).toEqual([
    'dx((if(x < 0.3, 1, 2))*dx(u)): implicit 1,1',
    '-dy((x + y)*u): explicit 2,2',
    '-u^3: explicit 1,1',
    '(t < 0.5)*sin(x + y): given 2,2',
  ]);
  expect(explanation.fields[0].walls.map(({ text }) => text)).toEqual(['u = sin(t)', 'flux = 0']);
  expect(explanation).toMatchObject({ switchTimes: [0.5], axes: [{ breaks: [0.3] }, { grid: 'periodic' }] });
  expect(JSON.parse(JSON.stringify(explanation))).toEqual(explanation);
  expect(formatExplanation(explanation)).toMatch(/x +0 to 1 +16 +Legendre +0.3/);
});

test('a built-in problem shows its terms', () => {
  const { terms } = explain(builtInModel('rotation'), { n: 16 }).fields[0];
  expect(
    terms
      .map(({ treatment }) => treatment)
      .sort()
      .join(),
  ).toBe('explicit,explicit,implicit,implicit,implicit');
});

test.each([
  ['dt(c) = lap(c) - c^2', 'explicit'],
  ['dt(c) = lap(c) + ds(c)^2', 'explicit'],
  ['dt(c) = div((1 + c^2)*grad(c))', 'implicit'],
  ['(2 + cos(s))*dt(c) = lap(c) - c^2', 'implicit'],
])('the nonlinear term of %s is %s, as in a run', async (equation, expected) => {
  const model = read(
    `[domain]\ns = [0, "2*pi"]\nn = 8\n[fields.c]\nequation = "${equation}"\ninitial = "sin(s)"\n[time]\nend = 0.01\nsteps = 1`,
  );
  expect(explain(model).fields[0].terms.find(({ kind }) => kind === 'nonlinear').treatment).toBe(expected);
  expect((await runModel(model)).summary.implicitSteps).toBe(expected === 'implicit' ? 1 : 0);
});
