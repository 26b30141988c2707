import { closeSync, existsSync, fsyncSync, openSync, readSync, truncateSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { csvRow } from '@rail/io';
import { onFile } from '../disk/file-errors.js';

/** The start of the file up to some row: its length and its checksum. */
export interface Extent {
  readonly bytes: number;
  readonly crc: number;
}

/** Stands for a value that a step does not have. Folders of earlier versions have an empty cell. */
export const MISSING = 'nan';

export const NO_ROWS: Extent = { bytes: 0, crc: 0 };

/** Whether the file still starts with the rows that a checkpoint counts on. */
export function startsWith(path: string, { bytes, crc }: Extent): boolean {
  if (!existsSync(path)) return bytes === 0;
  return onFile('read', path, () => {
    const file = openSync(path, 'r');
    try {
      const piece = new Uint8Array(1 << 20);
      let found = 0;
      for (let left = bytes, count; left > 0; left -= count) {
        count = readSync(file, piece, 0, Math.min(left, piece.length), null);
        if (count === 0) return false;
        found = crc32(piece.subarray(0, count), found);
      }
      return found === crc;
    } finally {
      closeSync(file);
    }
  });
}

/** diagnostics.csv, which grows by a row a step. */
export class DiagnosticsFile {
  private readonly descriptor: number;

  /** Cuts off whatever follows `extent`: the rows that a killed run wrote after its last checkpoint. */
  constructor(
    private readonly path: string,
    private readonly columns: readonly string[],
    private extent: Extent,
  ) {
    onFile('write', path, () => existsSync(path) && truncateSync(path, extent.bytes));
    this.descriptor = onFile('write', path, () => openSync(path, 'a'));
  }

  append(row: readonly (number | null)[]): Extent {
    const { bytes, crc } = this.extent;
    // numpy.loadtxt fails on an empty cell.
    const text = (bytes === 0 ? csvRow(this.columns) : '') + csvRow(row.map((value) => value ?? MISSING));
    onFile('write', this.path, () => {
      try {
        writeFileSync(this.descriptor, text);
      } catch (failure) {
        // Half a number would read as a whole one.
        truncateSync(this.path, bytes);
        throw failure;
      }
    });
    this.extent = { bytes: bytes + Buffer.byteLength(text), crc: crc32(text, crc) };
    return this.extent;
  }

  sync(): void {
    onFile('write', this.path, () => fsyncSync(this.descriptor));
  }

  close(): void {
    onFile('write', this.path, () => closeSync(this.descriptor));
  }
}
