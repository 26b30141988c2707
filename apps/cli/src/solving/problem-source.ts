import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { builtInModel, readProblemFile, type Model } from '@rail/model';
import { builtInProblems } from '@rail/problems';
import { readBytes } from '../disk/read-file.js';
import { UsageError } from '../errors.js';

/** All that defines a problem, as plain data that a checkpoint can hold and a worker can be sent. */
export interface ProblemSource {
  /** A built-in problem's name, or the file's path as it was typed. */
  readonly name: string;
  /** The problem file. Missing for a built-in problem. */
  readonly content?: Uint8Array;
  /** The `.npy` files that it names, by their paths in it. */
  readonly data: ReadonlyMap<string, Uint8Array>;
}

/** Above the limit of @rail/model, which says more. */
const LARGEST_PROBLEM_FILE = 16e6;

const models = new WeakMap<ProblemSource, Model>();

/** A built-in name wins over a file of that name, which `./name` reaches. */
export function loadProblem(name: string): ProblemSource {
  const isBuiltIn = builtInProblems.some((problem) => problem.name === name);
  const data = new Map<string, Uint8Array>();
  if (isBuiltIn || (!/[./\\]/.test(name) && !existsSync(name))) {
    const source = { name, data };
    models.set(source, builtInModel(name));
    return source;
  }
  const source = { name, content: readBytes(name, LARGEST_PROBLEM_FILE), data };
  const readFile = (path: string): Uint8Array => {
    const bytes = readBytes(resolve(dirname(name), path));
    data.set(path, bytes);
    return bytes;
  };
  models.set(source, readProblemFile(source.content, { name, readFile }));
  return source;
}

/** Reads nothing from the disk. */
export function modelOf(source: ProblemSource): Model {
  const { name, content, data } = source;
  const readFile = (path: string): Uint8Array => {
    const bytes = data.get(path);
    if (bytes) return bytes;
    throw new UsageError('it was not stored with the problem');
  };
  const model =
    models.get(source) ?? (content ? readProblemFile(content, { name, readFile }) : builtInModel(name));
  models.set(source, model);
  return model;
}
