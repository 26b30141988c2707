import type { Summary } from '@rail/study';
import { summaryRows } from '@rail/study/internal';
import { fieldsOf, type NamedField } from './fields.js';
import type { JobSimulation } from './job.js';

const KINETIC = ['momentum', 'energy'];

/** ∫x u and ∫|x|²u/2 are a momentum and an energy only for a density u on Cartesian x, y and z. */
function hasKineticMoments({ field, axisNames, grid }: NamedField): boolean {
  const isCartesian = grid.every(
    ({ points, geometry }, mode) => points.length === 1 || (!geometry && axisNames[mode] === 'xyz'[mode]),
  );
  return field === 'u' && isCartesian;
}

/** The summary as labels and values, without the moments that mean nothing here. */
export function shownRows(simulation: JobSimulation, summary: Summary): [label: string, value: string][] {
  // What the user has asked to conserve stays, with its drift.
  const unconserved = KINETIC.slice(KINETIC.indexOf(summary.settings.conserve) + 1);
  const hidden = hasKineticMoments(fieldsOf(simulation)[0]) ? [] : unconserved;
  return summaryRows(summary).filter(([label]) => !hidden.includes(label));
}
