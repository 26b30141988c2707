// An error must name what the user most likely meant.
import { describe, expect, test } from 'vitest';
import { prepareRun } from '../src/index.js';
import { failureOf, prepare, problemText, read } from './files.js';

const reasonOf = (text, name?) => failureOf(() => prepareRun(read(text, name))).reason;
const withLine = (line) => {
  const text = problemText({ time: { end: 100 } });
  return line.startsWith('n =') ? text.replace('n = 8', line) : `${text}\n${line}\n`;
};

describe('a comma between digits', () => {
  test.each([
    ['steps = 1,000', '1000'],
    ['steps = 2,500', '2500'],
    ['steps = "2,500"', '2500'],
    ['steps = 1,000,000', '1000000'],
    ['n = 1,024', '1024'],
    ['n = [1,024, 8, 8]', '1024'],
    ['dt = 10,000', '10000'],
    ['dt = "1/1,000,000"', '1000000'],
    ['save = [1,000, 2,000]', '1000'],
  ])('in %s parts the thousands', (line, number) => {
    expect(reasonOf(withLine(line))).toContain(`thousands separator; write "${number}"`);
    if (!line.includes('[1,024')) expect(reasonOf(withLine(line))).not.toMatch(/decimal/);
  });

  test('parts the thousands of a count in JSON and in an override', () => {
    for (const reason of [
      reasonOf('{ "time": { "steps": 2,500 } }', 'p.json'),
      failureOf(() => prepare({}, { steps: '2,500' })).reason,
    ])
      expect(reason).toBe('"2,500" seems to have a thousands separator; write "2500".');
  });

  test.each([
    ['dt = 3,142', /write "3142".*decimal comma, write "3.142"/],
    ['dt = 0,125', /decimal comma; write "0.125"/],
    ['save = [0,05, 1]', /decimal comma; write "0.05"/],
    ['save = [\n  0,25,\n  0,5,\n]', /decimal comma; write "0.25"/],
    ['n = 64,128', /write "64128".*\[64, 128\]/],
    ['n = 32,32,16', /in brackets, as \[32, 32, 16\]/],
    ['save = 1,2,3', /in brackets, as \[1, 2, 3\]/],
  ])('in %j gets its own advice', (line, advice) => expect(reasonOf(withLine(line))).toMatch(advice));

  test.each(['[1,2,3,\n  4]', '[1,2,\n  3,4]', '[\n1,\n2,3, # more\n4,\n]', '[1,2\n,3,4]'])(
    'parts the items of the list %j',
    (list) => expect(prepareRun(read(withLine(`save = ${list}`))).settings.saveAt).toEqual([1, 2, 3, 4]),
  );
});

describe('infinity', () => {
  const FIELDS =
    '[domain]\nr = { range = [0, END] }\n[fields.u]\nequation = "dt(u) = 0"\ninitial = 1\n[time]\nend = 1';

  test.each(['"inf"', '"-Inf"', '"infinity"', '"∞"', '"np.inf"', 'inf', '+inf'])(
    'as %s at the end of an axis calls for a far wall',
    (end) => {
      for (const text of [problemText({ domain: { x: [0, 'END'] } }).replace('"END"', 'END'), FIELDS])
        expect(reasonOf(text.replace('END', end))).toMatch(/place a wall so far away/);
    },
  );

  test('as the end of time calls for the steady state', () =>
    expect(failureOf(() => prepare({}, { end: 'inf' })).reason).toMatch(/steady state/));

  test('is a name that a parameter may have', () =>
    expect(prepare({ parameters: { inf: 30 }, domain: { x: [0, 'inf'] } }).axes[0].to).toBe(30));
});

test.each([
  ['\x93', '\x94'],
  ['\x84', '\x93'],
  ['\x91', '\x92'],
])('the quotes %j and %j of Windows-1252 are read as quotes', (open, close) => {
  const text = problemText({ time: { end: '3 \x96 1' } }).replace(/"(.*?)"/g, `${open}$1${close}`);
  expect(prepareRun(read(Buffer.from(text, 'latin1'))).settings.end).toBe(2);
});
