import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from './rail.js';

const { at, text, succeed, refuse } = scratch();

/** A file of zeros that takes no room on the disk. */
function hollowNpy(name, n) {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${n}, ${n}, ${n}), }`;
  writeFileSync(at(name), `\x93NUMPY\x01\0\x76\0${header.padEnd(117)}\n`, 'latin1');
  truncateSync(at(name), 128 + 8 * n ** 3);
}

test('data that is too large is refused from its header and its size', async () => {
  const problem = (initial, velocity) =>
    `[domain]\nx = [0, 1]\ny = [0, 1]\nz = [0, 1]\nn = 512\n[time]\nend = 1\n[equation]\ninitial = { file = "${initial}" }\nvelocity = [{ file = "${velocity}" }, 0, 0]`;
  hollowNpy('huge.npy', 700);
  for (const name of ['a.npy', 'b.npy']) hollowNpy(name, 512);
  writeFileSync(at('huge.toml'), problem('a.npy', 'huge.npy'));
  await refuse('run huge.toml', /"huge.npy" has the shape \(700, 700, 700\), over the limit of 512³/);
  writeFileSync(at('two.toml'), problem('a.npy', 'b.npy'));
  await refuse('run two.toml --out two', /a checkpoint holds at most.*float32/);
  expect(existsSync(at('two'))).toBe(false);
});

const SYSTEM = `[domain]
r = [0, 1]
n = 8
[data]
q = "q.csv"
[fields.m]
axes = []
equation = "dt(m) = q"
initial = 0
[fields.T]
equation = "dt(T) = r*q"
initial = 0
boundary = "no-flux"
[time]
end = 1
steps = 4
save-every = 0.5
[outputs]
late = "when(m > 0.3)"
`;

/** The arrays of a .vtr file, by name. */
function arraysOf(bytes) {
  const start = bytes.indexOf('_', bytes.indexOf('<AppendedData')) + 1;
  const found = bytes.toString('latin1', 0, start).matchAll(/Name="(\w+)" format="appended" offset="(\d+)"/g);
  const arrayAt = (from) =>
    Array.from({ length: Number(bytes.readBigUInt64LE(from)) / 8 }, (_, k) =>
      bytes.readDoubleLE(from + 8 + 8 * k),
    );
  return Object.fromEntries([...found].map(([, name, offset]) => [name, arrayAt(start + Number(offset))]));
}

test('a run with a time series resumes without its file, and exports as a ParaView series', async () => {
  writeFileSync(at('q.csv'), 't;q\n0;0\n0,5;1\n3;1');
  writeFileSync(at('system.toml'), SYSTEM);
  expect((await succeed('run system.toml --out out')).stdout).toMatch(/data +q from q.csv.*straight lines/);
  rmSync(at('q.csv'));
  await succeed('resume out --end 1.75');
  await succeed('export out a&b.pvd');
  const entries = [...text('a&b.pvd').matchAll(/timestep="(.*?)" part="0" file="(.*?)"/g)];
  expect(entries.map(([, time]) => Number(time))).toEqual([0, 0.5, 1, 1.5, 1.75]);
  for (const [, time, file] of entries.slice(1)) {
    const { r, m, T } = arraysOf(readFileSync(at(file.replaceAll('&#38;', '&'))));
    expect([r.length, m.length]).toEqual([8, 8]);
    r.forEach((place, j) => {
      expect(m[j]).toBeCloseTo(time - 0.25, 9);
      expect(T[j]).toBeCloseTo(place * (time - 0.25), 9);
    });
  }
  await refuse('export out a&b.pvd', /exists.*--force/);
  await refuse('export . none.pvd', /holds no snapshots/);
  await refuse('resume out --end 4', /t from 0 to 3, but the run needs 0 to 4/);

  // numpy.loadtxt takes each cell as Python's float does.
  const cells = text('out', 'diagnostics.csv')
    .trim()
    .split(/[\n]/)
    .slice(1)
    .flatMap((row) => row.split(','));
  expect(new Set(cells.filter((cell) => !/^-?\d[\d.e+-]*$/.test(cell)))).toEqual(new Set(['nan']));
});
