import { join } from 'node:path';
import { namesIn } from '../disk/read-file.js';
import { removeFile, TEMPORARY_NAME } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { shellPath } from '../terminal/text.js';

/** The files of a run's folder, besides its snapshots. */
export const FILES = {
  checkpoint: 'checkpoint.npz',
  summary: 'summary.json',
  report: 'report.html',
  diagnostics: 'diagnostics.csv',
  final: 'final.npz',
  /** In place of final.npz, where a run stopped before its end. */
  last: 'last.npz',
} as const;

export const snapshotName = (index: number): string => `snapshot-${String(index).padStart(4, '0')}.npz`;

/** The index of a snapshot that rail wrote, or −1. */
function snapshotIndex(name: string): number {
  const index = Number(/^snapshot-(\d+)\.npz$/.exec(name)?.[1] ?? -1);
  return snapshotName(index) === name ? index : -1;
}

/** The results in a folder, with the checkpoint first. */
function resultsIn(folder: string): string[] {
  const names = namesIn(folder);
  return [
    ...Object.values(FILES).filter((name) => names.includes(name)),
    ...names.filter((name) => snapshotIndex(name) >= 0),
  ];
}

export function requireNoResults(folder: string): void {
  const [found] = resultsIn(folder);
  if (!found) return;
  const resume = found === FILES.checkpoint ? `, go on with \`rail resume ${shellPath(folder)}\`,` : '';
  throw new UsageError(
    `${folder} holds the results of another run (${found}). Give another folder${resume} or add --force to replace them.`,
  );
}

/** Removes rail's own files, and no others. */
export function removeResults(folder: string): void {
  for (const name of resultsIn(folder)) removeFile(join(folder, name));
}

/** Removes what a killed run wrote after its checkpoint's step, by which it had this many snapshots. */
export function removeLeftovers(folder: string, snapshots: number): void {
  for (const name of namesIn(folder)) {
    if (TEMPORARY_NAME.test(name) || snapshotIndex(name) >= snapshots) removeFile(join(folder, name));
  }
}
