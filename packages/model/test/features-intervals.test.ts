import fc from 'fast-check';
import { expect, test } from 'vitest';
import { enclose } from '../src/features/find-features.js';
import { Graph } from '../src/features/graph.js';
import { compile } from '../src/formula/compile.js';
import { call, symbol } from '../src/formula/expression.js';
import { FUNCTIONS, OPERATORS } from '../src/formula/operations.js';
import { parseFormula } from '../src/formula/parse-formula.js';
import { formulas } from './random-formulas.js';

const numbers = fc.oneof(
  fc.integer({ min: -4, max: 4 }),
  fc.integer({ min: -2e6, max: 2e6 }).map((k) => k / 1e6),
  fc.integer({ min: -4e6, max: 4e6 }).map((k) => k / 1e5),
);
const fractions = fc.oneof(
  fc.constantFrom(0, 0.5, 1),
  fc.nat(1000).map((k) => k / 1000),
);
/** An interval, and a point in it. */
const placed = fc
  .tuple(numbers, fc.oneof(fc.constantFrom(0, 0.01, 1), numbers.map(Math.abs)), fractions)
  .map(([from, width, fraction]) => ({ range: [from, from + width], at: from + fraction * width }));
const boxes = fc.array(placed, { minLength: 4, maxLength: 4 });
const rangesOf = (box) => Object.fromEntries(box.map(({ range }, k) => ['xyzt'[k], range]));

function expectWithin(value, [lower, upper], slack) {
  if (Number.isFinite(value) && !(lower - slack <= value && value <= upper + slack))
    expect.fail(`${value} is outside [${lower}, ${upper}]`);
}

/** The value lies in the bounds, and by the mean value theorem a difference quotient lies in the slope's. */
function expectEnclosed(expression, box, along) {
  const f = compile(expression);
  const place = box.map(({ at }) => at);
  const value = f(...place);
  expectWithin(value, enclose(expression, rangesOf(box)), 1e-13 * Math.abs(value));
  const graph = new Graph(expression);
  const { range, at } = box[along];
  graph.lineOf(graph.root, 'xyzt'[along], rangesOf(box)).over(...range);
  const first = f(...place.with(along, range[0]));
  const rounding = 1e-11 * (1 + Math.abs(value) + Math.abs(first));
  if (at > range[0])
    expectWithin((value - first) / (at - range[0]), graph.root.slope, rounding / (at - range[0]));
}

test.each([...FUNCTIONS, ...OPERATORS])('%s is enclosed, with its slope', (name, operation) => {
  const expression = call(name, ...[...'xyz'].slice(0, operation.length).map((each) => symbol(each, 0)));
  fc.assert(
    fc.property(boxes, fc.nat(operation.length - 1), (box, along) => expectEnclosed(expression, box, along)),
    { seed: 1, numRuns: 400 },
  );
});

test('whole formulas are enclosed', () => {
  fc.assert(
    fc.property(formulas, boxes, ({ text, at }, box) => {
      const value = at(box.map((each) => each.at));
      const expression = parseFormula(text, () => ({}));
      expectWithin(value, enclose(expression, rangesOf(box)), 1e-9 * (1 + Math.abs(value)));
    }),
    { seed: 2, numRuns: 500 },
  );
});

test('a formula that names each variable once has sharp bounds', () => {
  const expression = parseFormula('sin(a)*b^2 + abs(c)', () => ({}));
  expect(enclose(expression, { a: [0, 2], b: [-3, 1], c: [-2, -1] })).toEqual([1, 11]);
});
