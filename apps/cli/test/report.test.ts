import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from './rail.js';

const { at, text, succeed } = scratch();

test('a report on four axes leads with the answer, and has marginals, slices and snapshots', async () => {
  const domain = [...'abcd'].map((name) => `${name} = [0, "2*pi"]`).join('\n');
  writeFileSync(
    at('four.toml'),
    `[domain]\n${domain}\nn = 8\n[fields.f]\nequation = "dt(f) = lap(f)"
initial = "5 + cos(a - 1) + cos(b - 2) + cos(c - 3) + cos(d - 4)"
[time]\nend = 0.2\nsave-every = 0.1\n[outputs]\ntop = "f(a = 1, b = 2, c = 3, d = 4)"`,
  );
  await succeed('run four.toml --out four');
  const report = text('four', 'report.html');
  const parts = ['dt(f) = ', ' ± ', 'The marginal of f in a and b', 'The slice of f in c and d at t = 0.2'];
  const places = [...parts, 'at t = 0.1', 'top over the run', 'How it was solved', 'bonds'].map((words) =>
    report.indexOf(words),
  );
  expect(places[0]).toBeGreaterThan(0);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  const extremes =
    /greatest value is (\S+), at a = (\S+), b = (\S+), c = (\S+), d = (\S+)\. The least is (\S+),/;
  const fade = 4 * Math.exp(-0.2);
  expect(extremes.exec(report).slice(1).map(Number)).toEqual(
    [5 + fade, 1, 2, 3, 4, 5 - fade].map((value) => expect.closeTo(value, 2)),
  );
});
