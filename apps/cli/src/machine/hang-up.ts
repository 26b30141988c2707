// nohup makes a program ignore SIGHUP, but Node undoes that before any script runs. So rail goes by nohup's traces.
import { fstatSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { procFile } from './proc.js';

const OUTPUTS = [1, 2];

let stopping: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function isPipe(descriptor: number): boolean {
  const target = fstatSync(descriptor);
  return target.isFIFO() || target.isSocket();
}

/** As does a script that nohup has started. SIGHUP is the mask's lowest bit. */
const parentIgnoresHangUp = (): boolean =>
  /^SigIgn:\s*\w*[13579bdf]$/m.test(procFile(process.ppid, 'status'));

/** nohup leaves no output on a terminal. Shells put the program that they start into the variable `_`. */
export function isDetached(): boolean {
  // On Windows, SIGHUP says that the process is about to be ended.
  if (process.platform === 'win32' || OUTPUTS.some(isatty)) return false;
  return !OUTPUTS.some(isPipe) || basename(process.env._ ?? '') === 'nohup' || parentIgnoresHangUp();
}

export function ignoreHangUp(): void {
  stopping = stopping.filter((name) => name !== 'SIGHUP');
  process.on('SIGHUP', () => {});
}

/** The signals on which rail writes its checkpoints and ends. */
export const stoppingSignals = (): readonly NodeJS.Signals[] => stopping;
