import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { readNpy, readSnapshotFields } from '@rail/io';
import { beforeAll, expect, test } from 'vitest';
import { largestError, rowsOf, scratch } from './rail.js';

const { at, text, rail, json, succeed, refuse, results } = scratch();
cpSync(new URL('fixtures/rod.toml', import.meta.url), at('rod.toml'));

const EXACT = {
  T: (r, z, _, t) => r * r + 0.4 * t + Math.exp(-0.1 * t) * Math.cos(z),
  c: (r, z, _, t) => 0.2 * t * t + 10 * (1 - Math.exp(-0.1 * t)) * Math.cos(z),
  m: (r, z, _, t) => 1 + (0.4 * Math.PI * t ** 3) / 3,
};
const RUN = 'run rod.toml --scheme imex443 --save-every 0.5';
const fieldsIn = (...path) => readSnapshotFields(readFileSync(at(...path)));

let printed;
beforeAll(async () => {
  printed = (await succeed(`${RUN} --out rod`)).stdout;
});

test('a snapshot holds every field, on its own axes', () => {
  const fields = fieldsIn('rod', 'final.npz');
  expect(fields.map(({ field, solution }) => [field, solution.shape])).toEqual([
    ['T', [12, 8, 1]],
    ['c', [1, 8, 1]],
    ['m', [1, 1, 1]],
  ]);
  expect(fields[0].axisNames.slice(0, 2)).toEqual(['r', 'z']);
  expect(fields[0].grid[0].geometry).toBe('cylindrical');
  for (const each of fields) expect(largestError(each, EXACT[each.field])).toBeLessThan(1e-4);
});

test('the summary and the report name each field, and show no momentum', () => {
  const report = text('rod', 'report.html');
  for (const words of ['dt(c) = at(T, r = 0)', 'T over r and z', 'T at t = 0.5', 'c against z', 'm = 1.41'])
    expect(report).toContain(words);
  // The answer comes before the solver's part. T is greatest at r = 1 and z = 0, and least at r = 0 and z = π.
  const [, greatest, least] =
    /is (\S+), at r = 1, z = 0\. The least is (\S+), at r = 0, z = 3\.14[^]*How it was/.exec(report);
  expect(Number(greatest)).toBeCloseTo(EXACT.T(1, 0, 0, 1), 3);
  expect(Number(least)).toBeCloseTo(EXACT.T(0, Math.PI, 0, 1), 3);
  expect(printed).toMatch(/field c .*mass 1\.2566/);
  expect(report + printed).not.toMatch(/momentum|energy|\bu at\b/);
});

test('one field shows its momentum and energy only where they are conserved', async () => {
  writeFileSync(at('one.toml'), text('rod.toml').replace(/\[fields\.c\][^]*(?=\[time\])/, ''));
  const { stdout } = await succeed('run one.toml --steps 1');
  expect(stdout).toMatch(/^mass /m);
  expect(stdout).not.toMatch(/momentum|energy/);
  const conserved = await succeed('run fokker-planck --n 32 --end 0.05 --no-error --out kept');
  expect(conserved.stdout).toMatch(/^momentum .*drift.*\nenergy .*drift/m);
  expect(text('kept', 'report.html')).toContain('The drift of the energy');
});

test.each(['--steps 20', '--rtol 1e-6 --no-check'])(
  'a killed system goes on with the same bits: %s',
  async (rule) => {
    const command = `run rod.toml ${rule} --save-every 0.5 --checkpoint-every 0 --out`;
    const [whole, broken] = ['whole', 'broken'].map((name) => name + rule.length);
    await succeed(`${command} ${whole}`);
    const stopAt = { signal: 'SIGKILL', pattern: 'snapshot-0001' };
    expect((await rail(`${command} ${broken}`, { stopAt })).signal).toBe('SIGKILL');
    await succeed(`resume ${broken}`);
    expect(results(broken)).toEqual(results(whole));
  },
);

test('export takes a field and a plane by their names', async () => {
  await succeed('export rod/final.npz T.csv --field T --slice z=7*pi/8');
  const rows = rowsOf(text('T.csv'));
  expect([rows.length, Object.keys(rows[0])]).toEqual([12, ['r', 'z', 'T']]);
  for (const { r, T } of rows) expect(T).toBeCloseTo(EXACT.T(r, (7 * Math.PI) / 8, 0, 1), 4);
  await succeed('export rod/final.npz c.csv --field c');
  expect(Object.keys(rowsOf(text('c.csv'))[0])).toEqual(['z', 'c']);
  await succeed('export rod/final.npz m.npy --field m');
  expect(readNpy(readFileSync(at('m.npy'))).data[0]).toBeCloseTo(EXACT.m(0, 0, 0, 1), 4);
  expect((await succeed('export rod/final.npz T.png --field T')).stdout).toContain(
    'r rightward and z upward',
  );
  await refuse('export rod/final.npz a.csv', /several fields; give --field T or --field c or --field m/);
  await refuse('export rod/final.npz a.csv --field u', /has no field u/);
  await refuse('export rod/final.npz a.csv --field T --slice x=0', /The axes are r, z/);
});

test('a sweep and a convergence table take a system', async () => {
  writeFileSync(at('probed.toml'), `${text('rod.toml')}[outputs]\nend_m = "m"\n`);
  await succeed('sweep probed.toml --set k=0.1,0.2 --scheme imex443 --jobs 1 --out study');
  const rows = rowsOf(text('study', 'sweep.csv'));
  expect(rows).toHaveLength(2);
  for (const { k, end_m, run } of rows) {
    expect(end_m).toBeCloseTo(1 + (4 * Math.PI * k) / 3, 4);
    expect(fieldsIn('study', run, 'final.npz')).toHaveLength(3);
  }
  const { levels } = await json('converge probed.toml --steps 2,4,8 --tol 1e-12');
  expect(levels[2].order.l2).toBeCloseTo(2, 0);
  expect(levels[2].outputs.end_m.order).toBeCloseTo(2, 0);
});

test('explain shows the terms with the parameters that are set, and refuses what run refuses', async () => {
  const { axes, fields, settings } = await json('explain rod.toml --set k=0.25');
  expect(axes).toMatchObject([{ name: 'r', geometry: 'cylindrical' }, { name: 'z' }]);
  expect(fields.map(({ name }) => name)).toEqual(['T', 'c', 'm']);
  expect(settings.parameters).toEqual({ k: 0.25 });
  expect((await succeed('explain rod.toml --set k=0.25')).stdout).toMatch(/implicit .*0\.25\*dz\(T\)/);
  expect((await succeed('explain heat')).stdout).toContain('field u on x, y, z');
  await refuse('explain rod.toml --set j=1', /no parameter "j"/);
});
