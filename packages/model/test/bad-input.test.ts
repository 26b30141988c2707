import { solve } from '@rail/integrator';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError, ModelError, prepareRun, readProblemFile } from '../src/index.js';
import { failureOf, fixture, prepare, problemData, problemText, read, run } from './files.js';

/** The text from an error's line and column on. */
const markedBy = (text, { line, column }) => text.split('\n')[line - 1].slice(column - 1);

const flat = { z: undefined };
const wall = (lower) => ({ boundary: { x: { lower, upper: 'dirichlet' } } });
const output = (a) => ({ outputs: { a } });
const euler = { implicit: { a: [[1]], b: [1] }, explicit: { a: [[0]], b: [1] } };

// The changes, the key, what stands at the marked place, and the message.
const CASES = [
  [{ equation: { difusion: 1 } }, 'equation.difusion', /^"?difusion/, /did you mean "diffusion"/],
  [{ time: { save_every: 1 } }, 'time.save_every', /^"?save_/, /did you mean "save-every"/],
  [{ time: { tolerance: 1e-6 } }, 'time.tolerance', /^"?tol/, /move it to \[truncation\]/],
  [{ boundaries: { x: 'neumann' } }, 'boundaries', /^"?bound/, /boundary/],
  [{ time: { end: undefined } }, 'time.end', /^"?time/, /missing; add end/],
  [
    { parameters: { omega: 1 }, equation: { source: 'x*omgea' } },
    'equation.source',
    /^omgea/,
    /did you mean "omega"/,
  ],
  [{ equation: { velocity: [0, 'π² − q', 0] } }, 'equation.velocity[1]', /^q"/, /Unknown symbol "q"/],
  [{ equation: { initial: 'x +\n\t2*xy' } }, 'equation.initial', /^xy/, /write x\*y/],
  [{ equation: { initial: 'sin(x' } }, 'equation.initial', /^\(x/, /never closed/],
  [{ equation: { initial: '1 + 0,5*x' } }, 'equation.initial', /^,5/, /decimal comma/],
  [{ equation: { initial: 'sqrt(x)*y' } }, 'equation.initial', /^"sqrt/, /NaN at x = -2\.74889, y = /],
  [{ equation: { exact: 'log(x*y + t)' } }, 'equation.exact', /^"log/, /NaN at x = .*, y = .*, t = 0/],
  [
    { domain: { n: 9, x: [-4.5, 4.5] }, equation: { initial: 'sin(x)/x' } },
    'equation.initial',
    /^"sin/,
    /NaN at x = 0;/,
  ],
  [{ equation: { source: 'u^2*log(x)' } }, 'equation.source', /^"u/, /NaN at x = -2\.74889, u = 1/],
  [{ equation: { initial: 'x', flux: [0, 'sqrt(u)', 0] } }, 'equation.flux[1]', /^"sqrt/, /NaN at u = -2/],
  [{ equation: { initial: 'u' } }, 'equation.initial', /^u"/, /Only the flux and the source/],
  [{ equation: { flux: ['x*u', 0, 0] } }, 'equation.flux[0]', /^x\*/, /in u alone.*velocity/],
  [{ equation: { velocity: [1, 2] } }, 'equation.velocity', /^\[/, /list of 2; .* each of x, y, z/],
  [
    { equation: { diffusion: [1, '2 + sin(x)', 1] } },
    'equation.diffusion[1]',
    /^x\)/,
    /along y depends on x, another axis's coordinate/,
  ],
  [{ equation: { diffusion: '2 + sin(x)' } }, 'equation.diffusion', /^x\)/, /another axis's coordinate/],
  [{ equation: { diffusion: '1 + u^2' } }, 'equation.diffusion', /^u\^/, /depends on u is not supported/],
  [{ equation: { diffusion: -1 } }, 'equation.diffusion', /^-1/, /is -1; make it zero or more/],
  [{ equation: { diffusion: ['x', 1, 1] } }, 'equation.diffusion[0]', /^"x/, /at x = -2\.74889/],
  [{ equation: { initial: true } }, 'equation.initial', /^true/, /give a finite number, or a formula/],
  [
    { equation: { initial: { file: 'absent.npy' } } },
    'equation.initial.file',
    /^"absent/,
    /Cannot read "absent.npy"/,
  ],
  [{ equation: { initial: { file: 'version-1.toml' } } }, 'equation.initial.file', /^"ver/, /not an \.npy/],
  [
    { equation: { initial: { file: 'u0.npy' } } },
    'equation.initial.file',
    /^"u0/,
    /6×5×4, but the grid is 8×8×8/,
  ],
  [{ domain: { y: [1, -1] } }, 'domain.y', /^\[/, /reversed; give the lower end first/],
  [{ domain: { n: 2.5 } }, 'domain.n', /^2\.5/, /whole number/],
  [{ domain: { n: [8, 1e9, 8] } }, 'domain.n[1]', /^1000/, /from 1 to 1048576/],
  [{ domain: { n: 5000 }, boundary: { z: 'neumann' } }, 'domain.n', /^5000/, /limit of 2048.*fd4/],
  [{ domain: { n: [8, 8, 1] }, boundary: { z: 'neumann' } }, 'domain.n', /^\[/, /too few for its walls/],
  [{ domain: flat, equation: { initial: 'x*z' } }, 'equation.initial', /^z"/, /no z axis/],
  [{ domain: flat, equation: { velocity: [1, 1, 7] } }, 'equation.velocity[2]', /^7/, /no z axis/],
  [{ domain: flat, boundary: { z: 'neumann' } }, 'boundary.z', /^"neu/, /no z axis/],
  [{ boundary: { x: 'dirichelt' } }, 'boundary.x', /^"dir/, /did you mean "dirichlet"/],
  [{ boundary: { x: { lower: 'neumann' } } }, 'boundary.x.upper', /^"?x/, /missing/],
  [{ boundary: { x: { value: 1, upper: 'neumann' } } }, 'boundary.x.value', /^"?value/, /both ends.*upper/],
  [{ boundary: { x: { value: 1, flux: 0 } } }, 'boundary.x', /^\{/, /one condition/],
  [wall({ value: 1, derivative: 0 }), 'boundary.x.lower', /^\{/, /one condition/],
  [wall({ robin: [0, 0] }), 'boundary.x.lower.robin', /^\[/, /prescribes nothing/],
  [wall({ value: 'log(y)' }), 'boundary.x.lower.value', /^"log/, /NaN at y = /],
  [{ time: { start: 2 } }, 'time.end', /^1/, /before the start/],
  [{ time: { steps: 3, dt: 0.1 } }, 'time.dt', /^0\.1/, /Both steps and dt/],
  [{ time: { dt: 1e-12 } }, 'time.dt', /^1e-12/, /over 1000000000 steps/],
  [{ time: { rtol: 0 } }, 'time.rtol', /^0/, /from 1e-12 to 0.5/],
  [{ time: { scheme: 'imex223' } }, 'time.scheme', /^"imex/, /did you mean "imex222"/],
  [{ time: { scheme: 'sbdf2' } }, 'time.scheme', /^"sbdf/, /give steps, dt or cfl/],
  [{ time: { scheme: { ...euler, order: 2 } } }, 'time.scheme', /^\{/, /misses a condition of order 2/],
  [{ time: { scheme: { ...euler, name: 'imex222' } } }, 'time.scheme.name', /^"imex/, /built-in/],
  [{ time: { save: [0.5, 7] } }, 'time.save[1]', /^7/, /to the end, 1/],
  [{ time: { 'save-every': 1e-8 } }, 'time.save-every', /^1e-8/, /limit of 100000/],
  [{ truncation: { 'max-rank': 1e6 } }, 'truncation.max-rank', /^1000/, /from 1 to 4096/],
  [{ parameters: { a: 'b', b: '2*a' } }, 'parameters.a', /^"b"/, /a → b → a/],
  [{ parameters: { t: 1 } }, 'parameters.t', /^"?t/, /choose another name/],
  [{ parameters: { 'k-1': 1 } }, 'parameters.k-1', /^"?k-1/, /cannot name/],
  [{ parameters: { r: '2*x' } }, 'parameters.r', /^x"/, /cannot depend on x/],
  [output('u(x = 0, y = 4, z = 0)'), 'outputs.a', /^y = 4/, /outside the box; give a value from -3.14/],
  [output('at(dx(u), x = 4*t)'), 'outputs.a', /^x = 4/, /at t = 0.78\d* is outside the box/],
  [output('at(mean(u), t = -1)'), 'outputs.a', /^t = -1/, /outside the run/],
  [{ domain: flat, ...output('u(x = 0, z = 0)') }, 'outputs.a', /^z = 0/, /no axis z; use x, y/],
  [output('u(0, 0, 0)'), 'outputs.a', /^0, 0, 0/, /write x = …, y = …, z = …/],
  [output('u(x = 0, x = 1)'), 'outputs.a', /^x = 1/, /given twice/],
  [output('u(x = y)'), 'outputs.a', /^x = y/, /depends on y/],
  [output('2*u'), 'outputs.a', /^"2\*u/, /still depends on x, y, z/],
  [output('rho*mean(u)'), 'outputs.a', /^rho/, /Unknown symbol "rho"/],
  [output('integrl(u)'), 'outputs.a', /^integrl/, /did you mean "integral"/],
  [output('max(u)'), 'outputs.a', /^max/, /write maximum/],
  [output('maximum(u, 0)'), 'outputs.a', /^0\)/, /use max\(a, b\)/],
  [output('integral(u, x = 1)'), 'outputs.a', /^x = 1/, /multiply by a condition/],
  [output('maximum(mean(u))'), 'outputs.a', /^mean/, /maximum\(…, t\)/],
  [output('dx(u(x = 0))'), 'outputs.a', /^u\(/, /already fixed/],
  [output('mean(dx(dy(dz(u))))'), 'outputs.a', /^dy/, /third derivative/],
  [output('dx(maximum(u, y))'), 'outputs.a', /^maximum/, /no derivative/],
  [output('sin(x = 1)'), 'outputs.a', /^x = 1/, /write at/],
  [output('when(mean(u))'), 'outputs.a', /^mean/, /not a condition/],
  [{ domain: { n: 128 }, ...output('mean(maximum(u, t))') }, 'outputs.a', /^"mean/, /fix or reduce an axis/],
  [{ outputs: { a: 'b', b: '1 + a' } }, 'outputs.b', /^a"/, /a → b → a/],
  [{ outputs: { '1st': 'mean(u)' } }, 'outputs.1st', /^"?1st/, /cannot be named/],
  [{ time: { stop: 'mean(u) - 1' } }, 'time.stop', /^mean/, /not a condition/],
  [{ time: { stop: 'u(x = 0, y = 0) > 1' } }, 'time.stop', /^"u/, /still depends on z, and must be a number/],
  [{ time: { stop: 2 } }, 'time.stop', /^2/, /a condition in quotes/],
];

describe.each([
  ['p.toml', problemText],
  ['p.json', (changes) => JSON.stringify(problemData(changes), null, 2)],
])('a fault in %s is named and marked', (file, write) => {
  test.each(CASES)('%j', (changes, key, marked, message) => {
    const text = write(changes);
    const error = failureOf(() => prepareRun(read(text, file)));
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ kind: 'input', file, key });
    expect(error.message).toBe(`${file}:${error.line}:${error.column}: ${key}: ${error.reason}`);
    expect(error.reason).toMatch(message);
    expect(markedBy(text, error)).toMatch(marked);
  });
});

test.each([
  ['cfl = 0,45', /decimal comma; write "0.45"/],
  ['save = [0,25, 0,5]', /decimal comma; write "0.25"/],
  ['save = [0,25; 0,5]', /decimal comma/],
  ['start = pi/4', /formulas and words in "quotes"/],
  ['start = "pi', /close the quotes/],
  ['end = 2', /multiple times.*remove one/],
  ['start = 2024-01-01', /a date/],
  ['start = nan', /NaN; give a finite/],
  ['method = "C:\\data"', /write paths with \//],
  ['[[boundary]]', /single brackets/],
  [`save = ${'['.repeat(30)}${']'.repeat(30)}`, /limit of 20 levels/],
])('the TOML line %s is marked', (line, message) => {
  const error = failureOf(() => prepareRun(read(`${problemText()}\n${line}\n`)));
  expect(error.reason).toMatch(message);
  expect(error.line).toBe(10);
});

test.each([
  ['"end": 0,5', /decimal comma/],
  ['"end": NaN', /NaN; give a finite/],
  ['"end": null', /null; give a finite/],
  ['"end": 1, "end": 2', /given twice/],
  ['"end": 1 "steps": 2', /check the commas/],
])('the JSON line %s is marked', (line, message) => {
  const text = JSON.stringify(problemData(), null, 2).replace('"end": 1', line);
  const error = failureOf(() => read(text, 'p.json'));
  expect(error.reason).toMatch(message);
  expect(text.split('\n')[error.line - 1]).toContain(line);
});

test.each(['"""\n  x + \\\n  \\u03c0 +\n  2*oops"""', "'''\nx +\n  oops'''", "'x + oops'"])(
  'a symbol is marked inside the string %j',
  (string) => {
    const text = problemText().replace('initial = 1', `initial = ${string}`);
    expect(
      markedBy(
        text,
        failureOf(() => read(text)),
      ),
    ).toMatch(/^oops/);
  },
);

test.each([
  ['', /empty/],
  ['[]', /give an object/],
  ['version = 2\n[mesh]', /format version 2.*update rail/],
  ['version = "one"', /give 1/],
  ['#'.repeat(2 ** 17 + 1), /limit of 128 kB/],
  [`a = ${'['.repeat(30_000)}${']'.repeat(30_000)}`, /limit of 20 levels/],
  [`{"a": ${'['.repeat(100_000)}`, /limit of 20 levels/],
  [fixture('u0.npy'), /not a text file/],
])('refuses whole file %#', (content, message) => {
  const error = failureOf(() => read(content, content === '[]' ? 'p.json' : 'p.toml'));
  expect(error.kind).toBe('input');
  expect(error.message).toMatch(/^p\.(toml|json)/);
  expect(error.message).toMatch(message);
});

test('without readFile, a file that names data is refused', () => {
  const text = problemText({ equation: { initial: { file: 'u0.npy' } } });
  expect(() => readProblemFile(text, { name: 'p.toml' })).toThrow(/cannot be read here; give a formula/);
});

test.each([
  ['source', 'sqrt(0.6 - t)*sin(x)', /NaN at t = 0\.75/],
  ['source', 'sqrt(0.6 - t + (x*y)^2)', /NaN at x = .*, y = .*, t = 0\.75/],
  ['source', 'u*sqrt(0.6 - t)', /NaN at t = 0\.6;/],
  ['source', 'u^2*sqrt(0.6 - t)', /NaN at t = 0\.6, u = /],
  ['diffusion', '0.6 - t', /is -0\.15.* at t = 0\.75/],
])('a %s of %s that fails during the run is named', (key, formula, message) => {
  const error = failureOf(() => run({ equation: { [key]: formula }, time: { steps: 4, scheme: 'imex111' } }));
  expect(error).toMatchObject({ kind: 'input', key: `equation.${key}`, line: 8 });
  expect(error.message).toMatch(message);
});

test('a reaction that fails at a later value of u names that value', () => {
  const { problem, options } = prepare({ equation: { source: '-9*sqrt(u)' }, time: { steps: 4 } });
  expect(() => solve(problem, options)).toThrow(/NaN at u = -.*x = /);
});

test('a damaged file gives a run or a ModelError', () => {
  const files = [
    fixture('version-1.toml'),
    Buffer.from(JSON.stringify(problemData(wall({ robin: [1, 2] })))),
  ];
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('[]{}"\'=,.\n#0-e\\')));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const outcomes = { results: 0, errors: 0 };
  fc.assert(
    fc.property(fc.constantFrom(...files), edits, (file, changes) => {
      const bytes = [...file];
      for (const [at, cut, added] of changes) bytes.splice(at % bytes.length, cut, ...added);
      try {
        prepareRun(read(Uint8Array.from(bytes)));
        outcomes.results++;
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        expect(error.message).toMatch(/^p\.toml\P{C}*$/u);
        outcomes.errors++;
      }
    }),
    { numRuns: 800 },
  );
  expect(Math.min(outcomes.results, outcomes.errors)).toBeGreaterThan(50);
});
