import { linearAxis, type Axis } from './axis.js';
import { requireOptions, requirePixels } from './checks.js';
import { colorScale, LEVELS, requireScale, type ColorScale } from './color-scale.js';
import { drawFrame, FOOT_HEIGHT, LEAST_SIDE, sideWidth, svgFile, TITLE_HEIGHT, type Box } from './frame.js';
import { lineChart } from './line-chart.js';
import { dataUrl } from './markup.js';
import { slicePng, type SliceImageOptions } from './slice-image.js';
import { endsOf, fitSlice, requireSlice, type Slice } from './slice.js';

/** The labels, size and colours of a slice figure. */
export interface SliceFigureOptions extends Pick<SliceImageOptions, 'scale' | 'smooth'> {
  /** Default: none. */
  readonly title?: string;
  /** The name of the values. Default: "u". */
  readonly label?: string;
  /** In pixels. Default: 480. */
  readonly width?: number;
  /** The most pixels in height; a wide slice takes fewer. Default: 380. */
  readonly height?: number;
}

const BAR_GAP = 14;
const BAR_WIDTH = 12;
const LEAST_BOX = 40;

function image({ left, top, width, height }: Box, png: Uint8Array): string {
  const place = `x="${left}" y="${top}" width="${width}" height="${height}"`;
  return `<image ${place} preserveAspectRatio="none" href="${dataUrl('image/png', png)}"/>`;
}

function colorBar(box: Box, scale: ColorScale, axis: Axis): string {
  const ramp = { x: [0], y: [0, 1], values: [scale.min, scale.max] };
  return image(box, slicePng(ramp, { width: 1, height: LEVELS, scale })) + drawFrame(box, undefined, axis);
}

/**
 * A slice with axes and a colour bar, as the text of an SVG file. The axes have one scale unless the box is
 * over three times as long as wide. A slice that is one point wide becomes a line chart.
 */
export function sliceFigure(slice: Slice, options: SliceFigureOptions = {}): string {
  requireSlice(slice);
  requireOptions(options, ['title', 'label', 'width', 'height', 'scale', 'smooth']);
  const { x, y, values, xLabel = 'x', yLabel = 'y' } = slice;
  const { title = '', label = 'u', width = 480, height = 380, scale = colorScale(values), smooth } = options;
  if (x.length === 1 || y.length === 1) {
    const [points, name] = y.length === 1 ? [x, xLabel] : [y, yLabel];
    return lineChart([{ x: points, y: values }], {
      title,
      width,
      height: options.height,
      x: { label: name },
      y: { label },
    });
  }
  requirePixels(width, 'width', LEAST_SIDE);
  requirePixels(height, 'height', LEAST_SIDE);
  requireScale(scale);
  const axis = (ends: [number, number], name: string, pixels: number, isHorizontal = false): Axis =>
    linearAxis(ends, { label: name }, { pixels, isHorizontal, padding: 0 });
  const sideAxes = (pixels: number): Axis[] => [
    axis(endsOf(y), yLabel, pixels),
    axis([scale.min, scale.max], label, pixels),
  ];

  const top = (title ? TITLE_HEIGHT : 2) + 8;
  const tallest = height - top - FOOT_HEIGHT;
  const [before, after] = sideAxes(tallest).map(sideWidth);
  const margins = before + BAR_GAP + BAR_WIDTH + after;
  const [boxWidth, boxHeight] = fitSlice(slice, Math.max(LEAST_BOX, width - margins), tallest);
  const fullWidth = Math.max(width, margins + boxWidth);
  const left = before + Math.floor((fullWidth - margins - boxWidth) / 2);
  const box = { left, top, width: boxWidth, height: boxHeight };
  const [up, bar] = sideAxes(boxHeight);
  const body =
    image(box, slicePng(slice, { width: boxWidth, height: boxHeight, scale, smooth })) +
    drawFrame(box, axis(endsOf(x), xLabel, boxWidth, true), up) +
    colorBar({ ...box, left: left + boxWidth + BAR_GAP, width: BAR_WIDTH }, scale, bar);
  return svgFile(
    fullWidth,
    top + boxHeight + FOOT_HEIGHT,
    title,
    `${label} over ${xLabel} and ${yLabel}`,
    body,
  );
}
