// Observable Plot draws the axes and the marks. Callers' text is added around them here, escaped.
import { drawingDocument } from '#document';
import { axisX, axisY, frame, gridX, gridY, plot, type Markish } from '@observablehq/plot';
import { max } from 'd3-array';
import type { Axis } from './axis.js';
import { raiseExponents, textWidth, tickWidth } from './format.js';
import { escapeText } from './markup.js';

/** The pixels that the data fill. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export const TITLE_HEIGHT = 22;
/** The room under a box for ticks and the axis label. */
export const FOOT_HEIGHT = 44;
export const LEAST_SIDE = 160;

const LABEL_WIDTH = 20;
const TICK = { tickSize: 4, tickPadding: 4, label: null, fontVariant: 'normal' };

/** The room beside a box for the ticks and the label of a vertical axis. */
export function sideWidth({ ticks, label }: Axis): number {
  return Math.ceil((max(ticks.values(), tickWidth) ?? 0) + 12 + (label ? LABEL_WIDTH : 0));
}

export function shortened(text: string, pixels: number): string {
  if (textWidth(text) <= Math.max(pixels, textWidth('xxxx'))) return text;
  return `${[...text].slice(0, Math.max(3, Math.floor(pixels / textWidth('x')) - 1)).join('')}…`;
}

export function text(content: string, x: number, y: number, attributes = ''): string {
  return content ? `<text x="${x}" y="${y}" ${attributes}>${escapeText(content)}</text>` : '';
}

export function grid(x: Axis, y: Axis): Markish[] {
  return [gridX([...x.ticks.keys()]), gridY([...y.ticks.keys()])];
}

/** The shift is never cut, as the ticks mean nothing without it. */
function labelOf({ label, shift = '' }: Axis, pixels: number): string {
  return shortened(label, pixels + FOOT_HEIGHT - textWidth(shift)) + shift;
}

function axisLabels(box: Box, x: Axis | undefined, y: Axis, side: 'left' | 'right'): string {
  const { left, top, width, height } = box;
  const across = side === 'left' ? left - sideWidth(y) + 9 : left + width + sideWidth(y) - 10;
  const [label, middle] = [labelOf(y, height), top + height / 2];
  // A lone letter stays upright: turned, u reads as n.
  const turn = label.length > 1 ? `transform="rotate(-90 ${across} ${middle})"` : '';
  return (
    text(x ? labelOf(x, width) : '', left + width / 2, top + height + FOOT_HEIGHT - 7) +
    text(label, across, middle + 4, turn)
  );
}

/** A framed box with its axes and marks. Without `x`, it is a colour bar, with its ticks on the right. */
export function drawFrame(box: Box, x: Axis | undefined, y: Axis, marks: Markish[] = []): string {
  const side = x ? 'left' : 'right';
  const svg = plot({
    document: drawingDocument(),
    width: box.left + box.width,
    height: box.top + box.height,
    margin: 0,
    marginLeft: box.left,
    marginTop: box.top,
    x: x && { type: 'linear', domain: x.domain },
    y: { type: 'linear', domain: y.domain },
    marks: [
      ...marks,
      frame({ strokeOpacity: 0.6 }),
      x && axisX([...x.ticks.keys()], { ...TICK, text: (tick) => x.ticks.get(tick) }),
      axisY([...y.ticks.keys()], { ...TICK, anchor: side, text: (tick) => y.ticks.get(tick) }),
    ],
  });
  svg.querySelector('style')?.remove();
  const drawn = raiseExponents(svg.innerHTML, '<tspan dy="-5" font-size="9">', '</tspan>');
  return drawn + axisLabels(box, x, y, side);
}

/** A whole SVG file. It has no ids or style sheet, so that any number of them can share a page. */
export function svgFile(
  width: number,
  height: number,
  title: string,
  description: string,
  body: string,
): string {
  const heading = text(shortened(title, width / 1.1), width / 2, 15, 'font-size="13" font-weight="600"');
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `role="img" aria-label="${escapeText(title || description)}" fill="currentColor" text-anchor="middle" ` +
    `font-family="Helvetica, Arial, sans-serif" font-size="12">${heading}${body}</svg>`
  );
}
