import { rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Failure, UsageError } from '../errors.js';
import { procFile } from '../machine/proc.js';
import { codeOf, explained, onFile } from './file-errors.js';
import { namesIn } from './read-file.js';

const LOCK_NAME = /^\.rail-lock-([1-9]\d*)-(\d+)-(.*)$/;
const HOST = encodeURIComponent(hostname());
const TRIES = 5;
const RENEW_EVERY_MS = 1000;
/** Whether a process on another machine lives is known only from the age of its lock. */
const FOREIGN_LIFE_MS = 10 * 60 * 1000;

/** Another process is writing to the folder. */
export class BusyError extends UsageError {}

/** On Linux, when a process started, which tells it from a later one with its id, and whether it has ended. */
function describeProcess(pid: number): { start: string; isZombie: boolean } | undefined {
  const status = procFile(pid, 'stat');
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return status ? { start: fields[19], isZombie: fields[0] === 'Z' } : undefined;
}

function isRunning(pid: number, start: string): boolean {
  const found = describeProcess(pid);
  if (found) return found.start === start && !found.isZombie;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Removes the locks of processes that have ended, and describes one that has not. */
function findRival(folder: string, own: string): string | undefined {
  for (const name of namesIn(folder)) {
    const [, pid, start, host] = LOCK_NAME.exec(name) ?? [];
    if (!pid || name === own) continue;
    const path = join(folder, name);
    if (host === HOST && isRunning(Number(pid), start)) return `process ${pid}. Wait for it, or stop it`;
    const renewed = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (host !== HOST && Date.now() - renewed < FOREIGN_LIFE_MS)
      return `process ${pid} on ${host}. Wait for it or, if it has ended, delete ${path}`;
    rmSync(path, { force: true });
  }
  return undefined;
}

/** The right to write to a folder. */
export interface Lock {
  /** Call before writing. Throws if the lock is gone. */
  renew(): void;
}

function lockAt(path: string, folder: string): Lock {
  let renewed = Date.now();
  return {
    renew() {
      if (Math.abs(Date.now() - renewed) < RENEW_EVERY_MS) return;
      const now = new Date();
      try {
        utimesSync(path, now, now);
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') throw explained(error, 'write to', folder);
        throw new Failure(`${folder} was removed, or another process has taken it over, so this run stops.`);
      }
      renewed = now.getTime();
    },
  };
}

/**
 * Does work as the only writer of a folder. Each process adds a lock file of its own and then looks for
 * others, so two cannot both win, even over a dead lock. Lock libraries go by age alone, which would take a long
 * step for a death, and would make `rail resume` wait after a kill.
 */
export async function withLock<T>(folder: string, work: (lock: Lock) => Promise<T>): Promise<T> {
  const own = `.rail-lock-${process.pid}-${describeProcess(process.pid)?.start ?? 0}-${HOST}`;
  const path = join(folder, own);
  const release = (): void => onFile('write to', folder, () => rmSync(path, { force: true }));
  for (let tries = 1; ; tries++) {
    onFile('write to', folder, () => writeFileSync(path, ''));
    try {
      const rival = onFile('write to', folder, () => findRival(folder, own));
      if (!rival) return await work(lockAt(path, folder));
      if (tries === TRIES) throw new BusyError(`${folder} is in use by rail's ${rival}.`);
    } finally {
      release();
    }
    // Two that came at once both stand back, for different times.
    await setTimeout(5 + ((process.pid * 17 * tries) % 59));
  }
}
