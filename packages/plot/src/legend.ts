import { textWidth } from './format.js';
import { shortened, text } from './frame.js';
import type { Curve } from './series.js';

export const MARKER_RADIUS = 3;

const ROW_HEIGHT = 18;
const SAMPLE_WIDTH = 22;
const GAP = 6;

function sample(
  { line, markers, stroke, strokeWidth, dashes = 'none' }: Curve,
  x: number,
  y: number,
): string {
  const look = `stroke="${stroke}" stroke-width="${strokeWidth}" stroke-dasharray="${dashes}" stroke-linecap="round"`;
  return (
    (line === 'none' ? '' : `<path d="M${x},${y}h${SAMPLE_WIDTH}" ${look}/>`) +
    (markers ? `<circle cx="${x + SAMPLE_WIDTH / 2}" cy="${y}" r="${MARKER_RADIUS}" fill="${stroke}"/>` : '')
  );
}

/** Rows of named curves, from the top left corner. Plot's own legend is HTML, and shows no dashes. */
export function drawLegend(curves: readonly Curve[], width: number): { svg: string; height: number } {
  let [svg, x, rows] = ['', Infinity, 0];
  for (const curve of curves) {
    if (!curve.label) continue;
    const label = shortened(curve.label, width - SAMPLE_WIDTH - GAP);
    const needed = SAMPLE_WIDTH + GAP + Math.floor(textWidth(label));
    if (x + needed > width) [x, rows] = [0, rows + 1];
    const y = (rows - 0.5) * ROW_HEIGHT;
    svg += sample(curve, x, y) + text(label, x + SAMPLE_WIDTH + GAP, y + 4);
    x += needed + 2 * GAP;
  }
  return { svg, height: rows * ROW_HEIGHT };
}
