import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { largestError, rowsOf, scratch, waves, WAVES } from './rail.js';

const { at, text, rail, succeed, json, refuse, names, snapshot, results } = scratch();

describe('rail run', () => {
  it.each([
    ['advection-diffusion --scheme imex443 --steps 24 --end 1/2 --tol 1e-8', 0.005565165],
    ['rotation-manufactured --scheme imex222 --steps 25 --end 0.5 --tol 1e-10', 4.466863e-5],
  ])('has the L¹ error of a full-grid solver for %s', async (settings, l1) => {
    const { error } = await json(`run ${settings} --n 100 --conserve none`);
    expect(Math.abs(error.l1 / l1 - 1)).toBeLessThan(0.02);
  });

  it('reports the moments that diffusion gives, and no L¹ error on a large grid', async () => {
    const summary = await json('run heat --n 300,260,240 --steps 8 --tol 1e-9 --set d=max(0.25,0.1)');
    const mass = Math.PI ** 1.5 * (1 + 1 / 8);
    expect(summary).toMatchObject({
      problem: 'heat',
      scheme: 'imex443',
      method: 'residual',
      n: [300, 260, 240],
      time: 1,
      steps: 8,
      warnings: [],
    });
    expect(summary.mass).toBeCloseTo(mass, 6);
    expect(summary.momentum[1]).toBeCloseTo(Math.PI ** 1.5 / 2, 6);
    // d/dt ∫|x|²u/2 = 3·d·mass
    expect(summary.drift.energy).toBeCloseTo(3 * 0.25 * mass, 5);
    expect(summary.error).toEqual({ l1: null, l2: expect.closeTo(0, 3), linf: null });
    expect(summary.seconds).toBeGreaterThan(0);
  });

  it('prints a summary, with warnings on standard error and no error if asked', async () => {
    const { stdout, stderr } = await succeed('run heat --n 16 --steps 2 --no-error');
    expect(stdout).toMatch(/^time +1 after 2 steps$/m);
    expect(stdout).not.toMatch(/error|warning/);
    expect(stderr.match(/^warning: The grid does not resolve/gm)).toHaveLength(3);
  });

  it.each([
    ['run rotaton', /did you mean "rotation"/],
    ['run missing.toml', /missing\.toml: there is no such file/],
    ['run heat --end 0,5', /decimal comma/],
    ['run heat --steps 3 --dt 1', /--steps.*--dt/],
    ['run heat --ned 1', /Did you mean --end/],
    ['run heat --out waves.toml', /not a folder/],
    [['run', 'heat', '--out', ''], /not empty/],
  ])('refuses %s', (command, message) => refuse(command, message));
});

describe('rail run --out', () => {
  it('writes snapshots at the times asked for, and diagnostics that agree with the summary', async () => {
    const summary = await json('run waves.toml --end 2*pi --steps 300 --save-every 2.5 --out deep/out');
    const snapshots = ['snapshot-0000.npz', 'snapshot-0001.npz', 'snapshot-0002.npz'];
    expect(names('deep/out')).toEqual([
      'checkpoint.npz',
      'diagnostics.csv',
      'final.npz',
      'report.html',
      ...snapshots,
      'summary.json',
    ]);
    expect(JSON.parse(text('deep/out/summary.json'))).toEqual(summary);
    const saved = [...snapshots, 'final.npz'].map((name) => snapshot('deep/out', name));
    expect(saved.map(({ time }) => time)).toEqual([0, 2.5, 5, 2 * Math.PI]);
    for (const each of saved) expect(largestError(each, waves)).toBeLessThan(1e-3);
    expect(summary.error.linf).toBeCloseTo(largestError(saved[3], waves), 12);

    const rows = rowsOf(text('deep/out/diagnostics.csv'));
    expect(rows.map(({ step }) => step)).toEqual(Array.from({ length: summary.steps + 1 }, (_, i) => i));
    expect(rows.at(-1)).toMatchObject({ mass: summary.mass, norm: summary.norm, error_l2: summary.error.l2 });
    expect(rows.filter((row) => row.error_l2 > 0).length).toBeGreaterThan(10);
    expect(summary.drift.energy).toBe(Math.max(...rows.map((row) => Math.abs(row.energy - rows[0].energy))));
    for (const history of ['rank along', 'change in mass', 'L² error'])
      expect(text('deep/out/report.html')).toContain(history);
  });

  it('replaces results only with --force and good input, and then only its own files', async () => {
    mkdirSync(at('old'));
    const others = ['notes.txt', 'snapshot-1.npz', 'snapshot-best.npz'];
    for (const name of [...others, 'snapshot-0007.npz', 'last.npz']) writeFileSync(at('old', name), 'kept');
    await refuse('run waves.toml --out old', /another run.*--force/);
    await refuse('run waves.toml --out old --force --set d=-1', /-1/);
    expect(text('old/last.npz')).toBe('kept');
    await succeed('run waves.toml --out old --force');
    expect(names('old').filter((name) => text('old', name) === 'kept')).toEqual(others);
  });

  it('keeps a failed run, which a higher cap then finishes', async () => {
    const command = 'run rotation --n 64 --end 0.2 --save-every 0.1';
    const { status, stdout, stderr } = await rail(`${command} --max-rank 8 --out capped --json`);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/Stopped at t = .*--max-rank.*\n.*is kept/);
    const summary = JSON.parse(text('capped/summary.json'));
    expect(summary).toMatchObject({ status: 'failed', error: null, time: snapshot('capped/last.npz').time });
    expect(rowsOf(text('capped/diagnostics.csv'))).toHaveLength(summary.steps + 1);
    expect(text('capped/report.html')).toContain('passed the cap of 8');
    expect(existsSync(at('capped/final.npz'))).toBe(false);

    await Promise.all([
      succeed('resume capped --max-rank 60'),
      succeed(`${command} --max-rank 60 --out free`),
    ]);
    expect(results('capped')).toEqual(results('free'));
  });

  it("keeps users' text as text, and reports on a 1d problem", async () => {
    const name = '<img src=x>\u001b[2J.toml';
    writeFileSync(at(name), WAVES.replace('Two waves', '</p><script>alert(1)</script>'));
    const { stdout } = await succeed(['run', name, '--n', '12x1x1', '--out', 'text']);
    expect(stdout).toContain('<img src=x>\\u001b[2J.toml');
    expect(text('text/report.html')).not.toMatch(/<script|<img/);
    expect(text('text/report.html')).toContain('alert(1)');
  });
});
