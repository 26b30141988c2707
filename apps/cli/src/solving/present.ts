import { interruptible } from '../terminal/interrupt.js';
import { print, printJson, tell } from '../terminal/output.js';
import { withProgressBar, type ProgressBar } from '../terminal/progress-bar.js';
import { aligned, short } from '../terminal/text.js';
import type { Watch } from './run-model.js';
import type { Simulation } from './simulation.js';
import { summaryRows, type Summary } from './summary.js';

export function showStep(bar: ProgressBar, simulation: Simulation, label = ''): void {
  const { time, rank } = simulation.current.step;
  bar.update(
    simulation.fraction,
    () =>
      `${label}t = ${time.toPrecision(4)} of ${short(simulation.settings.end, 4)}  rank ${rank.join(', ')}`,
  );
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
  else print(aligned([...summaryRows(summary), ...(out ? [['results', out]] : [])]));
}
