import { formatNumber, type Simulation, type Summary, type Watch } from '@rail/study';
import { outputRows, summaryRows, withOutputs } from '@rail/study/internal';
import { interruptible } from '../terminal/interrupt.js';
import { print, printJson, tell } from '../terminal/output.js';
import { withProgressBar, type ProgressBar } from '../terminal/progress-bar.js';

export function showStep(bar: ProgressBar, simulation: Simulation, label = ''): void {
  const { time, rank } = simulation.step;
  bar.update(
    simulation.fraction,
    () =>
      `${label}t = ${time.toPrecision(4)} of ${formatNumber(simulation.settings.end, 4)}  rank ${rank.join(', ')}`,
  );
}

function summaryText(summary: Summary, folder?: string): string {
  const rows = summaryRows(summary);
  if (folder) rows.push(['results', folder]);
  const where = folder ? 'a profile, in the results' : 'a profile; add --out to save it';
  const profiles = summary.profiles.map((name): [string, string] => [name, where]);
  return withOutputs(rows, [...outputRows(summary), ...profiles]);
}

/** Makes one run for someone at a terminal: a progress bar, warnings as they arise, and then the summary. */
export async function present(
  work: (watch: Watch) => Promise<Summary>,
  { json, out }: { json?: boolean; out?: string },
): Promise<void> {
  let told = 0;
  const tellNew = (warnings: readonly string[], say: (text: string) => void): void => {
    while (told < warnings.length) say(`warning: ${warnings[told++]}`);
  };
  const summary = await interruptible((signal) =>
    withProgressBar((bar) =>
      work({
        signal,
        onStep(simulation) {
          tellNew(simulation.warnings, bar.tell);
          showStep(bar, simulation);
        },
      }),
    ),
  );
  tellNew(summary.warnings, tell);
  if (json) printJson(summary);
  else print(summaryText(summary, out));
}
