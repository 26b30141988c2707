import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { checkDataHeader } from '@rail/io/internal';
import { builtInModel, readProblemFile, type Model } from '@rail/model';
import { builtInProblems } from '@rail/problems';
import { formatBytes } from '@rail/study';
import { LARGEST_FILE, peekFile, readBytes } from '../disk/read-file.js';
import { UsageError } from '../errors.js';

/** All that defines a problem, as plain data that a checkpoint can hold and a worker can be sent. */
export interface ProblemSource {
  /** A built-in problem's name, or the file's path as it was typed. */
  readonly name: string;
  /** The problem file. Missing for a built-in problem. */
  readonly content?: Uint8Array;
  /** The data files that it names, by their paths in it. */
  readonly data: ReadonlyMap<string, Uint8Array>;
}

/** Above the limit of @rail/model, which says more. */
const LARGEST_PROBLEM_FILE = 16e6;

/** An archive holds 2 GiB. This leaves room in a checkpoint for the solution. */
const MOST_STORED_DATA = 2 ** 31 - 2 ** 27;

const models = new WeakMap<ProblemSource, Model>();

/** Refuses, from their sizes and headers alone, files that would fail only once they had been read. */
function checkDataFiles(problem: string, paths: readonly string[], isStored: boolean): void {
  let total = 0;
  for (const path of paths) {
    const file = peekFile(resolve(dirname(problem), path));
    if (!file) continue;
    checkDataHeader(file.start, `${problem}: ${JSON.stringify(path)}`);
    if (file.size > LARGEST_FILE)
      throw new UsageError(
        `${problem}: ${JSON.stringify(path)} is over the limit of 2 GiB for a data file; save a coarser grid, or float32.`,
      );
    total += file.size;
  }
  if (isStored && total > MOST_STORED_DATA)
    throw new UsageError(
      `The data files of ${problem} take ${formatBytes(total)}, and a checkpoint holds at most ${formatBytes(MOST_STORED_DATA)} of them. Save them as float32 or on a coarser grid, or use \`rail run\` without --out.`,
    );
}

/** A built-in name wins over a file of that name, which `./name` reaches. `isStored` says that checkpoints will hold the files. */
export function loadProblem(name: string, isStored = false): ProblemSource {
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
  const checkFiles = (paths: readonly string[]): void => checkDataFiles(name, paths, isStored);
  models.set(source, readProblemFile(source.content, { name, readFile, checkFiles }));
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
