import { readdirSync, readFileSync } from 'node:fs';
import { errorNorms, solve } from '@rail/integrator';
import { moments } from '@rail/lomac';
import { expect, test } from 'vitest';
import { builtInModel, prepareRun, problemTemplate } from '../src/index.js';
import { withFields } from './fields/with-fields.js';
import { read, startOf } from './files.js';

const folder = new URL('../../../examples/', import.meta.url);
const textOf = (name) => readFileSync(new URL(`${name}.toml`, folder), 'utf8');
const example = (name) => read(textOf(name), name);
const massOf = (solution) => moments(solution, solution.axes).mass;

function run(model, overrides = {}) {
  const prepared = prepareRun(model, overrides);
  const result = solve(prepared.problem, prepared.options);
  expect(result.warnings).toEqual([]);
  return { ...result, exact: prepared.problem.exact, first: () => startOf(prepared).solution };
}

const repeatsBuiltIn = (name, overrides?) => () => {
  const [own, builtIn] = [example(name), builtInModel(name)];
  const { parameters, ...settings } = prepareRun(builtIn).settings;
  expect(prepareRun(own).settings).toMatchObject({ ...settings, parameters });
  const [result, reference] = [run(own, overrides), run(builtIn, overrides)];
  const error = errorNorms(result.solution, result.exact ?? reference.exact, result.time).l2;
  const expected = errorNorms(reference.solution, reference.exact, reference.time).l2;
  expect(Math.abs(error / expected - 1)).toBeLessThan(1e-4);
};

const CHECKS = {
  heat: repeatsBuiltIn('heat'),
  rotation: repeatsBuiltIn('rotation', { end: 0.2 }),
  'fokker-planck': repeatsBuiltIn('fokker-planck'),
  burgers: repeatsBuiltIn('burgers', { n: 64, end: 0.2 }),
  'burgers-manufactured': repeatsBuiltIn('burgers-manufactured'),
  plume() {
    const { solution } = run(example('plume'), { end: 60 });
    const { mass, momentum } = moments(solution, solution.axes);
    expect(mass / (0.1 * 60)).toBeCloseTo(1, 3);
    // The mean age is 30 s, and the wind at the chimney's height is 4 m/s.
    expect(momentum[0] / mass / 120).toBeCloseTo(1, 1);
  },
  'tilted-gaussian'() {
    const { solution, exact, time, norm } = run(example('tilted-gaussian'), { n: 80 });
    expect(errorNorms(solution, exact, time).l2).toBeLessThan(1e-3 * norm);
    const fine = startOf(prepareRun(example('tilted-gaussian'), { n: 2048 })).solution;
    expect(fine.at(0.3, 0.5, 0.1)).toBeCloseTo(Math.exp(-0.27 - 4 * (0.35 - 0.27)), 4);
  },
  'vortices-2d'() {
    const { solution, first } = run(example('vortices-2d'), { end: 2 });
    expect(solution.shape).toEqual([128, 128, 1]);
    expect(massOf(first())).toBeCloseTo(Math.PI / 4, 5);
    expect(massOf(solution)).toBeCloseTo(massOf(first()), 12);
  },
  'settling-box'() {
    const { solution, first } = run(example('settling-box'));
    const mass = massOf(first());
    expect(Math.abs(massOf(solution) / mass - 1)).toBeLessThan(1e-12);
    for (const z of [0, 0.3, 0.6])
      expect(solution.at(0.2, 0.9, z) / ((5 * mass * Math.exp(-5 * z)) / (1 - Math.exp(-5)))).toBeCloseTo(
        1,
        2,
      );
  },
  'allen-cahn'() {
    const { solution, norm } = run(example('allen-cahn'));
    const dense = solution.toDense();
    // From a dense Strang splitting in NumPy, on the same grid.
    expect(norm).toBeCloseTo(5.80429, 3);
    expect(dense.get(32, 24, 24)).toBeCloseTo(0.9809, 2);
    expect(dense.get(44, 24, 24)).toBeCloseTo(0.9827, 2);
  },
};

/** The examples with [fields] or [sde] have outputs, and so are checked by the tests of @rail/study. */
const NAMES = readdirSync(folder)
  .flatMap((file) => /^(.*)\.toml$/.exec(file)?.[1] ?? [])
  .filter((name) => /^\[equation\]/m.test(textOf(name)));

test.each(NAMES)('the example %s runs', (name) => {
  expect(example(name).summary).toMatch(/^[A-Z].{20,100}$/);
  CHECKS[name]();
});

test.each(NAMES)('the example %s is the same problem when it is written with [fields]', (name) => {
  const [short, long] = [textOf(name), withFields(textOf(name))].map((text) => {
    const { end } = prepareRun(read(text), { n: 12 }).settings;
    return prepareRun(read(text), { n: 12, end: end / 50, steps: 2, tolerance: 1e-9 });
  });
  expect(long.settings).toEqual(short.settings);
  // General terms would cost more than the keys that [equation] fills.
  expect(long.problem).not.toHaveProperty('terms');
  const [expected, found] = [short, long].map(({ problem, options }) => solve(problem, options));
  expect(errorNorms(found.solution, expected.solution, 0).l2).toBeLessThan(1e-8 * expected.norm);
});

test('the template runs, also with all its suggestions for a run in time switched on', () => {
  const { solution } = run(read(problemTemplate));
  const { mass, momentum } = moments(solution, solution.axes);
  expect(momentum.map((each) => each / mass)).toEqual([0, 1.5, 0].map((centre) => expect.closeTo(centre, 2)));
  const { problem, options } = prepareRun(read(problemTemplate.replace(/^# (?!steady)(?=[\w-]+ = )/gm, '')), {
    n: 16,
    end: 0.05,
  });
  expect(problem.axes.every((axis) => axis.walls)).toBe(true);
  expect(solve(problem, options).time).toBe(0.05);
});
