// Every path that depends on where rail is installed. This module and the worker entries stay at the top of
// src/, so that the paths also hold in a bundle.
import { readFileSync } from 'node:fs';

export const SWEEP_WORKER = new URL('./sweep-worker.js', import.meta.url);
export const REPRODUCE_WORKER = new URL('./reproduce-worker.js', import.meta.url);

export function railVersion(): string {
  return JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version;
}
