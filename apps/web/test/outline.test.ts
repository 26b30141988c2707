import { prepareRun, readProblemFile } from '@rail/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gallery } from '../src/problems/gallery.js';
import { outlineOf } from '../src/problems/outline-of.js';
import { textOf, valueOf } from '../src/problems/value.js';
import { WAVES } from './fixtures.js';

const settingsOf = (text, overrides) => prepareRun(readProblemFile(text, { name: 'p' }), overrides).settings;

const BOX = '[domain]\nx = [0, 1]\nn = 8\n[equation]\ninitial = "sin(2*pi*x)"\n';
const TABLEAU = '{ a = [[0], [0.5, 0.5]], b = [0.5, 0.5] }';

const STYLES = {
  'plain TOML': WAVES,
  'Windows line ends': WAVES.replaceAll('\n', '\r\n'),
  'no last line end': `${BOX}[truncation] # empty\n[time]\nend = 1 # the end`,
  'dotted keys': `time.end = 1\ntime.steps = 4\n"truncation".weight = 2\n${BOX}`,
  'inline tables': `time = { end = 1, steps = 4 }\ntruncation = {}\n${BOX}`,
  'a scheme in a table': `${BOX}[time]\nend = 1\nsteps = 4\n[time.scheme]\nimplicit = ${TABLEAU}\n[time.scheme.explicit]\na = [[0], [1]]\nb = [0.5, 0.5]\n`,
  JSON: '{\n  // A wave\n  "domain": { "x": [0, 1], "n": 8 },\n  "equation": { "initial": "1" },\n  "time": { "end": 1, "steps": 4, },\n}',
};

const edit = fc.oneof(
  fc.tuple(fc.constant('domain'), fc.constant('n'), fc.integer({ min: 4, max: 9 })),
  fc.tuple(fc.constant('time'), fc.constant('scheme'), fc.constantFrom('imex111', 'imex443')),
  fc.tuple(fc.constant('time'), fc.constant('method'), fc.constantFrom('paper', 'residual')),
  fc.tuple(fc.constant('time'), fc.constant('end'), fc.constantFrom('pi/4', 2.5)),
  fc.tuple(fc.constant('truncation'), fc.constant('tolerance'), fc.constantFrom(1e-9, '1/64')),
  fc.tuple(fc.constant('truncation'), fc.constant('conserve'), fc.constantFrom('mass', 'none')),
);

test.each(Object.entries(STYLES))('in %s, edits of the text do what overrides do', (_, original) => {
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
      const text = edits.reduce(
        (each, [section, key, value]) => outlineOf(each).with(section, key, value),
        original,
      );
      const overrides = Object.fromEntries(edits.map(([, key, value]) => [key, value]));
      expect(settingsOf(text)).toEqual(settingsOf(original, overrides));
      for (const [section, key] of edits)
        expect(outlineOf(text).section(section).get(key)).toBe(overrides[key]);
    }),
    { numRuns: 25 },
  );
});

test.each(Object.entries(STYLES))('in %s, a key can be removed', (_, original) => {
  const text = outlineOf(outlineOf(original).with('time', 'steps', undefined)).with('time', 'dt', 0.25);
  expect(settingsOf(text)).toEqual(settingsOf(original, { dt: 0.25 }));
});

test('an edit changes its value and nothing else', () => {
  for (const { text } of gallery.flatMap(({ entries }) => entries.flatMap(({ problems }) => problems))) {
    const edited = outlineOf(text).with('domain', 'n', [7, 8]);
    const size = /^n = (\d+|\[.*?\])/m;
    if (size.test(text)) expect(edited).toBe(text.replace(size, 'n = [7, 8]'));
    else
      expect(edited.split('\nn = [7, 8]\n')).toSatisfy(
        (parts) => parts.length === 2 && parts.join('\n') === text,
      );
  }
});

test('whatever is typed stays one value', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary-ascii' }), fc.constantFrom(WAVES, STYLES.JSON), (typed, text) => {
      const edited = outlineOf(outlineOf(text).with('parameters', 'ν', typed));
      expect(edited.section('parameters').get('ν')).toBe(typed);
      expect(edited.section('time')).toEqual(outlineOf(text).section('time'));
    }),
  );
});

test('typed text becomes a number, a formula or a list, and a decimal comma is no number', () => {
  const typed = [' 1e-6 ', '.5', 'pi/4', '', '0,5', '0x10', '1e999'];
  expect(typed.map((each) => valueOf(each))).toEqual([1e-6, 0.5, 'pi/4', undefined, '0,5', '0x10', '1e999']);
  expect(valueOf('96, 2*m,64', true)).toEqual([96, '2*m', 64]);
  expect(valueOf('max(8, m)', true)).toBe('max(8, m)');
  expect(textOf([1e-6, 0.5, 'pi'])).toBe('1e-6, 0.5, pi');
});

test('text with a syntax error has no outline', () => {
  expect(['[time', '{ "time": ', '{ "time": 1 }'].map(outlineOf)).toEqual([undefined, undefined, undefined]);
});

test('nesting of any depth does not throw', () => {
  const deep = '['.repeat(50_000) + ']'.repeat(50_000);
  for (const text of [`[time]\nend = ${deep}`, `{ "time": { "end": ${deep} } }`])
    expect(outlineOf(text)?.section('time').get('end') ?? null).toBe(null);
});
