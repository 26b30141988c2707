import type { Simulation } from '../simulation/simulation.js';
import { distinctHeadings } from '../text/columns.js';

const TUCKER_AXES = ['x', 'y', 'z'];

/** A train has a rank for each bond, counted from 1 in the order of its cores. */
function fixedColumns({ settings, axisNames }: Simulation): string[] {
  const axes = settings.format ? axisNames : TUCKER_AXES;
  const ranks = settings.format ? axes.slice(1).map((_, bond) => bond + 1) : axes;
  return [
    ...['step', 't', 'dt'],
    ...ranks.map((place) => `rank_${place}`),
    ...['norm', 'mass'],
    ...axes.map((axis) => `momentum_${axis}`),
    ...['energy', 'error_l2'],
  ];
}

/** The columns of the outputs. One that has the name of a fixed column is headed like "output.mass". */
export function outputColumns(simulation: Simulation): string[] {
  return distinctHeadings(simulation.outputNames, fixedColumns(simulation), 'output.');
}

/** The names of what is recorded at each step. */
export function diagnosticsColumns(simulation: Simulation): string[] {
  return [...fixedColumns(simulation), ...outputColumns(simulation)];
}

/** A value for each column at the current step, or null where there is none. */
export function diagnosticsRow(simulation: Simulation, error: number | undefined): (number | null)[] {
  const { steps, time, stepSize, rank, norm } = simulation.step;
  const { mass, momentum, energy } = simulation.moments;
  const outputs = simulation.outputs();
  const fixed = [steps, time, stepSize, ...rank, norm, mass, ...momentum, energy, error ?? null];
  return [...fixed, ...simulation.outputNames.map((name) => outputs[name])];
}
