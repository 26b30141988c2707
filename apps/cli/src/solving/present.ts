import {
  conservedMoments,
  firmWarnings,
  formatNumber,
  type Simulation,
  type Summary,
  type Watch,
} from '@rail/study';
import { gridText, outputRows, rankText, summaryRows, withOutputs } from '@rail/study/internal';
import { interruptible } from '../terminal/interrupt.js';
import { print, printJson, tell } from '../terminal/output.js';
import { withProgressBar, type ProgressBar } from '../terminal/progress-bar.js';
import type { JobSimulation } from './job.js';

function placeOf({ step, settings, residual }: Simulation): string {
  if (residual !== null) return `residual ${residual.toExponential(1)}`;
  return `t = ${step.time.toPrecision(4)} of ${formatNumber(settings.end, 4)}`;
}

export function showStep(bar: ProgressBar, simulation: Simulation, label = ''): void {
  if (simulation.step.steps === 0) bar.reset();
  bar.update(
    simulation.fraction,
    () => `${label}${placeOf(simulation)}  rank ${rankText(simulation.step.rank)}`,
  );
}

function summaryText(simulation: JobSimulation, summary: Summary, folder?: string): string {
  const rows = summaryRows(summary, conservedMoments(simulation));
  if (folder) rows.push(['results', folder]);
  const where = folder ? 'a profile, in the results' : 'a profile; add --out to save it';
  const profiles = summary.profiles.map((name): [string, string] => [name, where]);
  return withOutputs(rows, [...outputRows(summary), ...profiles]);
}

/** Makes one run for someone at a terminal: a progress bar, warnings as they arise, and then the summary. */
export async function present(
  simulation: JobSimulation,
  work: (watch: Watch) => Promise<Summary>,
  { json, out }: { json?: boolean; out?: string },
): Promise<void> {
  const told = new Set<string>();
  const tellNew = (warnings: readonly string[], say: (text: string) => void): void => {
    for (const warning of warnings) if (!told.has(warning)) say(`warning: ${warning}`);
    for (const warning of warnings) told.add(warning);
  };
  const watchOn = (bar: ProgressBar, signal: AbortSignal): Watch => ({
    signal,
    onStep() {
      const { n, autoN } = simulation.settings;
      tellNew(firmWarnings(simulation, simulation.isChecked), bar.tell);
      showStep(bar, simulation, autoN ? `n = ${gridText(n)}  ` : '');
    },
    onCheck: (trial, label) => showStep(bar, trial, `checking by ${label}  `),
  });
  let summary: Summary;
  try {
    summary = await interruptible((signal) => withProgressBar((bar) => work(watchOn(bar, signal))));
  } finally {
    // Those that waited for the check may also explain a failure.
    tellNew(simulation.warnings, tell);
  }
  if (json) printJson(summary);
  else print(summaryText(simulation, summary, out));
}
