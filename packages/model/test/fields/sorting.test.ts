import { describe, expect, test } from 'vitest';
import { build, readText, single, termsOf } from './build.js';
import { fieldAt, meaningOf } from './lowered-value.js';

const X = 'x = [0, 1]';
const XY = 'x = [0, 1]\ny = [0, 1]';
const BALL = 'r = { range = [0, 1], geometry = "spherical" }';
const WALLS = 'boundary = "dirichlet"';
const keysOf = (built) => termsOf(built).map((term) => term.split(':')[0]);

describe('what fits a key of Problem goes there', () => {
  test.each([
    [X, 'dt(u) = dx((1 + x*t)*dx(u))', ['diffusion: dx((1 + x*t)*dx(u))']],
    [
      X,
      '2*dt(u) + dx(u^2) + 4*u = 6*x + u^3',
      ['flux: dx(-0.5*u^2)', 'reactionRate: -2*u', 'reaction: 0.5*u^3', 'source: 3*x'],
    ],
    [X, 'dt(u) + u*dx(u) = lap(u)', ['diffusion: dx(dx(u))', 'flux: dx(-0.5*u^2)']],
    [X, 'dt(u) + x*dx(u) = lap(u)', ['diffusion: dx(dx(u))', 'velocity: dx(-x*u)', 'reactionRate: u']],
    [X, 'dt(u) + (x < 0.5)*dx(u) = lap(u)', ['diffusion: dx(dx(u))', 'terms: -(x < 0.5)*dx(u)']],
    [X, 'dt(u) = div((1 + x)*(1 + u^2)*grad(u))', ['terms: dx((1 + x)*(1 + u^2)*dx(u))']],
    [BALL, 'dt(u) = 1/r^2*dr(r^2*dr(u))', ['diffusion: dr(r^2*(dr(u)))/r^2']],
    [BALL, 'dt(u) = dr(dr(u)) + 2/r*dr(u)', ['diffusion: dr(r^2*(dr(u)))/r^2']],
    [
      XY,
      '-div((1 + x*y)*grad(u)) = 1',
      [
        'diffusion: dx(dx(u))',
        'diffusion: dy(dy(u))',
        'source: 1',
        'terms: dx(x*y*dx(u))',
        'terms: dy(x*y*dy(u))',
      ],
    ],
    [XY, 'dt(u) = dx((2 - y)*dx(u)) + dy(dy(u))', ['diffusion: dy(dy(u))', 'terms: dx((2 - y)*dx(u))']],
  ])('%s: %s', (domain, equation, terms) => {
    expect(termsOf(build(single(domain, equation, WALLS)))).toEqual(terms);
  });

  test('a flow without divergence leaves no reaction, also where that takes an identity', () => {
    for (const flow of ['[sin(x)*cos(y), -cos(x)*sin(y)]', '[tanh(x), -y*(1 - tanh(x)^2)]']) {
      const built = build(single(XY, `dt(u) + dot(${flow}, grad(u)) = lap(u)`, WALLS));
      expect(keysOf(built)).toEqual(['diffusion', 'velocity', 'diffusion', 'velocity']);
    }
  });

  test('a velocity that jumps where a periodic axis closes is not made conservative', () => {
    expect(termsOf(build(single(X, 'dt(u) + x*dx(u) = 0')))).toEqual(['terms: -x*dx(u)']);
  });

  test('a jump in front of a second derivative becomes a capacity, and a break', () => {
    const built = build(single(X, 'dt(u) = if(x < 0.3, 1, 4)*lap(u)', WALLS));
    expect(termsOf(built)).toEqual(['diffusion: dx(dx(u))']);
    expect([0.1, 0.9].map((x) => fieldAt(built.problem.capacity, [x, 0, 0, 0]))).toEqual([1, 0.25]);
    expect(built.explanation.axes[0].breaks).toEqual([0.3]);
  });

  test('a matrix gives terms that mirror each other, with exact products for coefficients', () => {
    const { problem, explanation } = build(
      single(XY, 'dt(u) = div([[2, x*y + x], [x*y + x, 3]]*grad(u))', WALLS),
    );
    expect(
      problem.terms.map(({ divergence, operands, apply }) => [divergence, operands[0].derivative, apply]),
    ).toEqual([
      ['x', 'y', undefined],
      ['y', 'x', undefined],
    ]);
    expect(explanation.fields[0].terms.at(-1)).toMatchObject({
      kind: 'linear',
      products: 2,
      approximated: 0,
    });
  });
});

