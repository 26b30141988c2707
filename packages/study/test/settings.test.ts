import { builtInModel, prepareRun, readProblemFile } from '@rail/model';
import { describe, expect, test } from 'vitest';
import { converge, runModel, Simulation } from '../src/index.js';
import { pinnedOverrides } from '../src/internal.js';
import { exactWave, wave } from './models.js';

const rod = (more = '', n = 'n = 16') =>
  readProblemFile(
    `[domain]\nx = [0, 1]\n${n}\n[equation]\ndiffusion = 1\nsource = "pi^2*sin(pi*x)"\nexact = "sin(pi*x)"
[boundary]\nx = "dirichlet"\n[outputs]\nmiddle = "u(x = 0.5)"\n${more}`,
    { name: 'rod.toml' },
  );
const STEADY = '[time]\nsteady = true';

describe('implicit', () => {
  test.each([
    [{}, 'imex222', 'diffusion'],
    [{ rtol: 1e-4 }, 'ark436', 'auto'],
    [{ rtol: 1e-4, scheme: 'imex222' }, 'imex222', 'diffusion'],
    [{ rtol: 1e-4, scheme: 'imex443', implicit: 'auto' }, 'imex443', 'auto'],
    [{ rtol: 1e-4, implicit: 'diffusion' }, 'ark436', 'diffusion'],
    [{ rtol: 1e-4, implicit: 'all' }, 'sdirk4', 'all'],
    [{ rtol: 1e-4, method: 'paper' }, 'ark436', 'diffusion'],
    [{ scheme: 'sdirk4' }, 'sdirk4', 'all'],
  ])('%j gives %s and %s, also when it is pinned for a resume', (given, scheme, implicit) => {
    const [model, overrides] = [builtInModel('rotation'), { n: 8, ...given }];
    const { settings, options } = prepareRun(model, overrides);
    expect([settings.scheme, options.implicit]).toEqual([scheme, implicit]);
    const again = prepareRun(model, pinnedOverrides(overrides, settings, implicit));
    expect([again.settings, again.options.implicit]).toEqual([settings, implicit]);
  });

  test.each([
    [{ implicit: 'auto' }, /give rtol/],
    [{ implicit: 'all', method: 'paper' }, /residual method/],
    [{ implicit: 'diffusion', scheme: 'sdirk4' }, /every term implicitly/],
  ])('%j is refused', (overrides, message) => expect(() => prepareRun(wave(), overrides)).toThrow(message));

  test('"all" is counted in the summary', async () => {
    const { summary, solution } = await runModel(wave(), { implicit: 'all' });
    expect(summary).toMatchObject({ scheme: 'sdirk4', implicit: 'all', implicitSteps: 40 });
    expect(solution.at(1, 2, 0)).toBeCloseTo(exactWave(1, 2, 2), 6);
  });
});

describe('a steady state', () => {
  test.each([
    ['the file', rod(STEADY), {}],
    ['the overrides', rod(), { steady: true }],
    ['the overrides, over an end and steps', rod('[time]\nend = 1\nsteps = 3'), { steady: true }],
    ['a file without n', rod(STEADY, ''), {}],
  ])('is found and checked when asked for by %s', async (_, model, overrides) => {
    const { summary } = await runModel(model, overrides);
    expect(Math.abs(summary.outputs.middle - 1)).toBeLessThan(summary.outputErrors.middle);
    expect(summary.outputErrors.middle).toBeLessThan(3e-4);
    expect(summary).toMatchObject({ status: 'done', warnings: [], implicit: null });
  });

  test.each([
    [rod(), {}, /initial/],
    [rod(`${STEADY}\nend = 1`), {}, /takes no steps/],
    [rod(STEADY), { cfl: 1 }, /takes no steps/],
    [rod(`${STEADY}\nstop = "middle > 1"`), {}, /no time to stop/],
    [rod(`dose = "integral(middle, t)"\n${STEADY}`), {}, /outputs\.dose.*over time/],
  ])('refuses what needs time: %#', (model, overrides, message) =>
    expect(() => prepareRun(model, overrides)).toThrow(message),
  );

  test('resumes with the same bits', () => {
    const whole = new Simulation(rod(STEADY));
    whole.advance();
    const resumed = new Simulation(rod(STEADY), pinnedOverrides({}, whole.settings), { resume: whole.state });
    for (const each of [whole, resumed]) while (!each.isDone) each.advance();
    expect(resumed.outputs()).toEqual(whole.outputs());
  });

  test('converges in n', async () => {
    const { refine, levels } = await converge(rod(STEADY), { n: 4, rtol: 1e-9 }, { levels: 2 });
    expect(refine).toBe('n');
    expect(levels[1].error.l2).toBeLessThan(levels[0].error.l2 / 100);
  });
});
