import { builtInModel, readProblemFile } from '@rail/model';
import { describe, expect, test } from 'vitest';
import { runModel, runToEnd, Simulation } from '../src/index.js';
import { wave } from './models.js';

const modelOf = (text) => readProblemFile(text, { name: 'case.toml' });
const summaryOf = async (text, overrides, options) =>
  (await runModel(modelOf(text), overrides, options)).summary;
const trueError = ({ error, norm }) => error.l2 / norm;

const SQUARE = '[domain]\nx = [0, "2*pi"]\ny = [0, "2*pi"]\nn = 16';

/** Two modes that decay on a level. The second is the slower one. */
const modes = (level, fast, slow, more = '') => {
  const exact = `${level} + ${fast}*exp(-18*t)*sin(3*x)*sin(3*y) + ${slow}*exp(-2*t)*cos(x)*cos(y)`;
  return `${SQUARE}\n[equation]\ninitial = "${exact}"\nexact = "${exact}"\ndiffusion = 1
[time]\nend = 1\n[outputs]\ncorner = "u(x = 0, y = 0)"\n${more}`;
};

/** A bump that is narrow along x and wide along y, and spreads. */
const bump = (n = '') => {
  const exact = 'exp(-x^2/(0.05 + 0.04*t) - y^2/(2 + 0.04*t))*sqrt(0.1/(0.05 + 0.04*t)/(2 + 0.04*t))';
  return `[domain]\nx = [-6, 6]\ny = [-6, 6]\n${n}\n[equation]\ninitial = "${exact}"\nexact = "${exact}"
diffusion = 0.01\n[time]\nend = 1\n[outputs]\npeak = "u(x = 0, y = 0)"`;
};

describe('the estimate', () => {
  test.each([
    ['heat', 16, 1e-3],
    ['heat', 48, 1e-7],
    ['heat', 96, 1e-5],
    ['rotation', 24, 1e-3],
    ['advection-diffusion', 16, 1e-6],
  ])('brackets the true error of %s at n = %d and rtol %d', async (name, n, rtol) => {
    const { summary } = await runModel(builtInModel(name), { n, rtol, end: 0.2 });
    expect(summary.estimatedError).toBeGreaterThan(trueError(summary) / 3);
    expect(summary.estimatedError).toBeLessThan(10 * Math.max(trueError(summary), rtol));
    expect(summary.warnings).toHaveLength(summary.estimatedError > 10 * rtol ? 1 : 0);
  });

  test('takes one cheaper run where the grid is ample', async () => {
    const trials = new Set<Simulation>();
    const { summary } = await runModel(
      modelOf(bump('n = [256, 48]')),
      {},
      { onCheck: (trial) => trials.add(trial) },
    );
    expect([...trials].map(({ settings }) => settings.n)).toEqual([[192, 36, 1]]);
    expect([...trials][0].step.steps).toBeLessThanOrEqual(summary.steps);
  });

  test('is made for fixed steps only on request, and then names the steps', async () => {
    const overrides = { scheme: 'imex111', steps: 20 };
    expect((await runModel(wave(), overrides)).summary).toMatchObject({
      estimatedError: null,
      checkSeconds: 0,
    });
    const { warnings } = (await runModel(wave(), overrides, { check: true })).summary;
    expect(warnings.at(-1)).toMatch(/The steps are too long\. Give steps = \d+/);
  });
});

describe('a setting of the user that falls short', () => {
  test('gives one warning, with an n that mends it', async () => {
    const coarse = await summaryOf(bump('n = [48, 32]'));
    expect(coarse.warnings).toEqual([expect.stringMatching(/along x\. Raise n from 48x32 to/)]);
    expect(coarse.outputErrors.peak).toBeGreaterThan(
      Math.abs(coarse.outputs.peak - Math.sqrt(0.1 / 0.09 / 2.04)) / 3,
    );
    const n = /to (?:about )?(\d+)x(\d+)/.exec(coarse.warnings[0]).slice(1);
    const mended = await summaryOf(bump(), { n });
    expect(mended.warnings).toEqual([]);
    expect(trueError(mended)).toBeLessThan(1e-4);
  });

  test('may be the tolerance, which is not overruled', async () => {
    const text = modes(0, 1, 1e-6, '[truncation]\ntolerance = 1e-5');
    const { warnings, tightened } = await summaryOf(text);
    expect(tightened).toBeNull();
    const tolerance = /Lower its tolerance to ([^,]+),/.exec(warnings.join())[1];
    expect(trueError(await summaryOf(text, { tolerance }))).toBeLessThan(3e-4);
  });
});

