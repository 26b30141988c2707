import { join } from 'node:path';
import { sweepCsv, type Outcome, type SweepPlan } from '@rail/study/internal';
import { writeAtomically } from '../disk/write-file.js';
import { outcomeOf } from './results.js';

export const TABLE_FILE = 'sweep.csv';

const MOST_ROUNDS = 10;

/**
 * Writes the table of all the runs, whichever shard made them. Another shard may finish meanwhile, and have its
 * newer table replaced by this one, so this looks again after it has written.
 */
export function gather(out: string, plan: SweepPlan): Outcome[] {
  let written: string | undefined;
  for (let round = 0; ; round++) {
    const outcomes = plan.runs.map((run) => outcomeOf(out, run));
    const table = sweepCsv(plan, outcomes);
    if (table !== written) writeAtomically(join(out, TABLE_FILE), table);
    if (table === written || round === MOST_ROUNDS) return outcomes;
    written = table;
  }
}
