import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvRow, csvTable } from '../src/index.js';

const parse = (text) => Papa.parse(text.slice(0, -1), { delimiter: ',', newline: '\n' }).data;

test('numbers come back exactly', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true }), (value) => Number(parse(csvRow([value]))[0][0]) === value),
  );
});

test('any text stays in its cell, and never starts a formula', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'=+-@",;\n\r\t \'1eπ(') });
  fc.assert(
    fc.property(fc.array(texts, { minLength: 1 }), (cells) => {
      const rows = parse(csvTable(cells, [cells]));
      expect(rows.map((row) => row.length)).toEqual([cells.length, cells.length]);
      rows[1].forEach((cell, i) => {
        expect([cells[i], `'${cells[i]}`]).toContain(cell);
        if (/^\s*[=+\-@]/.test(cell)) expect(Number(cell)).not.toBeNaN();
      });
    }),
    { numRuns: 300 },
  );
});

test('marks only what needs it', () => {
  expect(csvRow([-1.5e-9, '-0.5', '-pi/4', '=1+1', 'a-b', null, undefined, true])).toBe(
    "-1.5e-9,-0.5,'-pi/4,'=1+1,a-b,,,true\n",
  );
  expect(() => csvTable(['a', 'b'], [[1]])).toThrow(/Row 0 has 1 cells/);
});