describe('a setting that rail chose is tightened', () => {
  test.each([
    ['a faint part that outlives the rest', 0, 1, 1e-6, 1e-9],
    ['a small signal on a background', 300, 0, 1e-3, 1e-7],
  ])('for %s', async (_, level, fast, slow, margin) => {
    const { outputs, outputErrors, warnings } = await summaryOf(modes(level, fast, slow));
    const error = Math.abs(outputs.corner - level - slow * Math.exp(-2));
    expect(error).toBeLessThan(Math.min(margin, 3 * outputErrors.corner));
    expect(warnings).toEqual([]);
  });

  test('for a faint part that grows', async () => {
    const { outputs } = await summaryOf(`${SQUARE}
[equation]\ninitial = "0.5 + 1e-7*cos(x)*cos(y)"\nsource = "u - 0.5"
[time]\nend = 12\nrtol = 1e-3\n[outputs]\ncorner = "u(x = 0, y = 0)"`);
    expect((outputs.corner - 0.5) / (1e-7 * Math.exp(12))).toBeCloseTo(1, 2);
  });

  test('for step errors that add up, and the histories are those of the better run', async () => {
    const text = `[domain]\nx = [0, "2*pi"]\nn = 8\n[equation]\ninitial = "sin(x)"\nexact = "sin(x - t)"\nvelocity = 1
[time]\nend = 250\nrtol = 1e-2`;
    expect(trueError(await summaryOf(text, {}, { check: false }))).toBeGreaterThan(3e-2);
    const { summary, histories } = await runModel(modelOf(text), {}, { histories: true });
    expect(trueError(summary)).toBeLessThan(1e-2);
    expect(summary).toMatchObject({ warnings: [], settings: { step: { rtol: 1e-2 } } });
    expect(histories.step.y).toHaveLength(summary.steps + 1);
  });

  test('but not for a solution that merely evens out', async () => {
    expect(await summaryOf(modes(1, 1, 0), { end: 3 })).toMatchObject({ warnings: [], tightened: null });
  });

  test('and the run stands, with a warning, if the check fails', async () => {
    const { status, warnings, estimatedError } = await summaryOf(modes(0, 1, 1e-8), { maxRank: 1 });
    expect([status, estimatedError]).toEqual(['done', null]);
    expect(warnings).toEqual([expect.stringMatching(/could not be estimated.*passed the cap/)]);
  });
});

describe('an n that is left out', () => {
  test('is chosen for each axis, and meets rtol', async () => {
    const summary = await summaryOf(bump());
    expect(summary.n[0]).toBeGreaterThan(2 * summary.n[1]);
    expect(trueError(summary)).toBeLessThan(1e-4);
    expect(summary.estimatedError).toBeLessThanOrEqual(1e-4);
    expect(summary.warnings).toEqual([]);
  });

  test('may stand beside a given one', async () => {
    expect((await summaryOf(bump('n = ["auto", 40]'))).n.slice(1)).toEqual([40, 1]);
  });

  test('says why rtol cannot be met', async () => {
    const { warnings } = await summaryOf(
      '[domain]\nx = [-1, 1]\n[equation]\ninitial = "abs(x) < 0.3"\n[time]\nend = 1',
    );
    expect(warnings).toEqual([expect.stringMatching(/stopped refining at n = \d+/)]);
  });

  test('comes out the same when the run is resumed from a later grid', async () => {
    const model = modelOf(bump());
    const states = [];
    const whole = new Simulation(model);
    await runToEnd(whole, { onRestart: ({ state }) => states.push(state) });
    const resumed = new Simulation(model, {}, { resume: states[0] });
    await runToEnd(resumed);
    const untimed = (simulation) => ({ ...simulation.summary(), seconds: 0, checkSeconds: 0 });
    expect(untimed(resumed)).toEqual(untimed(whole));
  });

  test("leaves a file's own parameter named auto its meaning", async () => {
    const { settings } = await summaryOf(
      `[parameters]\nauto = 20\n${bump('n = "auto"')}`,
      {},
      { check: false },
    );
    expect([settings.n, settings.autoN]).toEqual([[20, 20, 1], undefined]);
  });
});

test('a potential that ends at zero is judged by the size that it had', async () => {
  const file = `
[domain]
x = [0, "2*pi"]
n = 16
[fields.u]
equation = "dt(u) = -dx(u)"
initial = "2 + sin(x)"
[fields.phi]
axes = []
equation = "phi = integral(u*sin(x))"
[time]
end = "pi/2"
`;
  const { summary } = await runModel(readProblemFile(file, { name: 'phase.toml' }));
  expect(summary).toMatchObject({ warnings: [], tightened: null });
  expect(Math.abs(summary.fields[1].mass) / Math.PI).toBeLessThan(3 * summary.estimatedError);
});
