import { mkdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { exportVtrFields, pvdText, readSnapshotFields, type Export, type Snapshot } from '@rail/io';
import { formatBytes, formatNumber } from '@rail/study';
import { counted } from '@rail/study/internal';
import { onFile } from '../disk/file-errors.js';
import { namesIn, readBytes } from '../disk/read-file.js';
import { requireRoom, writeExport } from '../disk/write-export.js';
import { requireAbsent } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { FILES, snapshotIndex } from '../folder/files.js';
import { print } from '../terminal/output.js';
import { chosenView, type ViewFlags } from './export-view.js';

interface SeriesFlags extends ViewFlags {
  readonly maxPoints?: number;
  readonly slice?: string;
  readonly field?: string;
  readonly force?: boolean;
}

interface Frame extends Pick<Export, 'byteLength' | 'shape'> {
  readonly source: string;
  readonly time: number;
  readonly names: readonly string[];
}

/** The snapshots of a run's folder in the order of time, or the one snapshot that was named. */
function snapshotsIn(from: string): string[] {
  if (!onFile('read', from, () => statSync(from)).isDirectory()) return [from];
  const names = namesIn(from);
  const saved = names
    .filter((name) => snapshotIndex(name) >= 0)
    .sort((a, b) => snapshotIndex(a) - snapshotIndex(b));
  const ending = [FILES.final, FILES.last].filter((name) => names.includes(name)).slice(0, 1);
  if (saved.length + ending.length > 0) return [...saved, ...ending].map((name) => join(from, name));
  throw new UsageError(`${from} holds no snapshots; give the folder that \`rail run --out\` wrote.`);
}

async function fieldsIn(path: string, flags: SeriesFlags): Promise<Snapshot[]> {
  const wanted = flags.field;
  const fields = readSnapshotFields(readBytes(path), path);
  const chosen = fields.filter(({ field = 'u' }) => field === (wanted ?? field));
  if (chosen.length > 0)
    return Promise.all(chosen.map(async (field) => (await chosenView(field, flags)).snapshot));
  const choices = fields.map(({ field = 'u' }) => `--field ${field}`).join(' or ');
  throw new UsageError(`${path} has no field ${wanted}; give ${choices}, or leave it out for all fields.`);
}

/** Writes a run's snapshots as `.vtr` files, and last the `.pvd` file that lists them. */
export async function exportSeries(from: string, to: string, flags: SeriesFlags): Promise<void> {
  const { maxPoints, slice, force } = flags;
  if (slice !== undefined)
    throw new UsageError('--slice is for .csv and .png; a .pvd series holds the whole grid.');
  // Each snapshot is read again when it is written, so that a long series need not fit in memory.
  const found: Frame[] = [];
  for (const source of snapshotsIn(from)) {
    const fields = await fieldsIn(source, flags);
    const { byteLength, shape } = exportVtrFields(fields, { maxPoints });
    found.push({
      source,
      time: fields[0].time,
      names: fields.map(({ field = 'u' }) => field),
      byteLength,
      shape,
    });
  }
  // The last save time is often the end, and a run that was resumed may have passed its last.npz.
  const frames = found.filter(({ time }, k) => k === 0 || time > found[k - 1].time);
  const stem = basename(to, extname(to));
  const entries = frames.map(({ time }, k) => ({
    time,
    path: `${stem}/${stem}-${String(k).padStart(4, '0')}.vtr`,
  }));
  const list = Buffer.from(pvdText(entries));
  const files = [
    ...frames.map(({ source }, k) => ({
      path: join(dirname(to), entries[k].path),
      chunks: async () => exportVtrFields(await fieldsIn(source, flags), { maxPoints }).chunks(),
    })),
    { path: to, chunks: () => [list] },
  ];
  if (!force) for (const { path } of files.toReversed()) requireAbsent(path);
  const byteLength = frames.reduce((total, frame) => total + frame.byteLength, list.length);
  requireRoom(to, byteLength, maxPoints);
  const folder = join(dirname(to), stem);
  onFile('make the folder', folder, () => mkdirSync(folder, { recursive: true }));
  const written = await writeExport(files, byteLength, force);
  const [first, last] = [frames[0], frames[frames.length - 1]];
  print(
    `Wrote ${to} and ${counted(frames.length, '.vtr file')} in ${folder} (${formatBytes(written)}): ${first.names.join(', ')} ` +
      `from t = ${formatNumber(first.time)} to ${formatNumber(last.time)}, ${first.shape.join('×')} points.`,
  );
}
