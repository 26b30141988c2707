import { dot, line, type Markish } from '@observablehq/plot';
import { dataAxis, type Axis, type DataAxisOptions } from './axis.js';
import { InputError, requireOptions, requirePixels } from './checks.js';
import { drawFrame, FOOT_HEIGHT, grid, LEAST_SIDE, sideWidth, svgFile, text, TITLE_HEIGHT } from './frame.js';
import { drawLegend, MARKER_RADIUS } from './legend.js';
import { curvesOf, slopeCurves, type Curve, type ReferenceSlope, type Series } from './series.js';
import { thin } from './thin.js';

/** The axes and the size of a line chart. */
export interface LineChartOptions {
  /** Default: none. */
  readonly title?: string;
  /** Default: linear, without a label. */
  readonly x?: DataAxisOptions;
  /** Default: linear, without a label. */
  readonly y?: DataAxisOptions;
  /** They need both axes logarithmic. Default: none. */
  readonly slopes?: readonly ReferenceSlope[];
  /** In pixels. Default: 480. */
  readonly width?: number;
  /** In pixels, which a long legend may add to. Default: 320. */
  readonly height?: number;
}

const RIGHT_MARGIN = 26;
const NOTE_HEIGHT = 14;
const LEAST_BOX = 70;

function marksOf(curve: Curve, x: Axis, y: Axis, columns: number): Markish[] {
  const pieces = thin(curve.x.map(x.place), curve.y.map(y.place), x.domain, columns);
  const { stroke, strokeWidth, dashes, markers } = curve;
  const broken = pieces.flatMap((piece) => (piece.length > 1 ? [...piece, [NaN, NaN]] : []));
  // A point without neighbours has no line to show it.
  const dots = pieces.flatMap((piece) => (markers || piece.length === 1 ? piece : []));
  const look = { stroke, strokeWidth, strokeDasharray: dashes };
  return [
    broken.length && curve.line !== 'none'
      ? line(broken, { ...look, curve: curve.line === 'step' ? 'step-after' : 'linear' })
      : null,
    dots.length
      ? dot(dots, { fill: stroke, r: markers || curve.x.length === 1 ? MARKER_RADIUS : 1.6 })
      : null,
  ];
}

/** Says what the chart leaves out. */
function notesOn(curves: readonly Curve[], x: Axis, y: Axis): string[] {
  let [notFinite, notPositive] = [0, 0];
  for (const curve of curves) {
    curve.x.forEach((across, i) => {
      if (!Number.isFinite(across) || !Number.isFinite(curve.y[i])) notFinite++;
      else if ((x.isLog && across <= 0) || (y.isLog && curve.y[i] <= 0)) notPositive++;
    });
  }
  const note = (count: number, kind: string): string[] =>
    count ? [`Not shown: ${count} ${count === 1 ? 'value' : 'values'} ${kind}`] : [];
  return [...note(notPositive, '≤ 0'), ...note(notFinite, 'not finite')];
}

/** A line chart as the text of an SVG file. Long series are thinned to the chart's width, keeping extremes. */
export function lineChart(series: readonly Series[], options: LineChartOptions = {}): string {
  requireOptions(options, ['title', 'x', 'y', 'slopes', 'width', 'height']);
  const { title = '', x: across = {}, y: up = {}, slopes = [], width = 480, height = 320 } = options;
  requirePixels(width, 'width', LEAST_SIDE);
  requirePixels(height, 'height', LEAST_SIDE / 2);
  if (slopes.length && !(across.log && up.log)) {
    throw new InputError('Reference slopes need logarithmic axes; set log on both x and y.');
  }
  const data = curvesOf(series);
  const curves = [...data, ...slopeCurves(slopes, data)];
  const [xs, ys] = [curves.map((curve) => curve.x), curves.map((curve) => curve.y)];
  const yAxis = (pixels: number): Axis => dataAxis(ys, up, { pixels, isHorizontal: false, padding: 0.05 });
  const padding = curves.some((curve) => curve.markers) ? 0.04 : 0;

  // The y ticks set the left margin, which sets the legend's rows, which set the room for the y ticks.
  const draft = yAxis(height - FOOT_HEIGHT);
  const left = Math.min(sideWidth(draft), width - RIGHT_MARGIN - LEAST_BOX);
  const boxWidth = width - left - RIGHT_MARGIN;
  const x = dataAxis(xs, across, { pixels: boxWidth, isHorizontal: true, padding });
  const legend = drawLegend(curves, width - left);
  const notes = notesOn(data, x, draft);
  const legendTop = title ? TITLE_HEIGHT : 2;
  const top = legendTop + legend.height + 6;
  const foot = FOOT_HEIGHT + NOTE_HEIGHT * notes.length;
  const box = { left, top, width: boxWidth, height: Math.max(LEAST_BOX, height - top - foot) };
  const fitted = yAxis(box.height);
  const y = sideWidth(fitted) > left ? draft : fitted;

  const bottom = top + box.height + FOOT_HEIGHT;
  const body = [
    `<g transform="translate(${left},${legendTop})" text-anchor="start">${legend.svg}</g>`,
    drawFrame(box, x, y, [...grid(x, y), ...curves.flatMap((curve) => marksOf(curve, x, y, boxWidth))]),
    ...notes.map((note, i) =>
      text(
        note,
        left + boxWidth,
        bottom + NOTE_HEIGHT * i + 9,
        'text-anchor="end" font-size="11" opacity="0.7"',
      ),
    ),
  ];
  const description = `${y.label || 'y'} against ${x.label || 'x'}`;
  return svgFile(width, top + box.height + foot, title, description, body.join(''));
}
