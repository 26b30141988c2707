import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../disk/read-file.js';
import { removeFile, TEMPORARY_NAME } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { shellPath } from '../terminal/text.js';

/** The files of a run's folder, besides its snapshots and profiles. */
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
export function snapshotIndex(name: string): number {
  const index = Number(/^snapshot-(\d+)\.npz$/.exec(name)?.[1] ?? -1);
  return snapshotName(index) === name ? index : -1;
}

const LONGEST_STEM = 50;

/** The files of profiles with these names. A name is the user's text, so only its letters and digits reach the path. */
export function profileFiles(names: readonly string[]): string[] {
  const used = new Set<string>();
  return names.map((name) => {
    const safe = [...name.replace(/[^\p{L}\p{N}_-]/gu, '_')].slice(0, LONGEST_STEM).join('');
    let stem = safe;
    // Some file systems do not tell upper from lower case.
    for (let copy = 2; used.has(stem.toLowerCase()); copy++) stem = `${safe}-${copy}`;
    used.add(stem.toLowerCase());
    return `profile-${stem}.csv`;
  });
}

/** The profiles that the folder's summary lists. Any other file with such a name is the user's own. */
function listedProfiles(folder: string): string[] {
  try {
    return profileFiles(JSON.parse(readFileSync(join(folder, FILES.summary), 'utf8')).profiles);
  } catch {
    return [];
  }
}

/** The results in a folder, with the checkpoint first. `profileNames` are those of the run that is to go there. */
function resultsIn(folder: string, profileNames: readonly string[]): string[] {
  const profiles = [...listedProfiles(folder), ...profileFiles(profileNames)];
  const names = namesIn(folder);
  return [
    ...Object.values(FILES).filter((name) => names.includes(name)),
    ...names.filter((name) => snapshotIndex(name) >= 0 || profiles.includes(name)),
  ];
}

export function requireNoResults(folder: string, profileNames: readonly string[] = []): void {
  const [found] = resultsIn(folder, profileNames);
  if (!found) return;
  const resume = found === FILES.checkpoint ? `, go on with \`rail resume ${shellPath(folder)}\`,` : '';
  throw new UsageError(
    `${folder} holds the results of another run (${found}). Give another folder${resume} or add --force to replace them.`,
  );
}

/** Removes rail's own files, and no others. */
export function removeResults(folder: string, profileNames: readonly string[]): void {
  for (const name of resultsIn(folder, profileNames)) removeFile(join(folder, name));
}

/** Removes what a killed run wrote after its checkpoint's step, by which it had this many snapshots. */
export function removeLeftovers(folder: string, snapshots: number): void {
  for (const name of namesIn(folder)) {
    if (TEMPORARY_NAME.test(name) || snapshotIndex(name) >= snapshots) removeFile(join(folder, name));
  }
}