describe('walls', () => {
  const wallOf = (equation, wall) => {
    const built = build(
      single(X, equation, `initial = 1\nboundary.x = { lower = "dirichlet", upper = ${wall} }`),
    );
    const added = termsOf(built).filter((term) => term.startsWith('upper'));
    return [built.problem.axes[0].walls[1], fieldAt(built.problem.boundary.x.upper, [1, 0, 0, 2]), ...added];
  };

  test.each([
    ['dt(u) = 2*lap(u)', '"2*u = t + x"', ['dirichlet', 1.5]],
    ['dt(u) = 2*lap(u)', '"2*dx(u) = t"', ['neumann', 1]],
    ['dt(u) = 2*lap(u)', '"-2*dx(u) = 6*(u - t)"', [{ robin: [3, 1] }, 6]],
    ['dt(u) = 2*lap(u)', '{ robin = [4, 0], value = "t" }', ['dirichlet', 0.5]],
    ['dt(u) = 2*lap(u)', '"2*dx(u) = -(u^4 - 16)"', ['neumann', 8, 'upper x: -u^4']],
    ['dt(u) = 2*lap(u)', '"dx(u) = -t*u"', ['neumann', 0, 'upper x: -2*t*u']],
    ['dt(u) + dx(u) = 2*lap(u)', '"u - 2*dx(u) = 3"', ['no-flux', 3]],
    ['5*dt(u) + dx(u) = 2*lap(u)', '{ flux = 10 }', ['no-flux', 2]],
    ['dt(u) = (1 + x)*lap(u)', '"no-flux"', ['neumann', 0]],
    ['dt(u) = div(u^2*grad(u))', '"u^2*dx(u) = 3"', ['no-flux', -3]],
    ['dt(u) = dx(u) + 0*lap(u)', '"u = t"', undefined],
  ])('%s with %s', (equation, wall, expected) => {
    if (expected) expect(wallOf(equation, wall)).toEqual(expected);
    else expect(() => wallOf(equation, wall)).toThrow(/can take no value; make it "open"/);
  });

  test('a value that depends on the fields is what the flow brings in', () => {
    const built = build(`
      [domain]
      a = [0, 80]
      [fields.S]
      axes = []
      equation = "dt(S) = -0.5*S*integral(I)"
      [fields.I]
      equation = "dt(I) + 2*da(I) = -0.25*I"
      boundary.a = { lower = "I = 0.5*S*integral(I)", upper = "open" }`);
    expect(built.problem.coupled[0].axes[0].walls).toEqual(['open', 'open']);
    expect(termsOf(built, 1)).toEqual([
      'velocity: da(-2*I)',
      'reactionRate: -0.25*I',
      'lower a: S*integral(I, a)',
    ]);
  });

  test('with diffusion such a value is a stiff Robin condition', () => {
    const [wall, data, term] = wallOf('dt(u) = lap(u)', '"u = u(x = 0.5) + 1"');
    expect([wall.robin[0] / data, term]).toEqual([1, 'upper x: 10000000*at(u, x = 0.5)']);
  });

  test.each([
    ['dt(u) + dx(3*u) = lap(u)', 3 * 2, -3 * 5],
    // A term that is no divergence carries u through the walls by itself, so only the difference is added.
    ['dt(u) + (1 + 2*(x < 0.5))*dx(u) = lap(u)', 3 * (2 - 5), 0],
    ['dt(u) + dx(u^2/2) = lap(u)', 2, -12.5],
    ['dt(u) + dx(integral(u)*u) = div((1 + u)*grad(u))', 5 * 2, -5 * 5],
  ])('an open wall lets in the outer value and lets out the inner: %s', (equation, lower, upper) => {
    const { problem, axes } = build(single(X, equation, 'boundary.x = { inflow = 2 }'));
    const meaning = meaningOf(problem, { u: () => 5 }, axes);
    expect(meaning.inflow(0, 'lower', [0, 0, 0, 0])).toBeCloseTo(lower, 10);
    expect(meaning.inflow(0, 'upper', [1, 0, 0, 0])).toBeCloseTo(upper, 10);
  });

  test("cross diffusion takes the other field's condition, and a field without derivatives needs no walls", () => {
    const built = build(`${single(X, 'dt(u) = lap(u) + 2*lap(v)', 'initial = 0\nboundary = "neumann"')}
      [fields.v]
      equation = "dt(v) = lap(v)"
      boundary.x = { derivative = 3 }
      [fields.w]
      equation = "w = dx(v)"`);
    const meaning = meaningOf(built.problem, { u: () => 0, v: () => 0 }, built.axes);
    expect(meaning.inflow(0, 'upper', [1, 0, 0, 0])).toBe(6);
    expect(termsOf(built, 2)).toEqual(['reactionRate: -w', 'terms: dx(v)']);
    expect(built.problem.coupled[1].capacity).toBe(0);
  });

  test('a steady first-order equation flows away from the wall that has the value', () => {
    for (const equation of ['dx(u) = u', 'u = dx(u)']) {
      const built = build(single(X, equation, 'boundary.x = { lower = "u = 1", upper = "open" }'));
      expect(termsOf(built)).toEqual(['velocity: dx(-u)', 'reactionRate: u']);
    }
  });
});

