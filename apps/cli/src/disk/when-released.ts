import { Failure } from '../errors.js';
import { codeOf } from './file-errors.js';

/** What Windows and its network disks answer while another program has the file open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
/** Ten seconds in all, which outlasts a virus scanner or an indexer. */
const WAITS_MS = [10, 20, 50, 120, 300, 500, ...Array<number>(9).fill(1000)];

const sleep = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Renames, replaces or removes a file, and tries again while another program holds it. */
export function whenReleased(verb: string, path: string, action: () => void): void {
  for (let tries = 0; ; tries++) {
    try {
      return action();
    } catch (cause) {
      if (!IN_USE.includes(codeOf(cause) ?? '')) throw cause;
      if (tries === WAITS_MS.length)
        throw new Failure(
          `Cannot ${verb} ${path}: another program has it open, or permission is denied. Close that program, or change the permissions.`,
          { cause },
        );
    }
    sleep(WAITS_MS[tries]);
  }
}
