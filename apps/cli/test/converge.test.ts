import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch, WAVES } from './rail.js';

const { at, rail, succeed, json, refuse } = scratch();
writeFileSync(at('still.toml'), WAVES.replace(/^(initial|exact) = .*/gm, '$1 = 2'));
const ordersOf = ({ levels }) => levels.slice(1).map(({ order }) => order.l2);

describe('rail converge', () => {
  it('halves the step, and tabulates the order', async () => {
    const { stdout } = await succeed('converge waves.toml --steps 10 --scheme imex443');
    const rows = stdout
      .trimEnd()
      .split('\n')
      .slice(3)
      .map((line) => line.split(/ +/));
    expect(rows.map((row) => row[1])).toEqual(['10', '20', '40', '80']);
    for (const row of rows.slice(1)) expect(Number(row[3])).toBeCloseTo(3, 1);
  });

  it('finds the order against a finer run, with uneven levels', async () => {
    const study = await json('converge waves.toml --dt 1/40,1/60,1/120 --scheme imex111 --no-exact');
    expect(study).toMatchObject({ refine: 'time', reference: { steps: 480 }, floor: null });
    for (const order of ordersOf(study)) expect(order).toBeCloseTo(1, 1);
  });

  it('measures the same error in n against a finer grid as against the exact solution', async () => {
    const command = 'converge heat --n 16,24,32 --steps 30 --tol 1e-9';
    const [exact, finer] = await Promise.all([json(command), json(`${command} --no-exact`)]);
    expect(finer.reference.n).toEqual([64, 64, 64]);
    exact.levels.forEach(({ error }, i) => expect(finer.levels[i].error.l2 / error.l2).toBeCloseTo(1, 1));
    expect(Math.min(...ordersOf(exact))).toBeGreaterThan(5);
  });

  it('keeps the truncation errors of a finer run out of the errors in time', async () => {
    const command = 'converge rotation --n 80 --end 0.2 --conserve none --steps 50,100 --tol 1e-5';
    const exact = await json(command);
    const finer = await json(`${command} --no-exact`);
    exact.levels.forEach(({ error }, i) => expect(finer.levels[i].error.l2 / error.l2).toBeCloseTo(1, 1));
    expect(finer.floor.cause).toBe('tolerance');
  });

  it.each([
    ['tolerance', 'heat --n 64 --steps 16 --levels 2 --tol 1e-4'],
    ['grid', 'heat --n 24 --steps 8 --levels 2 --tol 1e-9'],
    ['step', 'waves.toml --refine n --n 8 --levels 2'],
    ['rounding', 'still.toml --levels 2'],
  ])('finds a floor set by the %s', async (cause, settings) => {
    expect((await json(`converge ${settings}`)).floor.cause).toBe(cause);
  });

  it('goes on past a level that blows up', async () => {
    const { status, stdout } = await rail(
      'converge rotation --n 32 --end 1 --steps 8,200 --conserve none --json',
    );
    const [coarse, fine] = JSON.parse(stdout).levels;
    expect([status, coarse.error, fine.failure]).toEqual([1, null, null]);
    expect(coarse.failure).toMatch(/blew up/);
  });

  it('tells one grid from a list of levels', () => refuse('converge heat --n 96,48,64', /96x48x64/));
});
