import { lineChart, sliceFigure, type ColorScale } from '@rail/plot';
import type { Cut } from '@rail/study/internal';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** For one, two and three figures in a row of the page. */
export const WHOLE: Size = { width: 1000, height: 620 };
export const HALF: Size = { width: 484, height: 420 };
export const THIRD: Size = { width: 320, height: 270 };

/** A curve is drawn no higher than this part of its width. */
const CURVE_SHAPE = 0.66;
/** So few points make a curve with corners, and dots say why. */
export const FEW_POINTS = 40;
/** About the room that a plane's axes and colour bar take beside it. */
const MARGINS = 130;

/** A plane's width over its height, as it is drawn. */
export function shapeOf({ axes }: Cut): number {
  const [across, up] = axes.map(({ points }) => points[points.length - 1] - points[0]);
  return Math.min(3, Math.max(1 / 3, across / up));
}

/** A curve or a plane as SVG. */
export function cutFigure(cut: Cut, label: string, { width, height }: Size, scale?: ColorScale): string {
  const { axes, values } = cut;
  const [across, up] = axes;
  if (!up)
    return lineChart([{ x: across.points, y: values, markers: values.length <= FEW_POINTS }], {
      width,
      height: Math.min(height, Math.round(CURVE_SHAPE * width)),
      x: { label: across.name },
      y: { label },
    });
  // Blank margins would shrink the picture on a narrow screen.
  const needed = Math.round(shapeOf(cut) * height) + MARGINS;
  return sliceFigure(
    { x: across.points, y: up.points, values, xLabel: across.name, yLabel: up.name },
    { label, width: Math.min(width, needed), height, scale },
  );
}
