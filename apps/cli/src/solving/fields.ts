import type { Snapshot } from '@rail/io';
import type { Triple } from '@rail/tensor';
import type { JobSimulation } from './job.js';

/** A field with the names that the user gave it and its axes. */
export interface NamedField extends Snapshot {
  readonly field: string;
  readonly axisNames: Triple<string>;
}

/** Every field at the current step. The summary's rank, norm and moments are those of the first. */
export function fieldsOf({ step, axisNames }: JobSimulation): NamedField[] {
  return Object.entries(step.fields).map(([field, solution]) => ({
    time: step.time,
    solution,
    grid: solution.axes,
    field,
    axisNames,
  }));
}
