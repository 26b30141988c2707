// Every measurement is a process of its own on one core, so that each pays for its own warm-up.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** One run of a built-in problem. */
export interface Case {
  readonly problem: string;
  readonly scheme: string;
  readonly n: number;
  readonly steps: number;
  readonly end: number;
  readonly tolerance: number;
  readonly conserve?: string;
}

export interface Measurement {
  readonly seconds: number;
  readonly l1: number | null;
  readonly megabytes: number;
}

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const RAIL = near('../../../apps/cli/dist/bin.js');
const PYTHON = process.env.PYTHON ?? 'python3';
const ENVIRONMENT = { ...process.env, OPENBLAS_NUM_THREADS: '1', PYTHONDONTWRITEBYTECODE: '1' };

export const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0;
export const hasPeers = spawnSync(PYTHON, ['-c', 'import numpy, scipy']).status === 0;

function onOneCore(...command: string[]): { stdout: string; stderr: string } {
  const [program, ...rest] = canPin ? ['taskset', '-c', '0', ...command] : command;
  const result = spawnSync(program, rest, { encoding: 'utf8', env: ENVIRONMENT });
  if (result.status !== 0) throw new Error(`${command.join(' ')} failed:\n${result.stderr}`);
  return result;
}

export const python = (script: string, ...rest: string[]): string =>
  onOneCore(PYTHON, near(`../../peers/${script}`), ...rest).stdout;

export function runPeer(peer: string, { problem, scheme, n, steps, end, tolerance }: Case): Measurement {
  return JSON.parse(python('run_case.py', ...[peer, problem, scheme, n, steps, end, tolerance].map(String)));
}

export function runRail({ problem, tolerance, conserve = 'none', ...rest }: Case): Measurement {
  const flags = Object.entries({ ...rest, tol: tolerance, conserve }).map(
    ([key, value]) => `--${key}=${value}`,
  );
  const probe = new URL('report-memory.js', import.meta.url).href;
  const { stdout, stderr } = onOneCore(
    process.execPath,
    '--import',
    probe,
    RAIL,
    'run',
    '--no-check',
    problem,
    ...flags,
    '--json',
  );
  const { seconds, error } = JSON.parse(stdout);
  return { seconds, l1: error.l1, megabytes: Number(stderr.trim().split('\n').at(-1)) };
}

export function timeHelp(): Pick<Measurement, 'seconds'> {
  const start = performance.now();
  onOneCore(process.execPath, RAIL, '--help');
  return { seconds: (performance.now() - start) / 1000 };
}

/** The run with the median time, of as many as fit in a few seconds. */
export function typical<T extends { readonly seconds: number }>(run: () => T): T {
  const runs = [run()];
  const count = runs[0].seconds < 2 ? 5 : runs[0].seconds < 6 ? 3 : 1;
  while (runs.length < count) runs.push(run());
  return runs.sort((a, b) => a.seconds - b.seconds)[count >> 1];
}
