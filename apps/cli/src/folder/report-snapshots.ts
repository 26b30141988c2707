import { join } from 'node:path';
import { readSnapshotFields, type AnySnapshot } from '@rail/io';
import type { AnySolution } from '@rail/study';
import { onAxesOf, type FieldOnAxes } from '@rail/study/internal';
import { readBytes } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import type { JobSimulation } from '../solving/job.js';
import { snapshotName } from './files.js';

/** A field at one time. */
export interface TimedField extends FieldOnAxes {
  readonly time: number;
}

/** A field where the run ended, and as it was saved on the way. */
export interface ReportedField extends TimedField {
  readonly name: string;
  readonly saved: readonly TimedField[];
}

const MOST_SNAPSHOTS = 6;

/** A few snapshots, evenly spread. The user may have moved some away, or spoilt them. */
function readSome(folder: string, count: number): AnySnapshot[] {
  const shown = Math.min(count, MOST_SNAPSHOTS);
  return Array.from({ length: shown }, (_, i) => {
    const path = join(folder, snapshotName(Math.round((i * (count - 1)) / Math.max(1, shown - 1))));
    try {
      return readSnapshotFields(readBytes(path), path);
    } catch (error) {
      if (kindOf(error) === 'input') return [];
      throw error;
    }
  }).flat();
}

export function reportedFields(
  folder: string,
  { step, axisNames }: JobSimulation,
  count: number,
): ReportedField[] {
  const snapshots = readSome(folder, count);
  return Object.entries<AnySolution>(step.fields).map(([name, solution]) => ({
    name,
    time: step.time,
    solution,
    axisNames,
    // A file holds only points. With the run's own axes it is drawn as smoothly as the last solution.
    saved: snapshots.flatMap((each) => {
      const stored = (each.field ?? 'u') === name && onAxesOf(solution, each);
      return stored ? [{ time: each.time, solution: stored, axisNames }] : [];
    }),
  }));
}