describe('what the caller learns', () => {
  test.each([
    ['z = [0, 1]\nx = [0, 1]', ['x', undefined, 'z']],
    ['z = [0, 1]\nv = [0, 1]\nx = [0, 1]', ['z', 'v', 'x']],
  ])('the places of the axes of %j', (domain, names) => {
    expect(readText(single(domain, 'dt(u) = lap(u)')).definition.axisNames).toEqual(names);
  });

  test('which axes are periodic by default, and whether the problem is steady', () => {
    const text = single(`${XY}\nz = [0, 1]`, 'lap(u) = u', 'boundary = { x = "periodic", z = "dirichlet" }');
    const { definition, problem, explanation } = build(text);
    expect(explanation.axes.map((axis) => axis.isPeriodicByDefault)).toEqual([false, true, false]);
    expect(definition.isSteady).toBe(true);
    expect(problem.capacity).toBeUndefined();
    expect(() => definition.requireInitial()).not.toThrow();
    expect(() => readText(single(X, 'dt(u) = 1')).definition.requireInitial()).toThrow(
      /fields.u.initial: This is missing/,
    );
  });

  test('all fields share their breaks, and the switch times of all terms are found', () => {
    const { problem, explanation } = build(
      `${single(X, 'dt(u) = lap(u) + (x < 0.25)', WALLS)}
      [fields.v]
      equation = "dt(v) = div(if(x < 0.75, 1, 2)*grad(v)) + max(u*v, 5*(t > 0.4))"
      boundary.x = "dx(v) = (t < 0.6)*v^2"`,
      24,
    );
    expect(problem.coupled[0].axes[0].points).toEqual(problem.axes[0].points);
    expect(explanation).toMatchObject({ axes: [{ breaks: [0.25, 0.75] }], switchTimes: [0.4, 0.6] });
  });

  test('the definitions, written out', () => {
    const { definition, values } = readText(`${single(XY, 'dt(u) = div(q)')}
      [parameters]
      a = 2
      [definitions]
      q = "k*grad(u)"
      k = "a + x"`);
    const { definitions, writtenOut } = definition.outputScope.vocabulary(values);
    expect(Object.fromEntries(definitions)).toEqual({ k: '2 + x', q: undefined });
    expect(writtenOut({ value: 'dot(q, [0, 1])', place: {} })).toBe('(2 + x)*dy(u)');
  });
});

test.each([
  ['dt(u) = lap(u^2)', 'max(x - 0.5, 0)', '"no-flux"', true],
  ['dt(u) = div(u*grad(u)) + 1 - u^2', '0', '{ value = "t" }', true],
  ['dt(u) = lap(u^2)', '1 + x', '"no-flux"', false],
  ['dt(u) = lap(u^3)', '0', '"no-flux"', false],
  ['dt(u) = lap(u + u^2)', '0', '"no-flux"', false],
  ['dt(u) = lap(u^2) - 1', '0', '"no-flux"', false],
  ['dt(u) = lap(u^2)', '0', '{ value = -1 }', false],
  ['dt(u) = lap(u^2)', '0', '{ flux = 1 }', false],
  ['0 = lap(u^2) + 1', '0', '"dirichlet"', false],
])('%s from %s with the wall %s diffuses by the magnitude of u: %s', (equation, initial, wall, expected) => {
  const built = build(single('x = [0, 1]', equation, `initial = "${initial}"\nboundary.x = ${wall}`));
  expect(termsOf(built).join().includes('abs(u)')).toBe(expected);
});
