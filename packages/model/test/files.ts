import { readFileSync } from 'node:fs';
import { errorNorms, integrate, solve } from '@rail/integrator';
import { prepareRun, readProblemFile } from '../src/index.js';

export const fixture = (path) => readFileSync(new URL(`fixtures/${path}`, import.meta.url));

const BASE = {
  domain: { x: ['-pi', 'pi'], y: ['-pi', 'pi'], z: ['-pi', 'pi'], n: 8 },
  equation: { initial: 1 },
  time: { end: 1 },
};

const toml = (value) => {
  if (Array.isArray(value)) return `[${value.map(toml).join(', ')}]`;
  return typeof value === 'object' ? `{ ${pairs(value).join(', ')} }` : JSON.stringify(value);
};
const pairs = (table) =>
  Object.entries(table).flatMap(([key, value]) => (value === undefined ? [] : [`${key} = ${toml(value)}`]));

/** A small problem with some keys changed, as data. */
export const problemData = (changes = {}) =>
  Object.fromEntries(
    Object.keys({ ...BASE, ...changes }).map((name) => [name, { ...BASE[name], ...changes[name] }]),
  );

/** The same, as a TOML file. */
export const problemText = (changes = {}) =>
  Object.entries(problemData(changes))
    .flatMap(([name, table]) => [`[${name}]`, ...pairs(table)])
    .join('\n');

export const read = (content, name = 'p.toml') => readProblemFile(content, { name, readFile: fixture });
export const prepare = (changes, overrides?) => prepareRun(read(problemText(changes)), overrides);

export function run(changes, overrides?) {
  const { problem, options } = prepare(changes, overrides);
  return { ...solve(problem, options), problem };
}

/** The L² error at the end. */
export function errorOf(changes, overrides?) {
  const { solution, problem, time } = run(changes, overrides);
  return errorNorms(solution, problem.exact, time).l2;
}

export const startOf = ({ problem, options }) => integrate(problem, options).next().value;

export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** The least-squares slope of −log(error) against log(count). */
export function orderOf(counts, errorAt) {
  const points = counts.map((count) => [Math.log(count), -Math.log(errorAt(count))]);
  const mean = points.reduce((sum, [x]) => sum + x, 0) / points.length;
  const moment = (column) => points.reduce((sum, point) => sum + (point[0] - mean) * point[column], 0);
  return moment(1) / moment(0);
}
