import { solve } from '@rail/integrator';
import { describe, expect, test } from 'vitest';
import { prepareRun, readProblemFile } from '../src/index.js';
import { fixture, prepare, problemData, problemText, read, startOf } from './files.js';
import { fieldAt } from './random-formulas.js';

describe('an ordinary file reads like a clean one', () => {
  const changes = {
    domain: { x: [-2, 1] },
    equation: { initial: 'exp(-x^2)*cos(2*y)', diffusion: 0.1 },
    time: { steps: 2, scheme: 'imex222' },
    boundary: { x: 'no-flux' },
  };
  const clean = `# Café, 20 °C\n${problemText(changes)}\n`;
  const json = JSON.stringify(problemData(changes), null, 2);
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const outcome = (content) => {
    const { problem, options, settings } = prepareRun(read(content));
    return [settings, solve(problem, options).norm];
  };
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
    ['a string with a mark', `\ufeff${clean}`],
    ['UTF-16LE', utf16(`\ufeff${clean}`)],
    ['UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
    ['UTF-16LE without a mark', utf16(clean)],
    ['UTF-16BE without a mark', utf16(clean).swap16()],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    [
      'Windows-1252',
      Buffer.from(`# \x93a\x94 \x80\n${clean.replace('^2', '²').replace('2*', '2×')}`, 'latin1'),
    ],
    [
      'one Windows-1252 line in UTF-8',
      Buffer.concat([Buffer.from('# é\n', 'latin1'), Buffer.from(clean.replaceAll('pi', 'π'))]),
    ],
    ['capitals', clean.replace('imex222', 'IMEX222').replace('no-flux', 'No Flux')],
    ['full-width letters', clean.replace('imex', 'ｉｍｅｘ')],
    [
      'signs from a paper',
      clean.replaceAll('-', '−').replaceAll('pi', 'π').replace('^2', '²').replace('*', '×'),
    ],
    ['curly quotes and hard spaces', clean.replace(/"(.*?)"/g, '“$1”').replaceAll(' ', '\u00a0')],
    ['a Markdown fence', `\`\`\`toml\n${clean}\`\`\`\n`],
    ['dotted keys', `time.end = 1\ntime.steps = "2"\n${clean.replace(/\[time\][^[]*/, '')}`],
    ['JSON', json],
    ['JSON in UTF-16', utf16(`\ufeff${json}`)],
    ['JSON with a comment and a last comma', `// it's mine\n${json.replace(/\n}$/, ',}')}`],
  ])('%s', (_, content) => expect(outcome(content)).toEqual(outcome(clean)));

  test('its first comment is its summary', () => {
    expect(read(Buffer.from(clean, 'latin1')).summary).toBe('Café, 20 °C');
    expect(read(json).summary).toBe('');
  });
});

describe('a file of format version 1', () => {
  const text = fixture('version-1.toml').toString();

  test('has its settings', () => {
    const { settings, options } = prepareRun(read(text));
    expect(settings).toStrictEqual({
      name: 'p.toml',
      n: [6, 5, 4],
      start: 1,
      end: 1.5,
      scheme: 'mine',
      method: 'residual',
      step: { steps: 10 },
      tolerance: 1e-8,
      maxRank: 20,
      conserve: 'mass',
      weight: 0.01,
      saveAt: [1, 1.1, 1.25, 4 / 3, 1.5],
      parameters: { d: 0.1, half: 0.5, γ: 1 - Math.SQRT2 / 2 },
    });
    expect(options.scheme).toMatchObject({ order: 2, embeddedOrder: 1 });
  });

  test('has its equation', () => {
    const { axes, initial, diffusion, velocity, flux, source, reactionRate, exact, boundary } = prepareRun(
      read(text),
    ).problem;
    const point = [0.3, 0.5, 11, 2];
    expect(axes.map(({ from, to, walls }) => [from, to, walls])).toEqual([
      [0, 2 * Math.PI, undefined],
      [-1, 1, ['dirichlet', 'neumann']],
      [10, 12, ['no-flux', { robin: [1, 0.5] }]],
    ]);
    expect([axes[1].points[1], axes[2].points[1]]).toEqual([-0.5, expect.closeTo(11 - Math.sqrt(0.2), 12)]);
    expect([initial.get(5, 3, 2), velocity[0].get(5, 3, 2)]).toEqual([2.36, 7 / 8]);
    expect([diffusion[0], diffusion[1](0.5), diffusion[2](11, 3)]).toEqual([0.1, 0.25, 0.4]);
    expect([flux[0].coefficient, flux[1](1), flux[2]]).toEqual([0.5, Math.sin(1), 0]);
    expect(fieldAt(reactionRate, point)).toBe(-0.5);
    const fields = [velocity[1], source, exact, ...Object.values(boundary.y), ...Object.values(boundary.z)];
    const values = [1, 2 * Math.cos(0.3), 7.8, Math.sin(2) * Math.cos(0.3), 0.25, 2, 2];
    expect(fields.map((field) => fieldAt(field, point))).toEqual(
      values.map((value) => expect.closeTo(value, 12)),
    );
  });

  test.each([
    ['steps', 10],
    ['dt', 0.05],
    ['cfl', 0.1],
    ['rtol', 0.001],
  ])('runs with %s', (rule, value) => {
    const { problem, options } = prepareRun(read(text.replace('steps = 10', `${rule} = ${value}`)));
    expect(options.step).toEqual({ [rule]: value });
    expect(solve(problem, options).saved.map(({ time }) => time)).toEqual([1, 1.1, 1.25, 4 / 3, 1.5]);
  });
});

describe('gridded data', () => {
  test('is read once for each path, as it was written', () => {
    const paths = [];
    const data = { file: './u0.npy' };
    const text = problemText({
      domain: { n: [6, 5, 4] },
      equation: { initial: data, velocity: [data, 0, data] },
    });
    const model = readProblemFile(text, { name: 'p', readFile: (path) => (paths.push(path), fixture(path)) });
    expect(startOf(prepareRun(model)).solution.toDense().get(5, 3, 2)).toBeCloseTo(2.36, 10);
    expect(paths).toEqual(['./u0.npy']);
  });

  test('in 2d lies along the axes that the problem has', () => {
    const prepared = prepare({
      domain: { y: undefined, n: [6, 4] },
      equation: { initial: { file: 'plane.npy' } },
    });
    expect(startOf(prepared).solution.toDense().get(5, 0, 2)).toBeCloseTo(25, 10);
  });
});
