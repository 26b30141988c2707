import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { htmlPage, lineChart } from '../src/index.js';
import { MARKUP } from './svg.js';

const svg = lineChart([{ x: [0, 1], y: [0, 1] }]);
const select = (blocks, query, title = 'Report') => [
  ...parseHTML(htmlPage({ title, subtitle: title, blocks })).document.querySelectorAll(query),
];

test('markup in any text adds no element or attribute', () => {
  const blocksWith = (text) => {
    const download = { name: text, csv: text };
    return [
      ...['heading', 'subheading', 'paragraph', 'warning', 'code'].map((kind) => ({ [kind]: text })),
      { list: [text] },
      { table: { caption: text, columns: [text], rows: [[text], [{ text, tone: 'bad' }]] } },
      { figures: [{ svg, caption: text, download }] },
      { download },
    ];
  };
  const outline = (text) =>
    select(blocksWith(text), '*', text).map((element) => [element.tagName, element.getAttributeNames()]);
  expect(outline(MARKUP)).toEqual(outline('plain'));
  const shown = select(blocksWith(MARKUP), 'h1, h2, h3, header p, aside, code, li, th, td, a', MARKUP);
  expect(shown.map((element) => element.textContent)).toEqual(Array(12).fill(MARKUP));
});

test('a download holds its data exactly', () => {
  const csv = 'π,"#50%"\n'.repeat(5000);
  const [link] = select([{ download: { name: 'a.csv', csv } }], 'a[download="a.csv"]');
  expect(Buffer.from(link.getAttribute('href').split('base64,')[1], 'base64').toString()).toBe(csv);
});

test('figures are numbered through the page', () => {
  const figures = [
    { svg, caption: 'A.' },
    { svg, caption: 'B.' },
  ];
  const captions = select([{ figures }, { figures }], 'figcaption').map((element) => element.textContent);
  expect(captions).toEqual(['Figure 1. A.', 'Figure 2. B.', 'Figure 3. A.', 'Figure 4. B.']);
});

test('numbers in tables are readable', () => {
  const rows = [[1234567], [-2.0031234], [1.234567e-15], [1e20], [0], [null], [NaN]];
  expect(select([{ table: { rows } }], 'td.number').map((cell) => cell.innerHTML)).toEqual([
    '1234567',
    '−2.0031',
    '1.2346×10<sup>−15</sup>',
    '1×10<sup>20</sup>',
    '0',
    '–',
    'NaN',
  ]);
});

test.each([
  [{ text: 'a' }, /exactly one of/],
  [{ heading: 'a', paragraph: 'b' }, /exactly one of/],
  [{ table: { columns: ['a'], rows: [[1, 2]] } }, /Row 0/],
  [{ table: { rows: [[{ text: 'a', tone: '">' }]] } }, /Unknown tone/],
  [{ figures: [{ svg: 'a', caption: '' }] }, /not SVG/],
  [{ figures: [], columns: '">' }, /whole number/],
])('refuses a bad block, case %#', (block, message) => {
  expect(() => htmlPage({ title: '', blocks: [block] })).toThrow(message);
});
