import { lineChart, type Series } from '@rail/plot';
import { digits } from './table.js';

/** One solver's runs on one problem. An error of zero marks the run that the others are compared with. */
export interface Ladder {
  readonly solver: string;
  readonly runs: readonly { readonly error: number; readonly seconds: number }[];
  /** Set if it was stopped: a tighter run takes longer than this. */
  readonly over?: number;
}

export interface Panel {
  readonly title: string;
  readonly ladders: readonly Ladder[];
}

const SOLVERS = ['rail', 'NumPy', 'Full grid'];
const [WIDTH, HEIGHT, COLUMNS] = [340, 270, 3];
/** The errors over which a solver that has only a time is drawn. */
const SPAN = [1e-6, 1e-3];

function seriesOf({ solver, runs, over }: Ladder): Series {
  const color = SOLVERS.indexOf(solver);
  const level = (seconds: number): Series => ({ x: SPAN, y: [seconds, seconds], color });
  // A run that blew up has no place on the axes.
  const finite = runs.filter(({ error }) => error < 1);
  if (finite.length === 0)
    return { ...level(over ?? NaN), label: `${solver}, over ${digits(over ?? NaN, 2)} s`, line: 'dotted' };
  if (finite[0].error === 0) return { ...level(finite[0].seconds), label: solver, line: 'dashed' };
  return {
    x: finite.map(({ error }) => error),
    y: finite.map(({ seconds }) => seconds),
    label: solver,
    color,
    markers: true,
  };
}

/** One chart for each problem, in one SVG file. */
export function workPrecision(panels: readonly Panel[]): string {
  const charts = panels.map(({ title, ladders }, index) => {
    const chart = lineChart(ladders.map(seriesOf), {
      title,
      x: { label: 'relative error', log: true },
      y: { label: 'seconds', log: true },
      width: WIDTH,
      height: HEIGHT,
    });
    return `<g transform="translate(${WIDTH * (index % COLUMNS)},${HEIGHT * Math.floor(index / COLUMNS)})">${chart}</g>`;
  });
  const [width, height] = [
    WIDTH * Math.min(COLUMNS, panels.length),
    HEIGHT * Math.ceil(panels.length / COLUMNS),
  ];
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="#222">` +
    `<rect width="100%" height="100%" fill="#fff"/>${charts.join('')}</svg>\n`
  );
}
