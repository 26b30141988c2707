import { converge as measureConvergence, formatConvergence, type ConvergenceTable } from '@rail/study';
import { LevelOrderError } from '@rail/study/internal';
import { listedLevels, type LevelFlags } from '../arguments/levels.js';
import { overridesOf } from '../arguments/overrides.js';
import { Failure, UsageError } from '../errors.js';
import { showStep } from '../solving/present.js';
import { loadProblem, modelOf } from '../solving/problem-source.js';
import { interruptible } from '../terminal/interrupt.js';
import { print, printJson, tell } from '../terminal/output.js';
import { withProgressBar } from '../terminal/progress-bar.js';

interface ConvergeFlags extends LevelFlags {
  readonly exact: boolean;
  readonly json?: boolean;
}

function showLevels(table: ConvergenceTable, { json }: ConvergeFlags): void {
  // Coarse levels are meant to be poor, so only the finest one's warnings are shown.
  for (const warning of table.levels.at(-1)?.warnings ?? []) tell(`warning: ${warning}`);
  if (!json) print(formatConvergence(table));
}

async function measuredTable(problem: string, flags: ConvergeFlags): Promise<ConvergenceTable> {
  const model = modelOf(loadProblem(problem));
  const listed = listedLevels(flags);
  const { refine, levels } = listed ?? flags;
  const overrides = { ...overridesOf(flags), ...listed?.levels[0] };
  try {
    return await interruptible((signal) =>
      withProgressBar((bar) =>
        measureConvergence(model, overrides, {
          refine,
          levels,
          exact: flags.exact,
          signal,
          onStep: (simulation, label) => showStep(bar, simulation, `${label}  `),
          onLevels(table) {
            bar.reset();
            showLevels(table, flags);
          },
        }),
      ),
    );
  } catch (error) {
    throw listed && error instanceof LevelOrderError ? new UsageError(error.message + listed.hint) : error;
  }
}

export async function converge(problem: string, flags: ConvergeFlags): Promise<void> {
  const table = await measuredTable(problem, flags);
  if (flags.json) printJson(table);
  else if (table.floor) print(`\n${table.floor.message}`);
  const failures = table.levels.flatMap(({ failure }, i) =>
    failure ? [`Level ${i + 1} failed. ${failure}`] : [],
  );
  if (failures.length > 0) throw new Failure(failures.join('\n'));
}
