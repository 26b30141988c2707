// Every measurement is a process of its own on one core, so that each pays for its own warm-up.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Overrides } from '@rail/model';

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
  /** Against the exact solution, where the job has no probes. */
  readonly l1?: number;
  /** The solution at the job's probes, or else its outputs. */
  readonly values?: readonly number[];
}

/** Grid points, each as one index for each axis. Where there are none, the results are the problem's outputs. */
export type Probes = readonly (readonly number[])[];

export interface LibraryJob {
  /** The name of a built-in problem, or the text of a file. */
  readonly problem: string | { readonly text: string };
  readonly overrides: Overrides;
  readonly probes?: Probes;
  /** Whether the engine gets the one setting that the `rail` command gives it. */
  readonly asCommand?: boolean;
}

export interface PeerJob {
  /** A module in tools/peers, and the arguments of its `run`. */
  readonly peer: 'low_rank' | 'full_grid' | 'implicit' | 'train';
  readonly settings: Readonly<Record<string, unknown>>;
  readonly probes?: Probes;
}

export type Job = LibraryJob | PeerJob;

export const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const RAIL = near('../../../apps/cli/dist/bin.js');
const PYTHON = process.env.PYTHON ?? 'python3';
const ENVIRONMENT = { ...process.env, OPENBLAS_NUM_THREADS: '1', PYTHONDONTWRITEBYTECODE: '1' };
/** What a process takes to start and to work out its results, at most. */
const START_SECONDS = 2;

export const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0;
export const hasPeers = spawnSync(PYTHON, ['-c', 'import numpy, scipy']).status === 0;
const canLimit = spawnSync('prlimit', ['--cpu=1', 'true']).status === 0;

/** Nothing if the process ran out of time. The limit is on its processor time where the system offers that. */
function onOneCore(
  command: readonly string[],
  input = '',
  mostSeconds = Infinity,
): { stdout: string; stderr: string } | undefined {
  const limit = Math.ceil(mostSeconds + START_SECONDS);
  const isLimited = Number.isFinite(limit);
  const [program, ...rest] = [
    ...(isLimited && canLimit ? ['prlimit', `--cpu=${limit}`] : []),
    ...(canPin ? ['taskset', '-c', '0'] : []),
    ...command,
  ];
  const timeout = isLimited && !canLimit ? 1000 * limit : undefined;
  const result = spawnSync(program, rest, {
    encoding: 'utf8',
    env: ENVIRONMENT,
    input,
    timeout,
    killSignal: 'SIGKILL',
  });
  if (isLimited && result.signal === 'SIGKILL') return undefined;
  if (result.status !== 0) throw new Error(`${command.join(' ')} failed:\n${result.stderr}`);
  return result;
}

export const python = (script: string): string =>
  onOneCore([PYTHON, near(`../../peers/${script}`)])?.stdout ?? '';

/** One run. Nothing if it takes longer than `mostSeconds`. */
export function runWithin(job: Job, mostSeconds: number): Measurement | undefined {
  const command =
    'peer' in job ? [PYTHON, near('../../peers/run_case.py')] : [process.execPath, near('run-library.js')];
  return JSON.parse(onOneCore(command, JSON.stringify(job), mostSeconds)?.stdout ?? 'null') ?? undefined;
}

const quicker = <T extends { readonly seconds: number }>(a: T, b: T): T => (b.seconds < a.seconds ? b : a);

/** The quickest of a few runs, since other work on the machine only ever adds time. A long run is made once. */
export function quickest<T extends { readonly seconds: number }>(run: () => T): T {
  const first = run();
  return Array.from({ length: first.seconds < 1 ? 2 : 0 }, run).reduce(quicker, first);
}

const known = new Map<string, Measurement>();
const measuredInRound = new Set<string>();

/** From now on, each job runs again when it is next asked for, and keeps its quickest run. */
export const beginRound = (): void => measuredInRound.clear();

function remembered(key: unknown, run: () => Measurement): Measurement {
  const text = JSON.stringify(key);
  const before = known.get(text);
  if (before && measuredInRound.has(text)) return before;
  const latest = quickest(run);
  const measurement = quicker(before ?? latest, latest);
  known.set(text, measurement);
  measuredInRound.add(text);
  return measurement;
}

/** The quickest run of a job so far. Parts that ask for the same one share it. */
export const measure = (job: Job): Measurement =>
  remembered(job, () => runWithin(job, Infinity) as Measurement);

/** A job's results, which are the same in every run. */
export const valuesOf = (job: Job): readonly number[] =>
  (known.get(JSON.stringify(job)) ?? measure(job)).values ?? [];

/** The same through the `rail` command, for a built-in problem. */
export function measureCommand(problem: string, { tolerance, ...rest }: Overrides): Measurement {
  const flags = Object.entries({ ...rest, tol: tolerance }).map(([key, value]) => `--${key}=${value}`);
  const probe = new URL('report-memory.js', import.meta.url).href;
  const command = [
    process.execPath,
    '--import',
    probe,
    RAIL,
    'run',
    '--no-check',
    problem,
    ...flags,
    '--json',
  ];
  return remembered(command, () => {
    const { stdout = '', stderr = '' } = onOneCore(command) ?? {};
    const { seconds, error } = JSON.parse(stdout);
    return { seconds, l1: error?.l1 ?? undefined, megabytes: Number(stderr.trim().split('\n').at(-1)) };
  });
}

export function timeHelp(): Pick<Measurement, 'seconds'> {
  const start = performance.now();
  onOneCore([process.execPath, RAIL, '--help']);
  return { seconds: (performance.now() - start) / 1000 };
}
