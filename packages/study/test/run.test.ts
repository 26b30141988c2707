import { solve } from '@rail/integrator';
import { prepareRun } from '@rail/model';
import { Tucker } from '@rail/tensor';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatSummary, peakOf, runModel, Simulation } from '../src/index.js';
import { HistoryRecorder } from '../src/run/histories.js';
import { distinctHeadings } from '../src/text/columns.js';
import { exactWave, VARIANCE, wave } from './models.js';

const HALVED = `stop = "${VARIANCE} <= pi^2/2"`;
const OUTPUTS = `variance = "${VARIANCE}"\nsoFar = "integral(${VARIANCE}, t)"\nnever = "when(maximum(u) > 5)"`;
const withoutSeconds = (summary) => ({ ...summary, seconds: 0 });

describe('runModel', () => {
  it('gives the bits of solve, with the outputs and the profiles', async () => {
    const model = wave({ time: 'rtol = 1e-7', outputs: `${OUTPUTS}\nline = "u(y = 0)"` });
    const { summary, solution, profiles } = await runModel(model);
    const { problem, options } = prepareRun(model);
    expect(solution.core.data).toEqual(solve(problem, options).solution.core.data);
    expect(summary).toMatchObject({ status: 'done', stopped: null, time: 2, profiles: ['line'] });
    expect(summary.outputs).toEqual({
      variance: expect.closeTo(Math.PI ** 2 * Math.exp(-2), 5),
      soFar: expect.closeTo(Math.PI ** 2 * (1 - Math.exp(-2)), 5),
      never: null,
    });
    const [{ axes, values }] = profiles;
    expect([...values]).toEqual([...axes[0].points].map((x) => expect.closeTo(exactWave(x, 0, 2), 6)));
    expect(formatSummary(summary)).toMatch(
      /\n\noutput +value\nvariance +1\.3357\d* ± \S+\nsoFar +8\.533\d* ± \S+\nnever +none$/,
    );
  });

  it('keeps histories on request, and an output apart from a column of its name', async () => {
    const { histories } = await runModel(
      wave({ outputs: `mass = "${VARIANCE}"` }),
      { scheme: 'ark436' },
      { histories: true },
    );
    const { x, y } = histories['output.mass'];
    expect(x).toHaveLength(41);
    expect(y).toEqual(x.map((t) => expect.closeTo(Math.PI ** 2 * Math.exp(-t), 5)));
    expect(histories.mass.y).toEqual(x.map(() => expect.closeTo(8 * Math.PI ** 2, 10)));
  });

  it('lets a timer cancel it', async () => {
    const run = runModel(wave(), { steps: 1e8 }, { signal: AbortSignal.timeout(20) });
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

describe('a stop condition', () => {
  it.each([
    ['rtol = 1e-6', 1e-5],
    ['steps = 20\nscheme = "ark436"', 1e-4],
    ['dt = 0.01\nscheme = "sbdf3"', 1e-4],
    ['cfl = 0.1\nscheme = "imex443"', 1e-4],
  ])('ends the run when it first holds, under %j', async (rule, margin) => {
    const saves = [];
    const model = wave({ time: `${rule}\n${HALVED}\nsave-every = 0.5`, outputs: OUTPUTS });
    const { summary } = await runModel(
      model,
      {},
      { onStep: ({ step }) => step.isSaveTime && saves.push(step.time) },
    );
    expect(summary).toMatchObject({ status: 'done', stopped: true, warnings: [] });
    expect(Math.abs(summary.time - Math.LN2)).toBeLessThan(margin);
    expect(Math.abs(summary.outputs.soFar / (Math.PI ** 2 / 2) - 1)).toBeLessThan(2 * margin);
    expect(summary.error.linf).toBeLessThan(margin);
    expect(saves).toEqual([0, 0.5]);
  });

  it.each([0, 1e-15, 0.5 - 1e-15, 0.5, 0.5 + 1e-15, 0.51, 2])(
    'may hold at or near a step: t >= %d',
    async (time) => {
      const { summary } = await runModel(wave({ time: `steps = 8\nstop = "t >= ${time}"` }));
      expect(summary).toMatchObject({ stopped: true, time: expect.closeTo(time, 9) });
    },
  );

  it('is reported if the end comes first', async () => {
    const { summary } = await runModel(wave({ time: HALVED }), { end: 0.5 });
    expect(summary).toMatchObject({ status: 'done', stopped: false, time: 0.5 });
    expect(formatSummary(summary)).toMatch(/stop +the end came before/);
  });
});

it.each(['rtol = 1e-4', 'steps = 20\nscheme = "sbdf3"'])(
  'a simulation resumes from any step with the same bits: %j',
  (rule) => {
    const model = wave({ time: `${rule}\n${HALVED}`, outputs: OUTPUTS });
    const unbroken = new Simulation(model);
    const states = [unbroken.state];
    while (!unbroken.isDone) {
      unbroken.advance();
      states.push(unbroken.state);
    }
    expect(() => unbroken.advance()).toThrow(/has ended/);
    for (const { integrator, ...plain } of states) {
      const resumed = new Simulation(
        model,
        {},
        { resume: { ...JSON.parse(JSON.stringify(plain)), integrator } },
      );
      while (!resumed.isDone) resumed.advance();
      expect(withoutSeconds(resumed.summary())).toEqual(withoutSeconds(unbroken.summary()));
    }
  },
);

it('a long history is thinned, and keeps its spikes and ends', () => {
  const recorder = new HistoryRecorder(['t', 'mass', 'empty']);
  for (let t = 0; t <= 20_000; t++) recorder.add([t, { 12_345: 9, 777: -9 }[t] ?? Math.sin(t), null]);
  const { mass, empty } = recorder.histories();
  expect(mass.x.length).toBeLessThan(4100);
  expect(mass.x).toEqual(mass.x.toSorted((a, b) => a - b));
  const timeOf = (value) => mass.x[mass.y.indexOf(value)];
  expect([mass.x[0], timeOf(-9), timeOf(9), mass.x.at(-1), empty.x.length]).toEqual([
    0, 777, 12_345, 20_000, 0,
  ]);
});

it("no name of a user's takes another column's heading", () => {
  const names = fc.uniqueArray(
    fc.constantFrom('t', 'mass', 'a', 'output.t', 'output.output.t', 'output.mass'),
  );
  fc.assert(
    fc.property(names, names, (own, taken) => {
      const headings = distinctHeadings(own, taken, 'output.');
      expect(new Set([...taken, ...headings]).size).toBe(taken.length + own.length);
      own.forEach((name, i) => expect(headings[i] === name).toBe(!taken.includes(name)));
    }),
  );
});

it('the peak of a negative blob is found off centre', () => {
  const blob = (n, centre) => Array.from({ length: n }, (_, i) => Math.exp(-((i - centre) ** 2) / 20));
  const tensor = Tucker.outer([blob(500, 431), blob(30, 2), blob(200, 77)], -1);
  expect(peakOf(tensor)).toEqual({ value: expect.closeTo(-1, 12), at: [431, 2, 77] });
});
