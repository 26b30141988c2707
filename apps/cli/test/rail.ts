// Some tests run the built command, so `npm run build` comes first.
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { readSnapshot } from '@rail/io';
import Papa from 'papaparse';
import { afterAll, expect, vi } from 'vitest';
import { main } from '../src/main.js';

/** `npm test` bundles the command first. */
const FOLDER = import.meta.env.MODE === 'built' ? 'generated' : 'dist';
export const BIN = fileURLToPath(new URL(`../${FOLDER}/bin.js`, import.meta.url));
const STOPPER = new URL('stop-at.js', import.meta.url).href;

/** Two Fourier modes on a non-cubic grid, carried along x while they decay. */
export const WAVES = `# Two waves
[parameters]
d = 0.1
[domain]
x = [0, "2*pi"]
y = [0, "2*pi"]
z = [0, "2*pi"]
n = [12, 10, 8]
[equation]
initial = "2 + sin(x)*cos(2*y) + cos(x)*sin(z)"
diffusion = "d"
velocity = [1, 0, 0]
exact = "2 + exp(-5*d*t)*sin(x - t)*cos(2*y) + exp(-2*d*t)*cos(x - t)*sin(z)"
[time]
end = 1
steps = 40
[truncation]
tolerance = 1e-10
`;

export const waves = (x, y, z, t) =>
  2 +
  Math.exp(-0.5 * t) * Math.sin(x - t) * Math.cos(2 * y) +
  Math.exp(-0.2 * t) * Math.cos(x - t) * Math.sin(z);

export const rowsOf = (text) =>
  Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

const wordsOf = (command) => (Array.isArray(command) ? command : command.split(' '));
let lastCall = Promise.resolve();

/** Runs a command in this process, which spares the start-up. Calls take turns, as they share the streams. */
function call(folder, words) {
  return (lastCall = lastCall.then(async () => {
    const output = { stdout: '', stderr: '' };
    const spies = Object.keys(output).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((data) => !!(output[name] += data)),
    );
    const home = process.cwd();
    process.chdir(folder);
    const status = await main(words);
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
    return { status, ...output };
  }));
}

/** A folder for one test file, which holds waves.toml, and the means to run rail in it. */
export function scratch() {
  const root = mkdtempSync(join(tmpdir(), 'rail-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const at = (...names) => join(root, ...names);
  const text = (...names) => readFileSync(at(...names), 'utf8');
  writeFileSync(at('waves.toml'), WAVES);

  /** `shell` is a command in which "$@" stands for rail. */
  function start(command, { stopAt, shell } = {}) {
    const words = [process.execPath, BIN, ...wordsOf(command)];
    const [file, ...args] = shell ? ['bash', '-c', shell, 'bash', ...words] : words;
    const stopper = stopAt && { NODE_OPTIONS: `--import ${STOPPER}`, STOP_AT: JSON.stringify(stopAt) };
    // A signal to rail's process group must not reach the tests.
    const detached = stopAt?.toGroup;
    const child = spawn(file, args, { cwd: root, env: { ...process.env, _: file, ...stopper }, detached });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (data) => (output[name] += data));
    const ended = new Promise((resolve) =>
      child.on('close', (status, signal) => resolve({ status, signal, ...output })),
    );
    return { child, ended };
  }

  // A sweep's workers need the built files.
  const hasWorkers = (words) => words[0] === 'sweep' && !words.includes('--gather');
  const rail = (command, options) =>
    options || hasWorkers(wordsOf(command)) ? start(command, options).ended : call(root, wordsOf(command));

  async function succeed(command) {
    const result = await rail(command);
    expect(result.status, result.stderr).toBe(0);
    return result;
  }

  return {
    at,
    text,
    start,
    rail,
    succeed,
    json: async (command) => JSON.parse((await succeed(`${command} --json`)).stdout),
    names: (folder) => readdirSync(at(folder)).sort(),
    snapshot: (...names) => readSnapshot(readFileSync(at(...names))),
    async refuse(command, message) {
      const { status, stdout, stderr } = await rail(command);
      expect(stderr).toMatch(message);
      expect(stderr).not.toMatch(/\n\s+at /);
      expect([status, stdout]).toEqual([2, '']);
    },
    async appears(...names) {
      for (let tries = 0; tries < 6000 && !existsSync(at(...names)); tries++) await setTimeout(10);
      expect(existsSync(at(...names))).toBe(true);
    },
    /** All that must not depend on where a run was stopped. */
    results(folder) {
      const names = readdirSync(at(folder)).filter((name) => !/^(checkpoint|report|summary)/.test(name));
      return {
        ...Object.fromEntries(names.map((name) => [name, readFileSync(at(folder, name), 'latin1')])),
        summary: { ...JSON.parse(text(folder, 'summary.json')), seconds: 0, checkSeconds: 0 },
      };
    },
  };
}

/** The largest difference between a snapshot and a function. */
export function largestError({ solution, grid, time }, exact) {
  const [x, y, z] = grid.map((axis) => [...axis.points]);
  return Math.max(
    ...x.flatMap((a, i) =>
      y.flatMap((b, j) => z.map((c, k) => Math.abs(solution.get(i, j, k) - exact(a, b, c, time)))),
    ),
  );
}
