// What a user would try first, in a folder where rail has been installed.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderOf, LIBRARIES, run, tool } from './workspace.js';

export function install(folder: string, ...what: string[]): void {
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...what);
}

/** Runs a package's README example. Its imports start with `prefix` in place of "@rail/". */
export function tryReadme(folder: string, library: string, prefix = '@rail/'): void {
  const example = /```js\n(.*?)```/s.exec(readFileSync(join(folderOf(library), 'README.md'), 'utf8'));
  assert(example, `The README of ${library} has no example.`);
  writeFileSync(join(folder, 'example.js'), example[1].replaceAll("'@rail/", `'${prefix}`));
  assert.doesNotMatch(run(folder, process.execPath, 'example.js'), /NaN|undefined/);
}

export function tryTypes(folder: string, prefix: string): void {
  const program = `
    ${LIBRARIES.map((name) => `export * as ${name} from '${prefix}${name}';`).join('\n')}
    import { solve } from '${prefix}integrator';
    import { fourierAxis } from '${prefix}spectral';
    const axis = fourierAxis({ from: 0, to: 1, n: 8 });
    const { solution } = solve({ axes: [axis, axis, axis], initial: (x) => x }, { end: 1 });
    export const entry: number = solution.factors[0].transpose().get(0, 0);
    // @ts-expect-error This line fails only if the types have come through.
    export const wrong: string = solution.factors[0].transpose().get(0, 0);`;
  writeFileSync(join(folder, 'typed.ts'), program);
  run(folder, tool('tsc'), '--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.ts');
}

async function trySite(folder: string, rail: string): Promise<void> {
  const server = spawn(rail, ['web', '--port', '0'], { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [line] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
    const address = /http:\S+/.exec(String(line))?.[0] as string;
    const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(address)).text());
    assert(script, 'The page has no script.');
    assert.equal((await fetch(new URL(script[1], address))).status, 200);
  } finally {
    server.kill();
  }
}

export async function tryCommand(folder: string): Promise<void> {
  const rail = join(folder, 'node_modules/.bin/rail');
  const { error } = JSON.parse(run(folder, rail, 'run', 'heat', '--out', 'results', '--json'));
  assert(error.l1 < 1e-3, `heat has an error of ${error.l1}.`);
  assert(existsSync(join(folder, 'results/report.html')));
  run(folder, rail, 'init');
  const { done } = JSON.parse(run(folder, rail, 'sweep', 'problem.toml', '--end', '0.01,0.02', '--json'));
  assert.equal(done, 2);
  await trySite(folder, rail);
}
