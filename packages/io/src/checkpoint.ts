import { InputError } from '@rail/linalg';
import { describe, requireFinite, requireInteger } from '@rail/linalg/internal';
import type { Tucker } from '@rail/tensor';
import { strFromU8, strToU8 } from 'fflate';
import { requireBytes } from './bytes.js';
import { exactJson } from './exact-json.js';
import { bytesNpy, floatsNpy, integerNpy, scalarNpy } from './npy-write.js';
import { Npz, tuckerEntries, writeNpz, type NpzEntry } from './npz.js';
import { requireSeal, seal } from './seal.js';

const VERSION = 1;

/** All that a run needs to go on. Any text may be a key. */
export interface Checkpoint {
  readonly time: number;
  /** The number of steps taken. */
  readonly step: number;
  readonly tensors: Readonly<Record<string, Tucker>>;
  /** Kept bit for bit, also infinity and NaN. */
  readonly numbers: Readonly<Record<string, number>>;
  /** The caller's own record: any JSON value. Infinity and −0 are kept too. */
  readonly run: unknown;
  /** Input files, such as gridded data. */
  readonly files: Readonly<Record<string, Uint8Array>>;
}

const GROUPS = ['tensors', 'numbers', 'files'] as const;

/** The keys of each group, in the order of their arrays. They stay out of the zip's paths, which are less free. */
type Manifest = Record<(typeof GROUPS)[number], string[]> & { run: unknown };

function requireCheckpoint(checkpoint: Checkpoint): void {
  requireFinite(checkpoint?.time, "The checkpoint's time");
  requireInteger(checkpoint.step, "The checkpoint's step", 0, Number.MAX_SAFE_INTEGER);
  for (const group of GROUPS) {
    if (Object.prototype.toString.call(checkpoint[group]) === '[object Object]') continue;
    throw new InputError(`The checkpoint's ${group} must be a plain object; give {} for none.`);
  }
  for (const [key, tensor] of Object.entries(checkpoint.tensors)) {
    if (!tensor?.factors) throw new InputError(`The tensor ${describe(key)} must be a Tucker tensor.`);
  }
  for (const [key, value] of Object.entries(checkpoint.numbers)) {
    if (typeof value !== 'number')
      throw new InputError(`${describe(key)} is ${describe(value)}; give a number.`);
  }
  for (const [key, file] of Object.entries(checkpoint.files)) requireBytes(file, `The file ${describe(key)}`);
}

/** The checkpoint as an `.npz` file, from which {@link readCheckpoint} gives back the same bits. */
export function writeCheckpoint(checkpoint: Checkpoint): Uint8Array<ArrayBuffer> {
  requireCheckpoint(checkpoint);
  const { time, step, tensors, numbers, run = null, files } = checkpoint;
  const manifest: Manifest = {
    tensors: Object.keys(tensors),
    numbers: Object.keys(numbers),
    files: Object.keys(files),
    run,
  };
  const entries: NpzEntry[] = [
    ['version', integerNpy(VERSION)],
    ['checkpoint', bytesNpy(strToU8(exactJson(manifest, 'checkpoint')))],
    ['t', scalarNpy(time)],
    ['step', integerNpy(step)],
    ['numbers', floatsNpy(Float64Array.from(Object.values(numbers)))],
    ...Object.values(tensors).flatMap((tensor, i) => tuckerEntries(tensor, `tensor${i}_`)),
    ...Object.values(files).map((file, i): NpzEntry => [`file${i}`, bytesNpy(file)]),
  ];
  return seal(writeNpz(entries, 'The checkpoint'));
}

function readManifest(npz: Npz): Manifest {
  const bytes = npz.bytes('checkpoint');
  let manifest: Manifest;
  try {
    manifest = JSON.parse(strFromU8(bytes));
  } catch {
    throw npz.invalid('its table of contents is not JSON');
  }
  const isKeys = (keys: unknown): boolean =>
    Array.isArray(keys) && keys.every((key) => typeof key === 'string');
  if (!GROUPS.every((group) => isKeys(manifest?.[group])))
    throw npz.invalid('its table of contents is incomplete');
  return manifest;
}

function keyed<T>(keys: readonly string[], read: (index: number) => T): Record<string, T> {
  return Object.fromEntries(keys.map((key, index) => [key, read(index)]));
}

/**
 * Reads a checkpoint. `name` stands for the file in messages. Throws an `InputError` if any byte has
 * changed since it was written, and on a newer format.
 */
export function readCheckpoint(bytes: Uint8Array, name = 'The file'): Checkpoint {
  const npz = new Npz(bytes, name, 'checkpoint');
  if (npz.has('core')) {
    throw new InputError(`${name} is a snapshot, not a checkpoint. Give the checkpoint that its run wrote.`);
  }
  npz.requireVersion(VERSION);
  requireSeal(bytes, name);
  const manifest = readManifest(npz);
  const numbers = npz.numbers('numbers').data;
  if (numbers.length !== manifest.numbers.length) throw npz.invalid('its numbers do not match their names');
  return {
    time: npz.scalar('t'),
    step: npz.scalar('step'),
    tensors: keyed(manifest.tensors, (i) => npz.tucker(`tensor${i}_`)),
    numbers: keyed(manifest.numbers, (i) => numbers[i]),
    run: manifest.run,
    files: keyed(manifest.files, (i) => npz.bytes(`file${i}`)),
  };
}
