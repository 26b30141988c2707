// The pictures of the fields in a report.
import { colorScale, lineChart, type PageBlock, type PageFigure } from '@rail/plot';
import { formatNumber } from '@rail/study';
import {
  axisPairs,
  centreOf,
  cutOf,
  fieldExtremes,
  freeAxes,
  rangeOf,
  sampleField,
  tellingCuts,
  type Extreme,
  type FieldOnAxes,
  type Place,
  type PlacedCut,
} from '@rail/study/internal';
import { cutFigure, HALF, shapeOf, THIRD, WHOLE } from './report-figures.js';
import type { ReportedField, TimedField } from './report-snapshots.js';

const CURVE = { width: WHOLE.width, height: 440 };
/** Of a field on more than three axes. */
const MOST_PAIRS = 4;
const MOST_CURVES = 12;
/** Values that differ by less than this part of their size are equal. */
const ROUNDING = 1e-12;

const timeText = (time: number): string => `t = ${formatNumber(time, 4)}`;

/** Such as "y = 0, z = 100". A coordinate is rounded to what a picture can show, so that 1e-16 reads as 0. */
function placeText({ solution, axisNames }: FieldOnAxes, place: Place, indices: readonly number[]): string {
  return indices
    .map((index) => {
      const { from, to } = solution.axes[index];
      const unit = 10 ** Math.floor(Math.log10(to - from) - 3);
      return `${axisNames[index]} = ${formatNumber(unit * Math.round(place[index] / unit) + 0, 12)}`;
    })
    .join(', ');
}

const othersOf = (field: FieldOnAxes, kept: readonly number[]): number[] =>
  freeAxes(field).filter((index) => !kept.includes(index));

const namesText = ({ axisNames }: FieldOnAxes, indices: readonly number[]): string =>
  indices.map((index) => axisNames[index]).join(' and ');

function sliceCaption(field: ReportedField, { kept, through }: PlacedCut, when: string): string {
  if (freeAxes(field).length > 3) return `The slice of ${field.name} in ${namesText(field, kept)}${when}.`;
  const fixed = placeText(field, through, othersOf(field, kept));
  return `${field.name}${when}${fixed && `, on ${fixed}`}.`;
}

/** Both values go to a hundred-thousandth of their difference. One that is mere noise about zero has no place. */
function rangeText(field: ReportedField, least: Extreme, greatest: Extreme): string {
  const span = greatest.value - least.value;
  if (span <= ROUNDING * Math.abs(greatest.value))
    return `${field.name} is ${formatNumber(greatest.value)} everywhere.`;
  const [low, high] = [least, greatest].map(({ value, place }) => {
    const digits = Math.min(12, 5 + Math.round(Math.log10(Math.abs(value) / span)));
    if (digits < 2) return formatNumber(value, 1);
    return `${formatNumber(value, digits)}, at ${placeText(field, place, freeAxes(field))}`;
  });
  return `The greatest value is ${high}. The least is ${low}.`;
}

/** The saved times, and the last one if it is not among them. */
const courseOf = (field: ReportedField): TimedField[] => [
  ...field.saved.filter(({ time }) => time !== field.time),
  field,
];

function numberBlocks(field: ReportedField, when: string): PageBlock[] {
  const { name } = field;
  const course = courseOf(field);
  const values = course.map((each) => sampleField(each, [], [], centreOf(each))[0]);
  const blocks: PageBlock[] = [{ paragraph: `${name} = ${formatNumber(values[values.length - 1])}${when}.` }];
  if (course.length === 1) return blocks;
  const series = { x: course.map(({ time }) => time), y: values, markers: true };
  const svg = lineChart([series], { x: { label: 't' }, y: { label: name } });
  return [...blocks, { figures: [{ svg, caption: `${name} at the times of the snapshots.` }] }];
}

