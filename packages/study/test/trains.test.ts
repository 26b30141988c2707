import { readSnapshotFields, writeSnapshotFields } from '@rail/io';
import { readProblemFile } from '@rail/model';
import { expect, it } from 'vitest';
import {
  converge,
  formatConvergence,
  runModel,
  Simulation,
  snapshotsOf,
  sweep,
  viewOf,
  viewOfSnapshot,
} from '../src/index.js';
import { exactWave, wave } from './models.js';

/** Heat on four periodic axes. A wave joins a and d. */
function heat({ n = 8, initial = 'cos(a - d)*(2 + sin(b))', more = '' } = {}) {
  const file = `
[parameters]
k = 0.25
[domain]
${[...'abcd'].map((axis) => `${axis} = [0, "2*pi"]`).join('\n')}
n = ${JSON.stringify(n)}
[fields.u]
equation = "dt(u) = k*lap(u)"
initial = "${initial}"
boundary = "periodic"
${more}
[time]
end = 1
[outputs]
probe = "u(a = 0.5, b = 1, c = 0, d = 0.2)"
`;
  return readProblemFile(file, { name: 'heat.toml' });
}

const EXACT = 'exact = "exp(-2*k*t)*cos(a - d)*(2 + exp(-k*t)*sin(b))"';
const exactHeat = (a, b, d, t, k = 0.25) =>
  Math.exp(-2 * k * t) * Math.cos(a - d) * (2 + Math.exp(-k * t) * Math.sin(b));

it('runs, checks and summarizes a problem on four axes', async () => {
  const { summary, histories } = await runModel(heat({ more: EXACT }), {}, { histories: true });
  expect(summary).toMatchObject({ axes: [...'abcd'], n: [8, 8, 8, 8], warnings: [] });
  expect([summary.order.toSorted(), summary.rank.length, Math.max(...summary.rank)]).toEqual([
    summary.axes,
    3,
    2,
  ]);
  expect(Math.abs(summary.outputs.probe - exactHeat(0.5, 1, 0.2, 1))).toBeLessThan(
    2 * summary.outputErrors.probe,
  );
  expect(summary.error.l2 / summary.norm).toBeLessThan(summary.estimatedError);
  expect(Object.keys(histories).join()).toBe(
    'step,t,dt,rank_1,rank_2,rank_3,norm,mass,momentum_a,momentum_b,momentum_c,momentum_d,energy,error_l2,probe',
  );
});

it('refines only the rough axis, without a run for each, and warns where n is given', async () => {
  const initial = '1/(1.02 + cos(c))';
  const labels = new Set();
  const chosen = await runModel(
    heat({ n: 'auto', initial }),
    { end: 0.01 },
    { onCheck: (_, label) => labels.add(label) },
  );
  expect(chosen.summary.n.map((n) => n > 32)).toEqual([false, false, true, false]);
  expect(chosen.summary.warnings).toEqual([]);
  expect(labels).not.toContain('a run with one finer axis');
  const { summary } = await runModel(heat({ initial }), { end: 0.01 });
  expect(summary.warnings.join()).toMatch(
    /does not resolve the solution along c\. Raise n from 8 to (about )?8x8x\d+x8/,
  );
});

it('gives the outputs over time and the stop of the Tucker format', async () => {
  const outputs = 'dose = "integral(u(x = 1, y = 0), t)"\ntop = "maximum(u)"\nline = "integral(u^3, y)"';
  const model = wave({ time: 'rtol = 1e-6\nstop = "top < 2.7"', outputs });
  const [tucker, train] = await Promise.all(
    ['tucker', 'train'].map((format) => runModel(model, { format }, { check: false })),
  );
  expect(train.summary.time).toBeCloseTo(-2 * Math.log(0.7), 4);
  expect(train.summary.outputs.dose).toBeCloseTo(tucker.summary.outputs.dose, 4);
  train.profiles[0].values.forEach((value, i) => expect(value).toBeCloseTo(tucker.profiles[0].values[i], 3));
  for (const { solution, summary } of [tucker, train]) {
    const names = ['x', 'y', 'z'];
    expect(viewOf(solution, names, ['y', 'x']).at(0.3, 1.1, 0)).toBeCloseTo(
      exactWave(1.1, 0.3, summary.time),
      4,
    );
    expect(viewOf(solution, names, ['y'], { x: 1.1 }).at(0.3, 0, 0)).toBeCloseTo(
      exactWave(1.1, 0.3, summary.time),
      4,
    );
    expect(viewOf(solution, names, ['y']).at(0.3, 0, 0)).toBeCloseTo(4 * Math.PI, 4);
  }
});

it('takes marginals and slices of a stored train', () => {
  const [stored] = readSnapshotFields(writeSnapshotFields(snapshotsOf(new Simulation(heat()))));
  const h = Math.PI / 4;
  const view = viewOfSnapshot(stored, ['d', 'b'], { a: 2.2 * h });
  expect(view).toMatchObject({ at: { a: 2.2 * h }, integrated: ['c'] });
  expect(view.solution.get(1, 3, 0)).toBeCloseTo(2 * Math.PI * exactHeat(2.2 * h, 3.5 * h, 1.5 * h, 0), 10);
  expect(() => viewOfSnapshot(stored, ['a'], { a: 0 })).toThrow(/a is named twice/);
  expect(() => viewOfSnapshot(stored, ['e'])).toThrow(/no axis "e"; use a, b, c, d/);
});

it("finds a scheme's order against a finer run", async () => {
  const table = await converge(heat(), { scheme: 'imex222', steps: 2, tolerance: 1e-10 }, { levels: 2 });
  expect(table.levels[1].order.l2).toBeCloseTo(2, 0.8);
  expect(formatConvergence(table)).toMatch(/n +steps +L2 error +order +rank/);
});

it("sweeps, with the table's columns under the axes' names", async () => {
  const { runs, csv } = await sweep(heat(), { parameters: { k: [0.1, 0.5] } }, { check: false });
  expect(runs[1].summary.outputs.probe).toBeCloseTo(exactHeat(0.5, 1, 0.2, 1, 0.5), 4);
  const [header, row] = csv.split('\n').map((line) => line.split(','));
  expect(Object.fromEntries(header.map((name, i) => [name, row[i]]))).toMatchObject({
    n_d: '8',
    format: 'train',
    rank: '2',
  });
});
