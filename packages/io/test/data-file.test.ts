import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDataFile, readNpy, readSnapshot } from '../src/index.js';
import { checkDataHeader } from '../src/internal.js';
import { writeNpyHeader } from '../src/npy-header.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

function columnsOf(content, options?) {
  const { sheet } = readDataFile(Buffer.from(content), 'a.csv', options);
  return sheet.isNumeric.flatMap((isNumeric, k) => (isNumeric ? [[...sheet.column(k)]] : []));
}

test('float16 has the values that NumPy gives it', () => {
  const file = readDataFile(fixture('zip64.npz'));
  expect(file.array('half').data).toEqual(file.array('half_as_double').data);
  const infinite = Buffer.concat([writeNpyHeader('>f2', [2]), Uint8Array.of(0x3c, 0, 0x7c, 0)]);
  expect(() => readNpy(infinite)).toThrow(/Infinity at \[1\]/);
});

test('a ZIP64 archive opens, as data and as a snapshot', () => {
  expect(readDataFile(fixture('zip64.npz')).shapes).toEqual(
    new Map([
      ['half', [9]],
      ['half_as_double', [9]],
    ]),
  );
  expect(readSnapshot(fixture('snapshot-zip64.npz'))).toEqual(readSnapshot(fixture('snapshot-v1.npz')));
});

test('a ZIP64 archive with a byte changed gives its values or an input error', () => {
  const whole = fixture('zip64.npz');
  const { data } = readDataFile(whole).array('half');
  for (let at = 4; at < whole.length; at += 3) {
    let outcome;
    try {
      outcome = readDataFile(whole.with(at, whole[at] ^ 0x81)).array('half').data;
    } catch (error) {
      outcome = error.kind;
    }
    expect(['input', data]).toContainEqual(outcome);
  }
});

test('an array of 700³ is refused from its header', () => {
  expect(() => checkDataHeader(writeNpyHeader('<f8', [700, 700, 700]))).toThrow(/limit of 512³/);
  expect(() => checkDataHeader(writeNpyHeader('<f8', [512, 512, 512]))).not.toThrow();
});

const TABLE = [
  [0, 0.5, 1],
  [-1234.5, 2e-3, 7],
];
test.each([
  'x,u\n0,-1234.5\n0.5,2e-3\n1,7',
  '\ufeffsep=;\r\nx;u\r\n0;-1.234,5\r\n0,5;2,00E-03\r\n1;7\r\n;\r\n',
  'Run 12\n\n"x"\t"u"\nm\tK\n0\t−1 234.5\n0.5\t0.2%\n1\t+7\nTotal\t-1227.5\nSource: lab',
  '# x u\n  0.0   -1.2345D+03\n  0.5    2.0D-03\n# a remark\n  1.0    7.0\n',
  ',x,u,\n,"0","(1,234.5)",\n,.5,0.002,\n\n,x,u,\n,1.,7,\r',
  'x, u, note\n0, -1234.5, "a, b\nc"\n0.5, 0.002, \n1, 7, ok',
  '0 -1234,5\n0,5 0,002\n1 7',
  Buffer.from('\ufeffx\tu\n0\t-1234,5\n0,5\t0,002\n1\t7', 'utf16le'),
  Buffer.from('x;u [°C]\n0;-1\xa0234,5\n0,5;0,002\n1;7', 'latin1'),
])('a table is read in the spelling %j', (content) => {
  expect(columnsOf(content)).toEqual(TABLE);
});

test('any numbers come back exactly, with any separator and decimal mark', () => {
  const rows = fc.array(fc.tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer()), {
    minLength: 2,
  });
  const spelling = fc.constantFrom([',', '.'], [';', ','], [';', '.'], ['\t', ','], [' ', '.'], ['|', '.']);
  const property = fc.property(rows, spelling, (table, [separator, mark]) => {
    const lines = table.map((row) =>
      row.map((value) => value.toExponential().replace('.', mark)).join(separator),
    );
    expect(columnsOf(lines.join('\n'), { decimal: mark })).toEqual(
      [0, 1].map((k) => table.map((row) => row[k] + 0)),
    );
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['t;u\n0;1.234\n1;2.500', /"1.234" in line 2.*decimal = "\."/],
  ['t,u\n0,5,1,25\n1,5,2,75', /more cells in line 2 than its 2 headings/],
  ['t;u\n0,5;1\n1.5;2', /"1.5" in line 3; write all numbers with the decimal mark ","/],
  ['t,u\n0,1.O\n1,2\n2,3', /"1.O" in line 2/],
  ['t,u\n0,1\n1,2\n2,3\n2024-01-02,4', /in line 5; give a date/],
  ['t,u\n0,"1\n1,2', /stray quote in line 2/],
  ['only words', /no table of numbers/],
  [Buffer.from('\x89HDF\r\n', 'latin1'), /HDF5.*save the data as/],
])('%j is refused with the line and the remedy', (content, message) => {
  expect(() => columnsOf(content)).toThrow(message);
});
