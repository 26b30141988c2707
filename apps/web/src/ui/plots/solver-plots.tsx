import type { JSX } from 'preact';
import { chosenIndex } from '../../space.js';
import type { Run } from '../../state/run.js';
import { INK, LINE_COLORS } from '../parts/canvas.js';
import { lineOf, Plot, type Course, type RunLine } from './plot.js';

const RANK_WIDTHS = [3.5, 2, 1.2];
const MOMENTS = ['mass', 'momentum', 'energy'] as const;
const PLAIN = { name: '', color: INK };
const LOG = { log: true };

/** On one axis the rank is always 1. A train may have many bonds, so it shows the largest. */
function rankLines(run: Run, chosen: number): RunLine[] {
  const { n, axisNames, order } = run.domains.value[chosen];
  const modes = [...n.keys()].filter((mode) => n[mode] > 1);
  if (modes.length < 2) return [];
  if (order)
    return lineOf(run, { name: 'largest bond', color: INK }, ({ fields }) =>
      Math.max(...fields[chosen].rank),
    );
  return modes.flatMap((mode) => {
    const look = { name: axisNames[mode], color: LINE_COLORS[mode], width: RANK_WIDTHS[mode] };
    return lineOf(run, look, ({ fields }) => fields[chosen].rank[mode]);
  });
}

function driftLines(run: Run): RunLine[] {
  const conserved: readonly string[] = run.isSteady ? [] : run.conserved;
  return MOMENTS.flatMap((name, i) =>
    conserved.includes(name)
      ? lineOf(run, { name, color: LINE_COLORS[i] }, ({ drift }) => drift?.[name])
      : [],
  );
}

function errorLines(run: Run): RunLine[] {
  // At the start there is only rounding, which would take up most of the axis.
  const rows = run.errors.rows.filter(({ time }) => time > (run.span?.[0] ?? 0));
  return rows.length > 0
    ? [{ run, ...PLAIN, x: rows.map(({ time }) => time), y: rows.map(({ l2 }) => l2) }]
    : [];
}

/** The solver's histories. Those that say nothing about these runs are left out. */
export function SolverPlots({
  runs,
  field,
  course,
}: {
  runs: readonly Run[];
  field?: string;
  course: Course;
}): JSX.Element {
  const chosenOf = (run: Run): number => chosenIndex(run.domains.value, field);
  const of = (indexOf: (run: Run) => number): string =>
    `of ${[...new Set(runs.map((run) => run.domains.value[indexOf(run)].field))].join(', ')}`;
  const timed = runs.filter((run) => !run.isSteady);
  const ranks = runs.flatMap((run) => rankLines(run, chosenOf(run)));
  const drifts = runs.flatMap(driftLines);
  const integrals = timed.flatMap((run) => lineOf(run, PLAIN, ({ fields }) => fields[chosenOf(run)].mass));
  const residuals = runs.flatMap((run) => lineOf(run, PLAIN, ({ residual }) => residual));
  const steps = timed.flatMap((run) => lineOf(run, PLAIN, ({ stepSize }) => stepSize || undefined));
  const sizes = steps.flatMap(({ y }) => Array.from(y));
  const isSystem = runs.some((run) => run.domains.value.length > 1);
  return (
    <>
      {ranks.length > 0 && (
        <Plot
          title="Rank"
          note={of(chosenOf)}
          lines={ranks}
          y={{ integer: true, include: [0] }}
          {...course}
        />
      )}
      {residuals.length > 0 && <Plot title="Residual" lines={residuals} y={LOG} {...course} />}
      {drifts.length > 0 && (
        <Plot title="Drift" note={isSystem ? of(() => 0) : ''} lines={drifts} y={LOG} {...course} />
      )}
      {integrals.length > 0 && (drifts.length === 0 || isSystem) && (
        <Plot title="Integral" note={of(chosenOf)} lines={integrals} y={{}} {...course} />
      )}
      {timed.some((run) => run.problem) && (
        <Plot
          title="Step size"
          lines={steps}
          y={Math.max(...sizes) > 30 * Math.min(...sizes) ? LOG : { include: [0] }}
          {...course}
        />
      )}
      {timed.some(({ setup }) => setup.value?.hasExact) && (
        <Plot
          title="Error"
          note={`${of(() => 0)}, in L²`}
          lines={timed.flatMap(errorLines)}
          y={LOG}
          {...course}
        />
      )}
    </>
  );
}
