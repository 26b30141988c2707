import { moments } from '@rail/lomac';
import { formatNumber, type Simulation, type Summary } from '@rail/study';
import { summaryRows } from '@rail/study/internal';
import { fieldsOf, type NamedField } from './fields.js';
import type { JobSimulation } from './job.js';

type Row = [label: string, value: string];

const MOMENTS = ['mass', 'momentum', 'energy'];

/** ∫x u and ∫|x|²u/2 are a momentum and an energy only for one density on Cartesian x, y and z. */
function hasKineticMoments([{ field, axisNames, grid }, ...others]: readonly NamedField[]): boolean {
  const isCartesian = grid.every(
    ({ points, geometry }, mode) => points.length === 1 || (!geometry && axisNames[mode] === 'xyz'[mode]),
  );
  return others.length === 0 && field === 'u' && isCartesian;
}

function fieldRow({ field, axisNames, grid }: NamedField, { step }: Simulation): Row {
  const solution = step.fields[field];
  const modes = [0, 1, 2].filter((mode) => solution.shape[mode] > 1);
  if (modes.length === 0) return [`field ${field}`, formatNumber(solution.get(0, 0, 0))];
  const figures = [
    `on ${modes.map((mode) => axisNames[mode]).join(', ')}`,
    `rank ${modes.map((mode) => solution.rank[mode]).join(', ')}`,
    `L2 norm ${formatNumber(solution.l2Norm())}`,
    `integral ${formatNumber(moments(solution, grid).mass)}`,
  ];
  return [`field ${field}`, figures.join('; ')];
}

/** The summary as labels and values, with a row for each field of a system. */
export function shownRows(simulation: JobSimulation, summary: Summary): Row[] {
  const fields = fieldsOf(simulation);
  const isSystem = fields.length > 1;
  // What the user has asked to conserve stays, with its drift.
  const conserved = MOMENTS.slice(0, MOMENTS.indexOf(summary.settings.conserve) + 1);
  const hidden = [
    ...(isSystem ? ['L2 norm', 'mass'] : []),
    ...(hasKineticMoments(fields) ? [] : ['momentum', 'energy']),
  ].filter((label) => !conserved.includes(label));
  return summaryRows(summary)
    .filter(([label]) => !hidden.includes(label))
    .flatMap((row) =>
      isSystem && row[0] === 'rank' ? fields.map((field) => fieldRow(field, simulation)) : [row],
    );
}
