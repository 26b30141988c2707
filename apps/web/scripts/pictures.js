// Solves the examples, and draws each one's picture for the gallery into pictures/.
// With names, such as `node scripts/pictures.js plume heat`, it draws only those.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FlatMatrix, svd } from '@rail/linalg';
import { readProblemFile } from '@rail/model';
import { lineChart, slicePng } from '@rail/plot';
import { runModel } from '@rail/study';
import { cutOf, fieldExtremes, freeAxes, rangeOf, tellingCuts } from '@rail/study/internal';

const EXAMPLES = fileURLToPath(new URL('../../../examples', import.meta.url));
const PICTURES = fileURLToPath(new URL('../pictures', import.meta.url));
const [WIDTH, HEIGHT] = [320, 200];
const TIMES = 8;
const THINNING = 4;
/** A plane is cropped to where it differs from its corner by this part of its range. */
const FAINT = 0.01;

/** The fields at some even times of the run, with the end first. */
async function statesOf(path) {
  const readFile = (name) => readFileSync(join(dirname(path), name));
  const model = readProblemFile(readFileSync(path), { name: basename(path), readFile });
  const states = [];
  function onStep({ step, axisNames, fraction, settings }) {
    const fields = Object.entries(step.fields).map(([name, solution]) => ({ name, solution, axisNames }));
    if (step.steps > 0) states[settings.steady ? 0 : Math.ceil(TIMES * fraction)] = fields;
  }
  await runModel(model, {}, { check: false, exact: false, onStep });
  return states.filter(Boolean).reverse();
}

/** The part of a plane that is no product f(x)·g(y). A round blob has none, and a tilted or a wound one has much. */
function structureOf({ axes, values }) {
  const [columns, rows] = axes.map(({ points }) => points.length);
  const valueAt = (i, j) => values[THINNING * (i + j * columns)];
  const thinned = FlatMatrix.tabulate(Math.floor(columns / THINNING), Math.floor(rows / THINNING), valueAt);
  const [first, ...rest] = svd(thinned).values;
  return Math.hypot(...rest) / first || 0;
}

function planesOf(field) {
  const { least, greatest } = fieldExtremes(field);
  const slices = tellingCuts(field, [greatest.place, least.place]);
  return freeAxes(field).length > 3 ? slices.slice(0, 3).map(({ kept }) => cutOf(field, kept)) : slices;
}

/** The stretch of each axis that holds something, with a margin, and widened towards the picture's shape. */
function windowOf(cut) {
  const [x, y] = cut.axes.map(({ points }) => points);
  const [least, greatest] = rangeOf([cut]);
  const seen = [[], []];
  cut.values.forEach((value, i) => {
    if (Math.abs(value - cut.values[0]) < FAINT * (greatest - least)) return;
    seen[0].push(x[i % x.length]);
    seen[1].push(y[Math.floor(i / x.length)]);
  });
  const ranges = seen.map((values) => rangeOf([{ values }]));
  const [width, height] = ranges.map(([from, to]) => 1.1 * (to - from));
  const sides = [Math.max(width, (height * WIDTH) / HEIGHT), Math.max(height, (width * HEIGHT) / WIDTH)];
  // Axes in different units have no common scale to keep.
  const isComparable = width < 4 * height && height < 4 * width;
  return [x, y].map((points, k) => {
    const side = Math.min(isComparable ? sides[k] : [width, height][k], points.at(-1) - points[0]);
    const from = Math.min(
      Math.max((ranges[k][0] + ranges[k][1] - side) / 2, points[0]),
      points.at(-1) - side,
    );
    return [...points.keys()].filter((i) => points[i] >= from && points[i] <= from + side);
  });
}

/** Of all times, fields and planes, the first that has about the most structure. */
function planePicture(fields) {
  const planes = fields.flatMap(planesOf);
  const structures = planes.map(structureOf);
  const cut = planes[structures.findIndex((each) => each >= 0.9 * Math.max(...structures) - FAINT)];
  const [columns, rows] = windowOf(cut);
  const [x, y] = cut.axes.map(({ points }) => points);
  const values = rows.flatMap((j) => columns.map((i) => cut.values[i + j * x.length]));
  const cropped = { x: columns.map((i) => x[i]), y: rows.map((j) => y[j]), values };
  return slicePng(cropped, { width: WIDTH, height: HEIGHT });
}

function curvePicture(fields) {
  const cuts = fields.map((field) => tellingCuts(field, [])[0]);
  const series = cuts.map(({ axes, values }, k) => ({ x: axes[0].points, y: values, label: fields[k].name }));
  return lineChart(series, { width: 0.8 * WIDTH, height: 0.8 * HEIGHT, x: { label: cuts[0].axes[0].name } });
}

const wanted = process.argv.slice(2);
const paths = readdirSync(EXAMPLES, { recursive: true }).filter((path) => path.endsWith('.toml'));
const unknown = wanted.find((name) => !paths.some((path) => parse(path).name === name));
if (unknown) throw new Error(`There is no example named ${unknown}.`);
if (wanted.length === 0) rmSync(PICTURES, { recursive: true, force: true });
mkdirSync(PICTURES, { recursive: true });
for (const path of paths) {
  const { name } = parse(path);
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const states = await statesOf(join(EXAMPLES, path));
  const planar = states.flat().filter((field) => freeAxes(field).length > 1);
  const file = `${name}.${planar.length > 0 ? 'png' : 'svg'}`;
  const picture =
    planar.length > 0
      ? planePicture(planar)
      : curvePicture(states[0].filter((field) => freeAxes(field).length > 0));
  writeFileSync(join(PICTURES, file), picture);
  console.log(file);
}
