import { join } from 'node:path';
import { writeAtomically } from '../disk/write-file.js';
import type { PlannedRun } from './plan.js';
import { outcomeOf, type Outcome } from './results.js';
import { sweepTable } from './table.js';

export const TABLE_FILE = 'sweep.csv';

const MOST_ROUNDS = 10;

/**
 * Writes the table of all the runs, whichever shard made them. Another shard may finish meanwhile, and have its
 * newer table replaced by this one, so this looks again after it has written.
 */
export function gather(out: string, runs: readonly PlannedRun[], parameters: readonly string[]): Outcome[] {
  let written: string | undefined;
  for (let round = 0; ; round++) {
    const outcomes = runs.map((run) => outcomeOf(out, run));
    const table = sweepTable(outcomes, parameters);
    if (table !== written) writeAtomically(join(out, TABLE_FILE), table);
    if (table === written || round === MOST_ROUNDS) return outcomes;
    written = table;
  }
}
