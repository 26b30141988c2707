import { statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatBytes } from '@rail/study';
import { abortCheck } from '@rail/study/internal';
import { Failure, UsageError } from '../errors.js';
import { interruptible } from '../terminal/interrupt.js';
import { withProgressBar } from '../terminal/progress-bar.js';
import { onFile } from './file-errors.js';
import { AtomicFile, requireAbsent } from './write-file.js';

/** A larger export is more often a surprise than a wish, so it needs --max-points. */
const LARGEST_UNASKED = 4e9;

/** A file that is computed as it is written. */
export interface ExportedFile {
  readonly path: string;
  chunks(): Iterable<Uint8Array> | Promise<Iterable<Uint8Array>>;
}

export function requireRoom(path: string, byteLength: number, maxPoints: number | undefined): void {
  const size = `${path} would take up to ${formatBytes(byteLength)}`;
  if (maxPoints === undefined && byteLength > LARGEST_UNASKED)
    throw new UsageError(
      `${size}. Coarsen it with --max-points 256, or give the grid's n there to write it whole.`,
    );
  const { blocks, bavail, bsize } = onFile('write', path, () => statfsSync(dirname(path)));
  // Some virtual disks report no size.
  if (blocks > 0 && byteLength > bavail * bsize)
    throw new Failure(
      `${size}, and the disk has ${formatBytes(bavail * bsize)} free. Free some space, or coarsen it with --max-points.`,
    );
}

/** Writes each file whole or not at all, under one progress bar. Gives the number of bytes written. */
export async function writeExport(
  files: readonly ExportedFile[],
  byteLength: number,
  force: boolean | undefined,
): Promise<number> {
  let written = 0;
  await interruptible((signal) =>
    withProgressBar(async (bar) => {
      const throwIfAborted = abortCheck(signal);
      for (const { path, chunks } of files) {
        const file = new AtomicFile(path);
        try {
          for (const chunk of await chunks()) {
            file.append(chunk);
            written += chunk.length;
            bar.update(written / byteLength, () => formatBytes(written));
            await throwIfAborted();
          }
          if (!force) requireAbsent(path);
          file.commit();
        } finally {
          file.close();
        }
      }
    }),
  );
  return written;
}
