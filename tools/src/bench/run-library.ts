// Runs one job as a user's program would. It reads the job from standard input, and prints what it measured.
import { readFileSync } from 'node:fs';
import { solve } from '@rail/integrator';
import { builtInModel, prepareRun, readProblemFile } from '@rail/model';
import type { Axis } from '@rail/spectral';
import type { LibraryJob, Measurement } from './processes.js';

/** A solution in either format. */
interface Sampled {
  readonly axes: readonly Axis[];
  at(...coordinates: number[]): number;
}

const { problem, overrides, probes, asCommand }: LibraryJob = JSON.parse(readFileSync(0, 'utf8'));
if (asCommand)
  (await import(new URL('../../../apps/cli/dist/tune-engine.js', import.meta.url).href)).tuneEngine();
// A run that has no results to give is a plain call of the integrator, without the outputs of a study.
const study = probes && (await import('@rail/study'));

const start = process.cpuUsage();
const model =
  typeof problem === 'string' ? builtInModel(problem) : readProblemFile(problem.text, { name: 'bench.toml' });
const result = await study?.runModel(model, overrides, { check: false, exact: false });
if (!study) {
  const run = prepareRun(model, overrides);
  solve(run.problem, run.options);
}
const { user, system } = process.cpuUsage(start);
const megabytes = process.resourceUsage().maxRSS / 1024;

const valueAt = (solution: Sampled, indices: readonly number[]): number =>
  solution.at(...indices.map((index, axis) => solution.axes[axis].points[index]));
const values =
  result &&
  (probes?.length
    ? probes.map((indices) => valueAt(result.solution, indices))
    : Object.values(result.summary.outputs).map(Number));
console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes, values } satisfies Measurement));
