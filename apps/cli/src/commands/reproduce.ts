import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Method } from '@rail/integrator';
import { counted } from '@rail/study/internal';
import { listOf } from '../arguments/lists.js';
import { Failure, Interruption } from '../errors.js';
import { execute, failedRuns } from '../reproduce/execute.js';
import { fillFolder, PAGE_FILE } from '../reproduce/folder.js';
import { planOf, tasksOf } from '../reproduce/plan.js';
import { judgeAll, tally } from '../reproduce/tables.js';
import { interruptible } from '../terminal/interrupt.js';
import { print, tell } from '../terminal/output.js';

interface ReproduceFlags {
  readonly out: string;
  readonly quick?: boolean;
  readonly method?: Method;
  readonly only?: string[];
  readonly jobs?: number;
  readonly force?: boolean;
}

const SLOW =
  'Algorithm 1 takes about 100 times as long as the default method. --only picks fewer experiments.';

export async function reproduce(flags: ReproduceFlags): Promise<void> {
  const { out, quick = false, method = 'residual', jobs = availableParallelism(), force = false } = flags;
  const plan = planOf(method, quick, flags.only && listOf('--only', flags.only));
  const tasks = tasksOf(plan);
  const page = join(out, PAGE_FILE);
  const results = await interruptible((signal) =>
    fillFolder({ folder: out, force }, plan, () => {
      tell(`${counted(tasks.length, 'run')}, the longest first.${method === 'paper' ? ` ${SLOW}` : ''}`);
      return execute(tasks, jobs, signal);
    }),
  );
  if (results.isInterrupted) {
    const { size } = results.traces;
    throw new Interruption(
      `Interrupted.${size > 0 ? ` ${page} shows the ${counted(size, 'run')} that had ended.` : ''}`,
    );
  }
  const judged = judgeAll(plan, results.traces);
  for (const { verdict, experiment, claim, label, measured } of judged) {
    if (verdict === 'does not hold')
      print(`Does not hold (${experiment}, ${label}): ${claim.statement} Measured: ${measured}.`);
  }
  print(`${tally(judged)}\n${page}`);
  const failed = failedRuns(results).length;
  if (failed > 0)
    throw new Failure(`${failed} of ${counted(tasks.length, 'run')} failed. The page shows the others.`);
}