/** The last curve has the first colour and is drawn on top. */
function curveBlocks(field: ReportedField, { kept, through, axes }: PlacedCut, when: string): PageBlock[] {
  const course = courseOf(field);
  const series = course.map((each, i) => ({
    x: axes[0].points,
    y: cutOf(each, kept, through).values,
    label: course.length > 1 ? timeText(each.time) : undefined,
    line: each === field ? ('solid' as const) : ('dashed' as const),
    color: (i + 1) % course.length,
  }));
  const svg = lineChart(series, { ...CURVE, x: { label: axes[0].name }, y: { label: field.name } });
  const caption = `${field.name}${when}${course.length > 1 ? ', and dashed at earlier times' : ''}.`;
  return [{ figures: [{ svg, caption }], columns: 1 }];
}

function planeBlocks(field: ReportedField, cuts: readonly PlacedCut[], when: string): PageBlock[] {
  const scale = colorScale(rangeOf(cuts));
  const [main, ...others] = cuts.map((cut, i) => ({
    svg: cutFigure(cut, field.name, i === 0 ? WHOLE : HALF, scale),
    caption: sliceCaption(field, cut, when),
  }));
  return [{ figures: [main], columns: 1 }, ...(others.length > 0 ? [{ figures: others }] : [])];
}

function marginalFigure(field: ReportedField, kept: readonly number[], when: string): PageFigure {
  return {
    svg: cutFigure(cutOf(field, kept), 'marginal', kept.length > 1 ? HALF : THIRD),
    caption: `The marginal of ${field.name} in ${namesText(field, kept)}${when}.`,
  };
}

/** For more than three axes: each pair's marginal beside its slice, and then the marginal of each axis. */
function marginalBlocks(field: ReportedField, cuts: readonly PlacedCut[], when: string): PageBlock[] {
  const planes = cuts.flatMap((cut) => [
    marginalFigure(field, cut.kept, when),
    { svg: cutFigure(cut, field.name, HALF), caption: sliceCaption(field, cut, when) },
  ]);
  const free = freeAxes(field);
  const curves = free.slice(0, MOST_CURVES).map((index) => marginalFigure(field, [index], when));
  const isPart = 2 * cuts.length < free.length;
  return [
    {
      paragraph: `A marginal is the integral over all other axes. The slices pass through ${placeText(field, cuts[0].through, free)}.`,
    },
    { figures: planes },
    { figures: curves, columns: 3 },
    ...(isPart ? [{ paragraph: 'For other axes, add an output that integrates over the rest.' }] : []),
  ];
}

/** One plane at each saved time. Each has its own colours, since a solution may grow or fade by decades. */
function snapshotBlocks(field: ReportedField, cut: PlacedCut): PageBlock[] {
  if (field.saved.every(({ time }) => time === field.time)) return [];
  const isWide = shapeOf(cut) >= 2;
  const figures = field.saved.flatMap((each) => {
    const plane = cutOf(each, cut.kept, cut.through);
    // Many runs start from nothing, which needs no picture.
    if (plane.values.every((value) => value === 0)) return [];
    const caption = sliceCaption(field, cut, ` at ${timeText(each.time)}`);
    return [{ svg: cutFigure(plane, field.name, isWide ? HALF : THIRD), caption }];
  });
  return [{ subheading: `Snapshots of ${field.name}` }, { figures, columns: isWide ? 2 : 3 }];
}

/** `when` is such as " at t = 1". */
export function fieldBlocks(field: ReportedField, when: string): PageBlock[] {
  const heading = { heading: `Field ${field.name}${when}` };
  const free = freeAxes(field);
  if (free.length === 0) return [heading, ...numberBlocks(field, when)];
  const { least, greatest } = fieldExtremes(field);
  const range = { paragraph: rangeText(field, least, greatest) };
  const cuts = tellingCuts(field, [greatest.place, least.place], axisPairs(field).slice(0, MOST_PAIRS));
  if (free.length === 1) return [heading, range, ...curveBlocks(field, cuts[0], when)];
  const pictures = (free.length > 3 ? marginalBlocks : planeBlocks)(field, cuts, when);
  return [heading, range, ...pictures, ...snapshotBlocks(field, cuts[0])];
}
