import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { errorNorms, solve } from '@rail/integrator';
import { builtInModel, prepareRun } from '@rail/model';
import { builtInProblems } from '@rail/problems';
import { expect, test } from 'vitest';
import { readProblem } from '../src/solver/read-problem.js';
import { exampleData, gallery, template } from '../src/problems/gallery.js';

const entries = gallery.flatMap((group) => group.entries);
const modelOf = (problem) => readProblem(problem, exampleData([problem])).model;

test('the gallery holds every example file, and all that it holds can be set up', () => {
  const problems = entries.flatMap((entry) => entry.problems);
  const examples = readdirSync(new URL('../../../examples', import.meta.url), { recursive: true })
    .filter((path) => path.endsWith('.toml'))
    .map((path) => basename(path));
  expect(problems.map(({ name }) => name)).toEqual(expect.arrayContaining(examples));
  for (const problem of [...problems, template]) {
    const { end, steady } = prepareRun(modelOf(problem)).settings;
    expect(steady || end > 0).toBe(true);
  }
  for (const { summary } of entries) expect(summary).not.toBe('');
});

test('each example has a picture and a field; `npm run pictures` draws those that are missing', () => {
  expect(entries.filter(({ picture }) => !picture).map(({ title }) => title)).toEqual([]);
  expect(entries.find(({ title }) => title === 'european-call')).toMatchObject({
    field: 'Finance',
    summary: expect.stringMatching(/^A European call/),
  });
});

test.each(builtInProblems.map(({ name }) => name))('%s as text is the built-in problem', (name) => {
  const models = [modelOf(entries.find(({ title }) => title === name).problems[0]), builtInModel(name)];
  const [ours, theirs] = models.map((model) => prepareRun(model).settings);
  expect({ ...ours, name, parameters: ours.parameters.d }).toEqual({
    ...theirs,
    parameters: theirs.parameters.d,
  });

  // On a coarser grid a file's peaks are projected, and those of a built-in problem are sampled.
  const n = { 'fokker-planck': 100, rotation: 48, ramp: 48, heat: 48 }[name] ?? 32;
  const runs = models.map((model) =>
    prepareRun(model, { n, end: 0.25, tolerance: 1e-9, parameters: { d: 0.3 } }),
  );
  const [text, builtIn] = runs.map(({ problem, options }) => solve(problem, options));
  expect(text.steps).toBe(builtIn.steps);
  expect(errorNorms(text.solution, builtIn.solution, 0.25).l2).toBeLessThan(1e-7 * builtIn.norm);
  // The exact solution of Burgers' equation is a series, which a formula cannot hold.
  if (name === 'burgers') return;
  const [error, expected] = runs.map(({ problem }) => errorNorms(builtIn.solution, problem.exact, 0.25).l1);
  expect(error / expected).toBeCloseTo(1, 8);
});

test('the two runs of the stall differ in the method alone', () => {
  const [usual, paper] = entries
    .find(({ title }) => title === 'stall')
    .problems.map((each) => prepareRun(modelOf(each)).settings);
  expect(usual.method).toBe('residual');
  expect(paper).toEqual({ ...usual, name: paper.name, method: 'paper' });
});
