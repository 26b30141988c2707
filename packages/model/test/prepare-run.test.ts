import { solve } from '@rail/integrator';
import { moments } from '@rail/lomac';
import { builtInProblems } from '@rail/problems';
import { describe, expect, test } from 'vitest';
import { builtInModel, prepareRun } from '../src/index.js';
import { failureOf, fixture, prepare, read, startOf } from './files.js';

const settingsOf = (name, overrides) => prepareRun(builtInModel(name), overrides).settings;

describe('built-in problems', () => {
  test.each(builtInProblems)('$name keeps its settings', ({ name, summary, parameters, settings }) => {
    const prepared = prepareRun(builtInModel(name));
    expect(builtInModel(name)).toMatchObject({ name, summary, parameters });
    expect(prepared.settings).toMatchObject({ ...settings, name, n: Array(3).fill(settings.n), parameters });
    expect('truncation' in prepared.options).toBe(settings.conserve !== 'none');
  });

  test('an unknown name gets a suggestion', () => {
    expect(() => builtInModel('rotaton')).toThrow(/did you mean "rotation".*heat/);
  });

  test('the tolerance gives way to rtol, unless it is given too', () => {
    expect(settingsOf('rotation', { rtol: 1e-7 })).not.toHaveProperty('tolerance');
    expect(settingsOf('rotation', { rtol: 1e-7, tolerance: 1e-9 }).tolerance).toBe(1e-9);
    expect(settingsOf('rotation', { steps: 5 }).tolerance).toBe(1e-6);
    expect(prepare({ truncation: { tolerance: 1e-5 } }, { rtol: 1e-7 }).settings.tolerance).toBe(1e-5);
  });
});

describe('overrides', () => {
  test('replace each setting, and may be formulas', () => {
    const { problem, options, settings } = prepareRun(builtInModel('rotation'), {
      n: [8, '0.3/0.1*4', 16],
      end: 'π/4',
      scheme: 'IMEX443',
      dt: 'd/10',
      cfl: undefined,
      tolerance: '1e-8',
      maxRank: '2^5',
      method: 'paper',
      conserve: 'energy',
      weight: 2,
      saveEvery: 'pi/8',
      parameters: { d: '6*d' },
    });
    const shared = {
      end: Math.PI / 4,
      step: { dt: 0.05 },
      tolerance: 1e-8,
      maxRank: 32,
      method: 'paper',
      saveAt: [0, Math.PI / 8, Math.PI / 4],
    };
    expect(settings).toStrictEqual({
      ...shared,
      name: 'rotation',
      start: 0,
      n: [8, 12, 16],
      scheme: 'imex443',
      conserve: 'energy',
      weight: 2,
      parameters: { d: 0.5 },
    });
    expect(options).toMatchObject({ ...shared, scheme: { name: 'imex443' } });
    expect([problem.diffusion, problem.axes[1].n]).toEqual([0.5, 12]);
  });

  test('of a parameter reach all that is defined by it, and leave the model as it was', () => {
    const model = read(fixture('version-1.toml'));
    const { problem, settings } = prepareRun(model, { parameters: { half: 5 }, scheme: 'mine' });
    expect([settings.parameters.d, problem.diffusion[0], problem.axes[2].walls[1].robin[1]]).toEqual([
      1, 1, 5,
    ]);
    expect(prepareRun(model).settings.parameters).toEqual(model.parameters);
  });

  test('conserve none drops the weight and the truncation', () => {
    const { options, settings } = prepareRun(builtInModel('rotation'), { conserve: 'none' });
    expect([options.truncation, settings.weight]).toEqual([undefined, undefined]);
  });

  test.each([
    [{ steps: 3, cfl: 1 }, 'cfl', /just one of/],
    [{ maxrank: 3 }, 'maxrank', /did you mean "maxRank"/],
    [{ parameters: { D: 1 } }, 'parameters.D', /no parameter "D"/],
    [{ parameters: { d: '0,5' } }, 'parameters.d', /decimal comma/],
    [{ parameters: { d: -1 } }, undefined, /zero or more/],
    [{ n: [8, 8] }, 'n', /each of x, y, z/],
    [{ n: 0 }, 'n', /whole number/],
    [{ end: NaN }, 'end', /finite/],
    [{ end: -1 }, 'end', /before the start/],
    [{ conserve: 'all' }, 'conserve', /none, mass, momentum, energy/],
    [{ scheme: 'sbdf3', rtol: 1e-3 }, 'scheme', /Runge-Kutta/],
  ])('%j is refused', (overrides, key, message) => {
    const error = failureOf(() => settingsOf('heat', overrides));
    expect(error).toMatchObject({ kind: 'input', key, file: undefined });
    expect(error.message).toMatch(message);
  });
});

