import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { formatBytes } from '@rail/study';
import { UsageError } from '../errors.js';
import { codeOf, explained, onFile } from './file-errors.js';

/** The most that an `.npz` or `.npy` file may hold. */
export const LARGEST_FILE = 2 ** 31 - 2;
const LEAST_READ = 1 << 16;

/** Reads a file or a pipe, and refuses one over the limit without reading it all. */
export function readBytes(path: string, limit = LARGEST_FILE): Uint8Array {
  const requireWithin = (size: number): void => {
    if (size > limit)
      throw new UsageError(`${path} is over the limit of ${formatBytes(limit)}. Check the path.`);
  };
  return onFile('read', path, () => {
    const file = openSync(path, 'r');
    try {
      const { size } = fstatSync(file);
      requireWithin(size);
      const pieces: Uint8Array[] = [];
      for (let total = 0; ; requireWithin(total)) {
        const piece = Buffer.allocUnsafeSlow(Math.max(size - total, LEAST_READ));
        const count = readSync(file, piece);
        if (count === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
        pieces.push(piece.subarray(0, count));
        total += count;
      }
    } finally {
      closeSync(file);
    }
  });
}

/** The size and the first bytes of a regular file. A pipe can be read only once, so it gives undefined, as a fault does. */
export function peekFile(path: string): { size: number; start: Uint8Array } | undefined {
  let file: number | undefined;
  try {
    const entry = statSync(path);
    if (!entry.isFile()) return undefined;
    const start = new Uint8Array(LEAST_READ);
    return { size: entry.size, start: start.subarray(0, readSync((file = openSync(path, 'r')), start)) };
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** The names in a folder; none if it does not exist. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw explained(error, 'open the folder', folder);
  }
}
