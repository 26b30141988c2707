import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, lstatSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../errors.js';
import { explained, onFile } from './file-errors.js';
import { whenReleased } from './when-released.js';

/** What a process that was killed while it wrote leaves behind. */
export const TEMPORARY_NAME = /^\.rail-[0-9a-f]{12}\.tmp$/;

/** Makes a rename last through a power cut. Windows and some network disks cannot. */
function syncFolder(path: string): void {
  let folder: number | undefined;
  try {
    fsyncSync((folder = openSync(path, 'r')));
  } catch {
    // The file itself is whole either way.
  } finally {
    if (folder !== undefined) closeSync(folder);
  }
}

/** A file that appears at its path whole or not at all. Call `close` whatever happens. */
export class AtomicFile {
  private readonly temporary: string;
  private descriptor?: number;

  constructor(private readonly path: string) {
    this.temporary = join(dirname(path), `.rail-${randomBytes(6).toString('hex')}.tmp`);
    this.descriptor = onFile('write', path, () => openSync(this.temporary, 'wx'));
  }

  append(data: Uint8Array | string): void {
    onFile('write', this.path, () => writeFileSync(this.descriptor as number, data));
  }

  commit(): void {
    try {
      fsyncSync(this.descriptor as number);
      this.closeDescriptor();
      whenReleased('write', this.path, () => renameSync(this.temporary, this.path));
    } catch (error) {
      throw explained(error, 'write', this.path);
    }
    syncFolder(dirname(this.path));
  }

  close(): void {
    onFile('write', this.path, () => {
      this.closeDescriptor();
      rmSync(this.temporary, { force: true });
    });
  }

  private closeDescriptor(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** If this fails, or the process is killed, the file that was there stays whole. */
export function writeAtomically(path: string, data: Uint8Array | string): void {
  const file = new AtomicFile(path);
  try {
    file.append(data);
    file.commit();
  } finally {
    file.close();
  }
}

export function removeFile(path: string): void {
  onFile('remove', path, () => {
    const entry = lstatSync(path, { throwIfNoEntry: false });
    if (entry?.isDirectory())
      throw new UsageError(`${path} is a folder, where rail needs a file. Move it away.`);
    whenReleased('remove', path, () => rmSync(path, { force: true }));
  });
}

export function renameFile(from: string, to: string): void {
  onFile('rename', from, () => whenReleased('rename', from, () => renameSync(from, to)));
}

export function requireAbsent(path: string): void {
  if (onFile('write', path, () => lstatSync(path, { throwIfNoEntry: false })))
    throw new UsageError(`${path} exists. Give another name, or add --force to replace it.`);
}
