import { LARGE_ROTATION, ROTATION } from './cases.js';
import { runRail, timeHelp, typical, type Case } from './processes.js';
import { table } from './table.js';

/** How time and memory follow n, the number of steps and LoMaC. */
export function scaling(): void {
  const row = table('rotation', 'Seconds', 'Over the first of its group', 'Peak MB');
  const group = (base: Case, ...changes: Partial<Case>[]): void => {
    let first = 0;
    for (const change of changes) {
      const { seconds, megabytes } = typical(() => runRail({ ...base, ...change }));
      const label = Object.entries(change).map(([key, value]) => `${key} = ${value}`);
      row(label.join(', '), seconds, seconds / (first ||= seconds), megabytes);
    }
  };
  group(LARGE_ROTATION, { n: 1024 }, { n: 10240 }, { n: 16384 });
  group(LARGE_ROTATION, { n: 4096 }, { n: 4093 }, { n: 4099 });
  group(ROTATION, { steps: 1000 }, { steps: 10_000 });
  group(ROTATION, { conserve: 'none' }, { conserve: 'mass' });
  console.log(`\nrail --help: ${typical(timeHelp).seconds.toFixed(3)} s`);
}
