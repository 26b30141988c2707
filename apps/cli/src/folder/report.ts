// The report of a run. It leads with the answer, and ends with how the solver came by it.
import { basename, join } from 'node:path';
import { htmlPage, type PageBlock } from '@rail/plot';
import { formatNumber, type Profile, type Summary } from '@rail/study';
import { diagnosticsColumns, statementOf } from '@rail/study/internal';
import type { JobSimulation } from '../solving/job.js';
import { FILES } from './files.js';
import { readHistories } from './histories.js';
import { fieldBlocks } from './report-fields.js';
import { answerBlocks, outputFigureBlocks } from './report-outputs.js';
import { reportedFields } from './report-snapshots.js';
import { solverBlocks } from './report-solver.js';

function noticesOf({ status, message, time, warnings }: Summary): PageBlock[] {
  const stopped =
    status === 'done' ? [] : [message ?? `The run was interrupted at t = ${formatNumber(time)}.`];
  return [...stopped, ...warnings].map((warning) => ({ warning }));
}

function whenText({ settings, status, time }: Summary): string {
  if (!settings.steady) return ` at t = ${formatNumber(time, 4)}`;
  return status === 'done' ? ' in the steady state' : ' at the last iteration';
}

/** The text of report.html. */
export async function reportOf(
  folder: string,
  simulation: JobSimulation,
  { summary, profiles, snapshots }: { summary: Summary; profiles: readonly Profile[]; snapshots: number },
): Promise<string> {
  const { model } = simulation;
  const { equations, domain, formulas } = statementOf(simulation);
  const fields = reportedFields(folder, simulation, snapshots);
  const histories = await readHistories(join(folder, FILES.diagnostics), diagnosticsColumns(simulation));
  const when = whenText(summary);
  return htmlPage({
    title: basename(summary.problem),
    subtitle: model.summary,
    blocks: [
      ...noticesOf(summary),
      { code: equations },
      { paragraph: `Domain: ${domain}` },
      ...answerBlocks(summary, formulas),
      ...fields.flatMap((field) => fieldBlocks(field, when)),
      ...outputFigureBlocks(summary, { profiles, histories, simulation, formulas, when }),
      ...solverBlocks(simulation, summary, histories),
    ],
  });
}
