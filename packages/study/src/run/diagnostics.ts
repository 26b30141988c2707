import type { Simulation } from '../simulation/simulation.js';
import { distinctHeadings } from '../text/columns.js';

const FIXED_COLUMNS = [
  'step',
  't',
  'dt',
  'rank_x',
  'rank_y',
  'rank_z',
  'norm',
  'mass',
  'momentum_x',
  'momentum_y',
  'momentum_z',
  'energy',
  'error_l2',
];

/** The columns of the outputs. One that has the name of a fixed column is headed like "output.mass". */
export function outputColumns(outputNames: readonly string[]): string[] {
  return distinctHeadings(outputNames, FIXED_COLUMNS, 'output.');
}

/** The names of what is recorded at each step. */
export function diagnosticsColumns(outputNames: readonly string[]): string[] {
  return [...FIXED_COLUMNS, ...outputColumns(outputNames)];
}

/** A value for each column at the current step, or null where there is none. */
export function diagnosticsRow(simulation: Simulation, error: number | undefined): (number | null)[] {
  const { steps, time, stepSize, rank, norm } = simulation.step;
  const { mass, momentum, energy } = simulation.moments;
  const outputs = simulation.outputs();
  const fixed = [steps, time, stepSize, ...rank, norm, mass, ...momentum, energy, error ?? null];
  return [...fixed, ...simulation.outputNames.map((name) => outputs[name])];
}