test.each([{}, { steps: 3 }])("a file with %j and no scheme gets the integrator's defaults", (time) => {
  const { problem, options, settings } = prepare({ equation: { initial: 'sin(x)', diffusion: 1 }, time });
  expect(settings.step).toEqual(time.steps ? time : { rtol: 1e-4 });
  expect(solve(problem, options).norm).toBe(
    solve(problem, { end: 1, ...(time.steps && { step: time }) }).norm,
  );
});

describe('fewer dimensions', () => {
  test.each([
    [{ z: undefined }, undefined, [8, 8, 1]],
    [{ z: undefined }, 32, [32, 32, 1]],
    [{ z: undefined }, [4, 6], [4, 6, 1]],
    [{ z: undefined }, [4, 6, 1], [4, 6, 1]],
    [{ x: undefined, n: [4, 6] }, undefined, [1, 4, 6]],
    [{ x: undefined, z: undefined }, 32, [1, 32, 1]],
    [{ n: [8, 1, 8] }, 32, [32, 1, 32]],
    [{ n: [8, 1, 8] }, [4, 5, 6], [4, 5, 6]],
  ])('%j under n = %j', (domain, n, sizes) => expect(prepare({ domain }, { n }).settings.n).toEqual(sizes));

  test('an omitted axis takes no points', () => {
    expect(() => prepare({ domain: { z: undefined } }, { n: [8, 8, 8] })).toThrow(/n\[2\]: .*no z axis/);
  });

  test('moments are those of the plane', () => {
    const { solution } = startOf(prepare({ domain: { y: undefined, x: [0, 2], z: [0, 3] } }));
    const { mass, momentum } = moments(solution, solution.axes);
    expect([mass, momentum[1]]).toEqual([expect.closeTo(6, 12), expect.closeTo(0, 12)]);
  });
});

describe('save times', () => {
  test.each([
    [{ end: 0.3, 'save-every': 0.1 }, {}, [0, 0.1, 0.2, 0.3]],
    [{ end: 0.75, 'save-every': 0.1, save: [0.3, 0.05] }, {}, [0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]],
    [{ start: -1, 'save-every': 5 }, {}, [-1]],
    [{ save: [0.9, 0.2] }, { end: 0.5 }, [0.2]],
    [{ save: [0.9, 0.2] }, { saveEvery: 0.5 }, [0, 0.5, 1]],
  ])('%j under %j', (time, overrides, times) =>
    expect(prepare({ time }, overrides).settings.saveAt).toEqual(times),
  );
});

describe('nonlinear terms', () => {
  const fluxOf = (...flux) => prepare({ parameters: { c: 3, off: 0 }, equation: { flux } }).problem.flux;

  test.each([
    ['u^2/2', 0.5],
    ['0.5*u*u', 0.5],
    ['-c*u²', -3],
    ['(2*u)**2 - u^2', 3],
  ])('%s is quadratic', (formula, coefficient) =>
    expect(fluxOf(formula, 0, 0)[0]).toEqual({ kind: 'quadratic', coefficient }),
  );

  test.each([
    ['u^2 + u', 6],
    ['u*abs(u)', 4],
    ['u^2 + 1', 5],
    ['u^u', 4],
    ['2^u', 4],
  ])('%s is not', (formula, atTwo) => expect(fluxOf(formula, 0, 0)[0](2)).toBe(atTwo));

  test('equal fluxes are one function, and a zero flux is none', () => {
    const [x, y, z] = fluxOf('u^3/c', 'off*u^3', 'u**3 / 3');
    expect([x === z, y]).toEqual([true, 0]);
  });

  test('a source without u has no reaction', () => {
    expect(prepare({ equation: { source: 'x*t' } }).problem.reaction).toBeUndefined();
  });
});
