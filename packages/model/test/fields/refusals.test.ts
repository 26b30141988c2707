import { expect, test } from 'vitest';
import { ModelError } from '../../src/index.js';
import { failureOf } from '../files.js';
import { build, single } from './build.js';
import { fieldAt } from './lowered-value.js';

const XY = 'x = [0, 1]\ny = [0, 1]';
const BALL = 'r = { range = [0, 1], geometry = "spherical" }';
const plane = (equation, rest = 'initial = 1') => single(XY, equation, rest);
const heat = (rest) => plane('dt(u) = lap(u)', rest);

/** In each file a § stands before the place that the error must name. */
test.each([
  [plane('dt(u) = §dx(dx(dx(u)))'), /too high an order.*a field of its own/],
  [plane('dt(u) = -§lap(lap(u))'), /too high an order/],
  [plane('§dt(dt(u)) = lap(u)'), /second derivative in time/],
  [plane('dt(u) = §grad(u)'), /a vector of 2, where a number belongs; take its div/],
  [plane('dt(u) = 1 + 2*§grad(u)'), /adds a number and a vector of 2/],
  [plane('dt(u) = §grad(u)*grad(u)'), /two vectors; write dot/],
  [plane('dt(u) = §div(u)'), /one entry for each of x, y/],
  [plane('dt(u) = §dot([1, 2, 3], grad(u))'), /a vector of 3 and a vector of 2/],
  [plane('dt(u) = abs(§grad(u))'), /sqrt\(dot\(v, v\)\)/],
  [plane('dt(u) = grad(u)§[0]'), /for a component write dot/],
  [plane('§∂u/∂t = lap(u)'), /dt\(u\) for ∂u\/∂t/],
  [plane('dt(u) = §∇·(2*∇u)'), /div\(…\)/],
  [plane('dt(u) = §∇²u'), /lap\(u\)/],
  [plane('dt(u) = §Δu'), /lap\(u\)/],
  [plane('dt(u) = §∆ u'), /lap\(u\)/],
  [plane('dt(u) = v·§∇u'), /dot\(v, grad\(u\)\)/],
  [plane('dt(u) = §u_xx'), /dx\(dx\(u\)\)/],
  [plane('dt(u) = §laplacian(u)'), /did you mean "lap"/],
  [plane('dt(u) = [1, 2]*0 + §kk'), /Unknown symbol "kk"/],
  [plane('dt(u) = 1 §= 2'), /one =/],
  [plane('dt§(u = lap(u)'), /never closed/],
  [plane('dt(u) = §integral(u^2)'), /"w = u\^2", and integrate w/],
  [plane('dt(u) = §integral(u, t)'), /add a field whose dt/],
  [plane('dt(u) = §at(u, x = 2)'), /outside the box/],
  [plane('dt(u) = §delta(x - y)'), /one coordinate/],
  [plane('dt(u) = §lap((x < 0.5)*u)'), /which jumps/],
  [heat('[definitions]\na = "b"\nb = "1 + §a"'), /a → b → a/],
  [heat('[definitions]\n§x = 1'), /already an axis/],
  [heat('§boundary.z = "neumann"'), /lies on no axis "z"/],
  [heat('boundary.x = { lower = §"0 = 1", upper = "neumann" }'), /must give u or dx\(u\)/],
  [heat('boundary.x = §"dx(dx(u)) = 0"'), /too high an order/],
  [heat('boundary.x = §"dx(u)^2 = u"'), /linear in dx\(u\)/],
  [heat('initial = §"u"'), /depends on a field/],
  [plane('dt(u) = dx(dx(u))', 'boundary.y = §"u = 1"'), /no derivative along y/],
  [plane('dt(u) + dx(u) = 0', 'boundary.x = §"neumann"'), /flow enters here.*inflow/],
  [single(BALL, 'dt(u) = lap(u)', 'boundary.r = { lower = §"u = 1", upper = "u = 0" }'), /no wall at r = 0/],
  [
    single(
      Array.from({ length: 65 }, (_, k) => `x${k} = ${k === 64 ? '§' : ''}[0, 1]`).join('\n'),
      'dt(u) = lap(u)',
    ),
    /over the limit of 64/,
  ],
  [single('§t = [0, 1]', 'dt(u) = lap(u)'), /has a meaning/],
  [`[domain]\n${XY}\n[sde]\ndrift = §[1]`, /one drift for each of x, y/],
  [`[domain]\n${XY}\n[sde]\nnoise = §"1 + (x < 0.5)"`, /noise jumps along x/],
])('%j', (marked, reason) => {
  const lines = marked.slice(0, marked.indexOf('§')).split('\n');
  const error = failureOf(() => build(marked.replace('§', '')));
  expect(error).toBeInstanceOf(ModelError);
  expect(error.reason).toMatch(reason);
  expect([error.line, error.column]).toEqual([lines.length, lines.at(-1).length + 1]);
});

