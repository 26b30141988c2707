import { readFileSync, writeFileSync } from 'node:fs';
import { readNpy } from '@rail/io';
import { beforeAll, expect, test } from 'vitest';
import { rowsOf, scratch } from './rail.js';

const { at, text, rail, succeed, json, names, refuse } = scratch();
const bytes = (...path) => readFileSync(at(...path));

/** A shear carries the wave along a, at a speed that depends on d. So the rank between those two grows. */
const SHEAR = `
[domain]
${[...'abcd'].map((axis) => `${axis} = [0, "2*pi"]`).join('\n')}
n = [8, 6, 4, 16]
[fields.u]
equation = "dt(u) + sin(d)*da(u) = 0"
initial = "(2 + cos(a))*(3 + sin(b))"
boundary = "periodic"
[time]
end = 0.5
steps = 4
scheme = "ark436"
[outputs]
dose = "integral(u(a = 1, b = 0, c = 0, d = 1), t)"
`;
const shear = (a, b, d, t = 0.5) => (2 + Math.cos(a - t * Math.sin(d))) * (3 + Math.sin(b));

let printed;
beforeAll(async () => {
  writeFileSync(at('shear.toml'), SHEAR);
  printed = (await succeed('run shear.toml --out whole')).stdout;
});

test("a run on four axes says the train's order, and writes its folder", () => {
  expect(printed).toMatch(/format +tensor train, in the order .*(a, d|d, a)/);
  expect(names('whole')).toEqual([
    'checkpoint.npz',
    'diagnostics.csv',
    'final.npz',
    'report.html',
    'summary.json',
  ]);
});

test('a run that the rank cap stops keeps its last state, and resumes to the same bits', async () => {
  const { status, stderr } = await rail('run shear.toml --max-rank 2 --out capped');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/is kept, with its last state/)]);
  await succeed('export capped/last.npz last.csv --keep a');
  await succeed('resume capped --max-rank 100');
  expect(bytes('capped', 'final.npz').equals(bytes('whole', 'final.npz'))).toBe(true);
  expect(text('capped', 'diagnostics.csv')).toBe(text('whole', 'diagnostics.csv'));
});

test('export gives marginals and slices, with the axes as they are asked for', async () => {
  const { stdout } = await succeed('export whole/final.npz plane.csv --keep d,a --at b=pi/3');
  expect(stdout).toMatch(/at b = 1.0472; integrated over c\./);
  const rows = rowsOf(text('plane.csv'));
  expect([Object.keys(rows[0]), rows.length]).toEqual([['d', 'a', 'u'], 128]);
  for (const { a, d, u } of rows) expect(u / (2 * Math.PI)).toBeCloseTo(shear(a, Math.PI / 3, d), 3);

  await succeed('export whole/final.npz box.npy --at c=0');
  const box = readNpy(bytes('box.npy'));
  expect(box.shape).toEqual([8, 6, 16]);
  expect(box.get(1, 2, 3)).toBeCloseTo(shear((3 * Math.PI) / 8, (5 * Math.PI) / 6, (7 * Math.PI) / 16), 3);
  await succeed('export whole/final.npz box.vtr --keep a,b,d');
  await succeed('export whole/final.npz plane.png --keep a,d');

  await refuse('export whole/final.npz all.npy', /Choose them as in --keep a,b/);
  await refuse('export whole/final.npz all.npy --keep a,b,c,d', /keep up to three/);
  await refuse('export whole/final.npz all.npy --at c', /write it as in --at/);
  await refuse('export whole/final.npz all.npy --at c=9', /c = 9 is outside the grid/);
});

test('--format train agrees with the Tucker format, and lasts through a resumption', async () => {
  const tucker = await json('run waves.toml --steps 8');
  await succeed('run waves.toml --steps 4 --end 0.5 --format train --out forced');
  const train = await json('resume forced --end 1');
  expect([tucker.order, train.order.length, train.settings.format]).toEqual([undefined, 3, 'train']);
  expect(train.error.l2 / tucker.error.l2).toBeCloseTo(1, 2);
});
