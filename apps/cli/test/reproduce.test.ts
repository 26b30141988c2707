import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { integrate } from '@rail/integrator';
import { builtInModel, prepareRun } from '@rail/model';
import { describe, expect, it } from 'vitest';
// The pool starts built workers.
import { execute, failedRuns } from '../dist/reproduce/execute.js';
import { pageOf } from '../src/reproduce/page.js';
import { costOf, planOf, runsOf, tasksOf } from '../src/reproduce/plan.js';
import { runOf } from '../src/reproduce/run.js';
import { accuracyStudy } from '../src/reproduce/study.js';
import { traceRun } from '../src/reproduce/trace.js';
import { rowsOf, scratch } from './rail.js';

const { at, text, names, start, rail, succeed, refuse } = scratch();
const { signal } = new AbortController();
const full = planOf('residual', false);
const allRuns = full.experiments.flatMap(runsOf);

describe('the plan', () => {
  const inFigures = allRuns.filter(({ quickEnd, cfl }) => quickEnd > 0 && cfl !== 0.25);

  it.each([
    ['advection-diffusion', 1e-6, [0.2, 1], { n: 100, d: 1 / 6, end: 0.5, conserve: 'mass', weight: 4 }],
    ['rotation-manufactured', 1e-8, [0.5, 2], { n: 100, d: 1 / 3, end: 0.5, conserve: 'none' }],
    ['rotation', 1e-6, [0.45, 0.45], { n: 100, d: 1 / 12, conserve: 'mass', weight: 1 }],
    ['rotation-diagonal', 1e-6, [0.5, 0.5], { n: 100, d: 1 / 12, conserve: 'mass', weight: 1 }],
    ['ramp-manufactured', 1e-8, [0.5, 2], { n: 100, d: 1 / 3, end: 0.5, conserve: 'none' }],
    ['ramp', 1e-6, [0.9, 0.9], { n: 100, d: 1 / 12, conserve: 'mass', weight: 2 }],
    ['fokker-planck', 1e-6, [0.5, 0.5], { n: 100, d: 1 / 2, conserve: 'energy', weight: 1 }],
    ['fokker-planck', 1e-4, [0.9, 0.9], { n: 100, d: 1 / 2, conserve: 'energy', weight: 1 }],
    ['burgers-manufactured', 1e-6, [0.1, 1], { n: 100, d: 1 / 2, end: 0.3, conserve: 'mass', weight: 5 }],
    ['burgers', 1e-5, [0.9, 0.9], { n: 150, scheme: 'imex222', conserve: 'mass', weight: 5 }],
  ])('runs %s at tolerance %d with the paper’s settings', (problem, tolerance, cflRange, settings) => {
    const runs = inFigures.filter((run) => run.problem === problem && run.tolerance === tolerance);
    const cfls = runs.map(({ cfl }) => cfl);
    expect([Math.min(...cfls), Math.max(...cfls)]).toEqual(cflRange);
    for (const run of runs) expect(run).toMatchObject(settings);
    if (problem === 'burgers') expect(runs.map(({ d }) => 1 / d)).toEqual([1, 2, 3, 4, 5]);
    else
      expect(new Set(runs.map(({ scheme }) => scheme))).toEqual(new Set(['imex111', 'imex222', 'imex443']));
  });

  it.each([...new Set(allRuns.map(({ problem }) => problem))])(
    'gives %s the shortest step that the integrator’s CFL rule takes',
    (problem) => {
      const { n, cfl, end, dt } = allRuns.find((run) => run.problem === problem);
      const prepared = prepareRun(builtInModel(problem), { n, cfl });
      // A ramp is fastest at its end.
      const from = problem.startsWith('ramp') ? end : 0;
      const [, first] = integrate(prepared.problem, { ...prepared.options, start: from, end: from + 1 });
      expect(first.stepSize / dt).toBeCloseTo(1, problem.startsWith('ramp') ? 1 : 2);
    },
  );

  it('has each numerical figure of the paper, each with a file of its own', () => {
    const figures = full.experiments.flatMap(({ studies }) => studies.flatMap(({ rows }) => rows.flat()));
    const panels = {};
    for (const { caption } of figures) {
      const number = /^Paper’s Fig\. (\d+)/.exec(caption)?.[1];
      if (number) panels[number] = (panels[number] ?? 0) + 1;
    }
    expect(Object.keys(panels).join()).toBe('2,3,4,5,6,7,8,9,10,11,12,13,14,15,16');
    expect(Object.values(panels)).toEqual([1, 1, 3, 1, 1, 3, 1, 1, 3, 3, 3, 1, 1, 3, 5]);
    expect(new Set(figures.map(({ name }) => name)).size).toBe(figures.length);
  });

  it('starts with the longest run, and passes the method on', () => {
    const costs = tasksOf(full).map(costOf);
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    const others = tasksOf(planOf('paper', false)).filter(({ run }) => run.method !== 'paper');
    expect(others.map(({ run }) => run.label)).toEqual(['default method']);
  });

  it('makes a quick run the start of the full one', async () => {
    const run = runOf({ problem: 'ramp', method: 'residual', n: 32, end: 0.5 });
    const [short, whole] = await Promise.all(
      [0.2, 0.5].map((stop) => traceRun({ run, stop }, { signal, onProgress() {} })),
    );
    expect(short.time).toBeLessThan(0.25);
    expect(whole.history.slice(0, short.history.length)).toEqual(short.history);
  });
});

