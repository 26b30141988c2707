import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sweep } from '../src/index.js';
import { runsOfShard } from '../src/sweep/plan.js';
import { sweepCsv } from '../src/sweep/table.js';
import { VARIANCE, wave } from './models.js';

it('runs each combination once, past refused and failed ones', async () => {
  const model = wave({ time: 'rtol = 1e-7', outputs: `d = "${VARIANCE}"` });
  const { runs, csv } = await sweep(model, { parameters: { d: [0.25, '1/4', -1, 0.5] }, maxRank: [1, 8] });
  const done = runs.filter(({ summary }) => summary);
  expect(done.map(({ label, summary }) => [label, summary.outputs.d])).toEqual(
    [0.25, 0.5].map((d) => [`d=${d} maxRank=8`, expect.closeTo(Math.PI ** 2 * Math.exp(-8 * d), 5)]),
  );
  expect(runs.filter(({ failure }) => failure)).toHaveLength(4);
  expect(csv).toMatch(/^run,status,d,output\.d,nx,/);
  expect(csv).toContain(`\n2,done,0.25,${done[0].summary.outputs.d},12,`);
});

it('refuses a value that is not a list, and lists of which nothing can run', async () => {
  await expect(sweep(wave(), { n: 8 })).rejects.toThrow(/n must be a list/);
  await expect(sweep(wave(), { parameters: { e: [1] } })).rejects.toThrow(/no parameter "e"/);
});

it("keeps a parameter's column apart from a result of its name", () => {
  const run = { overrides: { parameters: { mass: '3' } }, label: '', refusal: 'No.' };
  const plan = {
    runs: [run],
    parameterNames: ['mass', 'constructor', 'time'],
    outputNames: [],
    hasStop: false,
  };
  expect(sweepCsv(plan, [{ run, status: 'failed' }])).toMatch(
    /^run,status,parameter\.mass,constructor,time,.*\n,failed,3,+\n$/,
  );
});

it('gives each run to one shard, evenly', () => {
  fc.assert(
    fc.property(fc.nat(60), fc.integer({ min: 1, max: 12 }), (length, count) => {
      const runs = Array.from({ length }, (_, i) => i);
      const shards = Array.from({ length: count }, (_, i) => runsOfShard(runs, { index: i + 1, count }));
      expect(shards.flat().sort((a, b) => a - b)).toEqual(runs);
      for (const shard of shards) expect(Math.abs(shard.length - length / count)).toBeLessThan(1);
    }),
  );
});