/** These are faults of an equation as a whole. */
test.each([
  [plane('lap(u)'), /has no =/],
  [plane('dt(u) = -lap(u)'), /along x is negative, and backward/],
  [plane('dt(u) + 2*dy(dy(u)) = dx(dx(u))'), /along y is negative/],
  [plane('dt(u) = div((y - 0.5)*grad(u))'), /negative at y = 0/],
  [plane('dt(u) = div((u - 2)*grad(u))'), /backward/],
  [plane('dt(u) = lap(u) + 3*dx(dy(u))'), /oblique direction/],
  [plane('dx(dx(u)) = dy(dy(u)) + u'), /backward/],
  [plane('(x - 0.3)*dt(u) = lap(u)'), /changes sign/],
  [plane('dt(u)^2 = 1'), /linear in dt\(u\)/],
  [plane('dt(u) = dx(u)*dx(dx(u))'), /too high an order/],
  [
    plane('dt(u) = (1 + (x < 0.3))*dx(dx(u)) + (1 + (y < 0.3))*dy(dy(u))'),
    /which jumps; put that factor inside/,
  ],
  [plane('dt(u) = sin(delta(x - 0.5))'), /A delta can only be a factor/],
  [plane('dt(u) = sin(u + delta(x - 0.5))'), /A delta can only be a factor/],
  [plane('dt(u) = delta(x^2 - 0.5)'), /a coordinate less its place/],
  [plane('dt(u) = delta(x - 2)'), /outside its axis/],
  [plane('dt(u) = x', 'axes = ["y"]'), /depends on x, but u does not lie on that axis/],
  [plane('-lap(u) = x - 0.5', 'boundary = "neumann"'), /no unique solution.*"u = 0"/],
  [plane('dt(u) + dx(u) = lap(u)', 'boundary = "no-flux"'), /no unique solution/],
  [plane('-lap(u) = 1', ''), /no solution.*give x walls/],
  [plane('x = 1'), /No equation says what u is/],
  [single(BALL, 'dt(u) = lap(u)'), /no upper wall along r.*boundary.r = \{ upper/],
  [`${heat('')}\n[fields.v]\nequation = "dt(v) = lap(v)"\nboundary.y = "neumann"`, /no lower wall along y/],
])('%j', (text, reason) => {
  const error = failureOf(() => build(text));
  expect(error).toMatchObject({
    name: 'ModelError',
    key: 'fields.u.equation',
    reason: expect.stringMatching(reason),
  });
});

test('a name that starts with Δ is a name once it is declared', () => {
  expect(build(plane('dt(u) = ΔT', 'initial = 0\n[parameters]\n"ΔT" = 3')).problem.source).toBe(3);
});

test("a value that is not finite is reported in the user's names, also during a run", () => {
  const domain = 's = [0, 1]\nx = [1, 2]';
  expect(() => build(single(domain, 'dt(u) = x/s', 'initial = 0\nboundary = "neumann"'))).toThrow(
    / at s = 0, x = /,
  );
  const { problem } = build(single(domain, 'dt(u) = sqrt(s - t + 1)', 'initial = 0'));
  expect(() => fieldAt(problem.source, [0.5, 1, 0, 3])).toThrow(/NaN at s = 0.5, t = 3/);
});

const chain = (count, next) =>
  Array.from({ length: count }, (_, k) => `a${k + 1} = "${next(`a${k}`)}"`).join('\n');

test.each([
  ['definitions that double', 'a40', chain(40, (a) => `${a}*${a} + ${a}`)],
  ['derivatives of derivatives', 'a30', chain(30, (a) => `dx(sin(x*y)*exp(${a}))`).replace('a0', 'x')],
  ['a long chain', 'a900', chain(900, (a) => `${'sin('.repeat(40)}${a}${')'.repeat(40)}`)],
  [
    'a product of sums',
    Array.from({ length: 40 }, (_, k) => `(dx(u) + ${k + 2}*x*dy(u) + at(u, x = ${k / 40}))`).join('*'),
    '',
  ],
  [
    'powers of a matrix',
    'div(a30*grad(u))',
    chain(30, (a) => `${a}*${a}`).replace('a0*a0', '[[x, y], [y, 1]]'),
  ],
])('an expansion that would explode is refused: %s', (_, right, definitions) => {
  const text = plane(`dt(u) = ${right}`, `initial = 1\n[definitions]\na0 = "u + x"\n${definitions}`);
  expect(failureOf(() => build(text))).toMatchObject({
    reason: expect.stringMatching(/too many terms/),
    line: expect.any(Number),
  });
});