describe('rail reproduce', () => {
  it('writes a page that holds its data, and replaces only its own files', async () => {
    mkdirSync(at('out'));
    for (const name of ['burgers-mass.csv', 'notes.csv']) writeFileSync(at('out', name), 'earlier');
    const command = 'reproduce --quick --only advection-diffusion,stall --out out';
    await refuse(command, /already holds burgers-mass\.csv.*--force/);
    expect(text('out', 'burgers-mass.csv')).toBe('earlier');

    const { status, stdout, stderr } = await rail(`${command} --force`, {});
    expect(status, stderr).toBe(0);
    expect(stderr).toContain('[17/17]');
    expect(stdout).toContain('5 “holds”, 2 “not judged”');
    const page = text('out', 'index.html');
    expect(page).toContain('This is a quick run.');
    expect(page).toContain('the convection left the bases');
    expect(page.match(/<figure><svg /g)).toHaveLength(4);
    const held = [...page.matchAll(/download="([^"]+)" href="data:[^,]+,([^"]+)"/g)];
    expect(names('out')).toEqual([...held.map(([, name]) => name), 'index.html', 'notes.csv'].sort());
    for (const [, name, data] of held) expect(Buffer.from(data, 'base64').toString()).toBe(text('out', name));

    // The authors' code gives 0.127126762.
    const errors = rowsOf(text('out', 'advection-diffusion-errors.csv'));
    expect(errors.find(({ scheme, cfl }) => scheme === 'imex222' && cfl === 1).l1_error).toBeCloseTo(
      0.1271,
      3,
    );
    const stalled = rowsOf(text('out', 'stall-ranks.csv')).filter(({ run }) => run === 'Algorithm 1');
    expect(new Set(stalled.map((row) => row.mean_rank))).toEqual(new Set([1]));
    await refuse(command, /already holds index\.html/);
  });

  it('keeps the other runs when one crashes and one blows up', async () => {
    const setup = { problem: 'advection-diffusion', about: '', figure: 'Errors', cfls: [0.7, 1] };
    const study = accuracyStudy('residual', setup);
    const [crashing, , unstable] = study.runs;
    Object.assign(crashing, { tolerance: 7 });
    Object.assign(unstable, { d: 0, dt: 2, end: 200 });
    const plan = { ...full, experiments: [{ name: 'trial', heading: 'A trial', studies: [study] }] };
    const results = await execute(tasksOf(plan), 1, signal);
    expect(failedRuns(results)).toEqual([crashing, unstable]);
    const { html, files } = pageOf(plan, results);
    const [claims, runs, errors] = files.map(({ csv }) => rowsOf(csv));
    expect(claims.map(({ verdict }) => verdict)).toEqual(['not judged', 'does not hold', 'holds']);
    expect(runs.map(({ status }) => status)).toEqual([
      'failed',
      'done',
      'broke down',
      'done',
      'done',
      'done',
    ]);
    expect(errors).toHaveLength(4);
    expect(html).toMatch(/2 runs failed.*What does not hold as measured.*blew up/s);
  });

  it('writes what it has when it is interrupted', async () => {
    const { child, ended } = start(
      'reproduce --only advection-diffusion,rotation-diagonal --quick --jobs 1 --out part',
    );
    for (let line = ''; !line.includes('[1/');) [line] = await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stderr: expect.stringContaining('that had ended') });
    expect(text('part', 'index.html')).toMatch(/This quick run stops at t\s=\s0\.907/);
    expect(text('part', 'index.html')).toMatch(/was interrupted.*No data for this figure.*<figure>/s);
  });

  it('refuses bad flags before it computes', async () => {
    await refuse('reproduce', /--out/);
    await refuse('reproduce --out none --method fast', /residual, paper/);
    await refuse('reproduce --out none --only burger', /no experiment "burger".*burgers/);
    await refuse('reproduce --out waves.toml', /in the way/);
    expect(names('.')).not.toContain('none');
  });

  it('names every experiment in its help', async () => {
    const { stdout } = await succeed('reproduce --help');
    const listed = /The experiments are ([^:]+):/.exec(stdout)[1].split(/,\s| and /);
    expect(listed).toEqual(full.experiments.map(({ name }) => name));
  });
});
