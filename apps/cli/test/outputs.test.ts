import { cpSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { rowsOf, scratch, WAVES, waves } from './rail.js';

const { at, text, rail, succeed, json, refuse, names, results } = scratch();

// A name that is not ASCII has more bytes than characters.
const PROBE = 'θ-1';
const OUTPUTS = `[outputs]
${JSON.stringify(PROBE)} = "u(x = 1, y = 0, z = 0)"
mass = "mean(u)"
dose = "integral(u(x = 1, y = 0, z = 0), t)"
late = "when(t > 0.5)"
line = "u(y = 0, z = 0)"
plane = "u(y = 0)"
`;
const FILE = WAVES.replace('steps = 40', 'steps = 40\nscheme = "ark436"') + OUTPUTS;
// The probe falls from 2 + sin 1, and reaches 2 at t = 1.
const STOPPING = FILE.replace('end = 1', 'end = 1.7\nstop = "u(x = 1, y = 0, z = 0) <= 2"');
writeFileSync(at('outputs.toml'), FILE);
writeFileSync(at('stopping.toml'), STOPPING);

describe('outputs', () => {
  let printed;
  beforeAll(async () => void (printed = (await succeed('run outputs.toml --end 0.8 --out whole')).stdout));

  it('reach the terminal, the summary, the diagnostics and the report', () => {
    const { outputs } = JSON.parse(text('whole/summary.json'));
    expect(outputs[PROBE]).toBeCloseTo(waves(1, 0, 0, 0.8), 8);
    expect(printed).toMatch(/\nmass +2\ndose +\S+\nlate +0\.5\nline +a profile/);
    const rows = rowsOf(text('whole/diagnostics.csv'));
    for (const row of rows) expect(row[PROBE]).toBeCloseTo(waves(1, 0, 0, row.t), 8);
    expect(rows[0]).toMatchObject({ mass: expect.closeTo(16 * Math.PI ** 3, 9), late: 'nan', dose: 0 });
    expect(rows.at(-1)).toMatchObject({
      'output.mass': outputs.mass,
      dose: outputs.dose,
      late: outputs.late,
    });
    const report = text('whole/report.html');
    for (const words of ['line at t = 0.8', 'plane at t = 0.8', 'dose over the run'])
      expect(report).toContain(words);
  });

  it('that are profiles get a file each', () => {
    const [line, plane] = ['line', 'plane'].map((name) => rowsOf(text(`whole/profile-${name}.csv`)));
    expect([line.length, plane.length]).toEqual([12, 12 * 8]);
    for (const { x, line: value } of line) expect(value).toBeCloseTo(waves(x, 0, 0, 0.8), 8);
    for (const { x, z, plane: value } of plane) expect(value).toBeCloseTo(waves(x, 0, z, 0.8), 8);
  });

  it("are replaced only by --force, which leaves the user's own files", async () => {
    cpSync(at('whole'), at('replaced'), { recursive: true });
    writeFileSync(at('replaced/profile-mine.csv'), 'mine');
    await succeed('run waves.toml --out replaced --force');
    expect(names('replaced').filter((name) => name.startsWith('profile'))).toEqual(['profile-mine.csv']);
    cpSync(at('replaced/profile-mine.csv'), at('theirs/profile-line.csv'));
    await refuse('run outputs.toml --out theirs', /profile-line\.csv/);
  });

  it('have a column in a sweep, and a table in a convergence study', async () => {
    await succeed('sweep stopping.toml --end 0.8,1.7 --out swept --jobs 1');
    expect(rowsOf(text('swept/sweep.csv'))).toMatchObject([
      { stopped: false, time: 0.8, dose: JSON.parse(text('whole/summary.json')).outputs.dose },
      { stopped: true, time: expect.closeTo(1, 5), 'output.mass': expect.closeTo(2, 12) },
    ]);
    const { levels } = await json('converge outputs.toml --scheme imex111 --levels 3');
    expect(levels[2].outputs.dose.order).toBeCloseTo(1, 1);
  });
});

it('a run that stops on a condition survives a kill with the same bits, and goes no further', async () => {
  const summary = await json('run stopping.toml --save-every 0.4 --out unbroken');
  expect(summary).toMatchObject({ status: 'done', stopped: true, time: expect.closeTo(1, 5) });
  expect(names('unbroken').filter((name) => name.startsWith('snapshot'))).toHaveLength(3);
  const stopAt = { signal: 'SIGKILL', pattern: '^15,' };
  const killed = await rail('run stopping.toml --save-every 0.4 --checkpoint-every 0 --out broken', {
    stopAt,
  });
  expect(killed.signal).toBe('SIGKILL');
  expect((await succeed('resume broken')).stderr).toBe('');
  expect(results('broken')).toEqual(results('unbroken'));
  expect((await succeed('resume broken')).stderr).toContain('stop condition holds');
  await refuse('resume broken --end 3', /stop condition holds/);
  expect(results('broken')).toEqual(results('unbroken'));
});
