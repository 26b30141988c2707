import { byCommand, LARGE_ROTATION, ROTATION, type Case } from './cases.js';
import { timeHelp, quickest } from './processes.js';
import { table, type Page } from './table.js';

/** How time and memory follow n, the number of steps and LoMaC. */
export function scaling(page: Page): void {
  const row = table(page, 'Change', 'Seconds', 'Over the first of its group', 'Peak MB');
  const group = (base: Case, ...changes: Partial<Case>[]): void => {
    let first = 0;
    for (const change of changes) {
      const { seconds, megabytes } = byCommand({ ...base, ...change });
      const label = Object.entries(change).map(([key, value]) => `${key} = ${value}`);
      row(label.join(', '), seconds, seconds / (first ||= seconds), megabytes);
    }
  };
  group(LARGE_ROTATION, { n: 1024 }, { n: 10240 }, { n: 16384 });
  group(LARGE_ROTATION, { n: 4096 }, { n: 4093 }, { n: 4099 });
  group(ROTATION, { steps: 1000 }, { steps: 10_000 });
  group(ROTATION, { conserve: 'none' }, { conserve: 'mass' });
  row('`rail --help`', quickest(timeHelp).seconds, '', '');
}
