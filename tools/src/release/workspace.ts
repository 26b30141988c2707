import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly dependencies?: Record<string, string>;
}

export const manifestIn = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** The short names of the packages, such as "tensor". */
export const LIBRARIES = readdirSync(join(ROOT, 'packages'));
export const folderOf = (library: string): string => join(ROOT, 'packages', library);
export const PUBLISHED = [...LIBRARIES.map(folderOf), join(ROOT, 'apps/cli'), join(ROOT, 'apps/web')];

/** Runs a program to its end, and returns what it printed. Throws if it fails. */
export function run(cwd: string, program: string, ...words: string[]): string {
  // npm hands its own settings down to scripts, and a user's shell has none of them.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  );
  const { status, stdout, stderr } = spawnSync(program, words, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 600_000,
  });
  if (status !== 0) throw new Error(`In ${cwd}, ${program} ${words.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** A program that the workspace has installed. */
export const tool = (name: string): string => join(ROOT, 'node_modules/.bin', name);

/** Gives `use` an empty folder outside the checkout, and removes it afterwards. */
export async function inEmptyFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'rail-'));
  try {
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
