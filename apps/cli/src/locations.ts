// Every path that depends on where rail is installed. This module and the worker entries stay at the top of
// src/, so that the paths also hold in a bundle.
import { readFileSync } from 'node:fs';

export const SWEEP_WORKER = new URL('./sweep-worker.js', import.meta.url);
export const REPRODUCE_WORKER = new URL('./reproduce-worker.js', import.meta.url);

/** The bundle of the root package defines this, since the manifest beside it is not the command's. */
declare const BUNDLED_VERSION: string | undefined;

export function railVersion(): string {
  if (typeof BUNDLED_VERSION === 'string') return BUNDLED_VERSION;
  return JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version;
}
