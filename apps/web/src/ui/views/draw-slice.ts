import { chartAxis, type ChartAxis, type Pixels } from '@rail/plot';
import { proportions, type Range } from '../../space.js';
import { drawPixels, INK, SANS, widthOfTicks, type Size } from '../parts/canvas.js';

/** Where a slice lies on its canvas, in CSS pixels. */
export interface Layout extends Size {
  readonly left: number;
  readonly top: number;
  readonly x: ChartAxis;
  readonly y: ChartAxis;
}

const [TOP, RIGHT, FOOT, LABEL, TICK] = [6, 10, 32, 16, 4];

export function layOut(size: Size, ranges: readonly Range[], names: readonly string[]): Layout {
  const [across, up] = proportions(ranges).sides;
  const axisOf = (i: number, pixels: number): ChartAxis =>
    chartAxis([ranges[i]], { label: names[i], pixels: Math.max(1, Math.round(pixels)), vertical: i === 1 });
  const fit = (margin: number): Layout => {
    const [roomAcross, roomUp] = [size.width - margin - RIGHT, size.height - TOP - FOOT];
    const unit = Math.max(1, Math.min(roomAcross / across, roomUp / up));
    const [width, height] = [Math.round(unit * across), Math.round(unit * up)];
    const [left, top] = [
      margin + Math.floor((roomAcross - width) / 2),
      TOP + Math.floor((roomUp - height) / 2),
    ];
    return { left, top, width, height, x: axisOf(0, width), y: axisOf(1, height) };
  };
  return fit(LABEL + TICK + 3 + widthOfTicks(fit(40).y.ticks));
}

function drawAxes(
  context: CanvasRenderingContext2D,
  { left, top, width, height, x, y }: Layout,
  size: Size,
): void {
  const bottom = top + height;
  context.beginPath();
  context.rect(left - 0.5, top - 0.5, width + 1, height + 1);
  Object.assign(context, { textAlign: 'center', textBaseline: 'top' });
  for (const { at, text } of x.ticks) {
    const place = Math.round(left - 1 + at * (width + 1)) + 0.5;
    context.moveTo(place, bottom);
    context.lineTo(place, bottom + TICK);
    context.fillText(
      text,
      Math.min(place, size.width - context.measureText(text).width / 2),
      bottom + TICK + 3,
    );
  }
  Object.assign(context, { textAlign: 'right', textBaseline: 'middle' });
  for (const { at, text } of y.ticks) {
    const place = Math.round(bottom - at * (height + 1)) + 0.5;
    context.moveTo(left, place);
    context.lineTo(left - TICK, place);
    context.fillText(text, left - TICK - 3, place);
  }
  context.stroke();
  Object.assign(context, { font: `italic 12px ${SANS}`, fillStyle: INK, textAlign: 'center' });
  context.fillText(x.label, left + width / 2, bottom + FOOT - 7);
  context.save();
  context.translate(left - TICK - 3 - widthOfTicks(y.ticks) - LABEL / 2 - 1, top + height / 2);
  if (y.label.length > 1) context.rotate(-Math.PI / 2);
  context.fillText(y.label, 0, 0);
  context.restore();
}

/** Lines that leave their crossing clear. Light over dark shows on every colour of either map. */
function drawCrosshair(
  context: CanvasRenderingContext2D,
  { left, top, width, height }: Layout,
  [a, b]: readonly number[],
): void {
  const [x, y] = [Math.round(left + a * (width - 1)) + 0.5, Math.round(top + (1 - b) * (height - 1)) + 0.5];
  const gap = 12;
  context.save();
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
  context.beginPath();
  for (const [dx, dy] of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    context.moveTo(x + dx * gap, y + dy * gap);
    context.lineTo(x + dx * width, y + dy * height);
  }
  context.strokeStyle = 'rgb(0 0 0 / 0.25)';
  context.stroke();
  context.strokeStyle = 'rgb(255 255 255 / 0.55)';
  context.setLineDash([3, 3]);
  context.stroke();
  context.restore();
}

/** `cross` is where the other slices cut this one, from 0 to 1 along each side. */
export function drawSlice(
  context: CanvasRenderingContext2D,
  size: Size,
  layout: Layout,
  pixels: Pixels,
  cross?: readonly number[],
): void {
  const { left, top, width, height } = layout;
  drawPixels(context, new ImageData(pixels.data, pixels.width), left, top, width, height);
  if (cross) drawCrosshair(context, layout, cross);
  drawAxes(context, layout, size);
}
