// The problems on which whole runs are compared. Each solver has a ladder of settings, from loose to tight.
import { readFileSync } from 'node:fs';
import { seededRandom } from '@rail/linalg/internal';
import type { Overrides } from '@rail/model';
import { builtInProblem } from '@rail/problems';
import { chainDrift, FIVE_DRIFT, gaussianAt, gaussianFile, HALF_WIDTH, type Drift } from './gaussian.js';
import { near, valuesOf, type Job, type LibraryJob, type PeerJob, type Probes } from './processes.js';

export interface Contest {
  readonly title: string;
  rail(rtol: number): Job;
  /** The NumPy prototype, where its steps follow a tolerance. */
  numpy?(rtol: number): Job;
  /** Its ladder, where they do not. */
  readonly numpyLadder?: readonly Job[];
  readonly fullGridLadder?: readonly Job[];
  /** A run on the full grid whose steps are so short, for stability, that it serves as the right result. */
  readonly fullGridReference?: Job;
  /** The right values of a run's results. */
  expected(): readonly number[];
}

/** A run of a ladder is stopped after this long. */
export const MOST_SECONDS = 40;
const PROBE_COUNT = 500;

export const errorOf = (expected: readonly number[], values: readonly number[] = []): number =>
  Math.hypot(...expected.map((value, i) => values[i] - value)) / Math.hypot(...expected);

const fileNamed = (name: string): LibraryJob['problem'] => ({
  text: readFileSync(near(`../../problems/${name}.toml`), 'utf8'),
});

/** The nearest points of a periodic grid on (−half, half), as indices and as coordinates. */
function onGrid(
  half: number,
  n: number,
  draw: (uniform: () => number) => number[],
): { probes: Probes; points: number[][] } {
  const random = seededRandom(1);
  const cell = (2 * half) / n;
  const probes = Array.from({ length: PROBE_COUNT }, () =>
    draw(random).map((x) => Math.min(n - 1, Math.max(0, Math.floor((x + half) / cell)))),
  );
  return { probes, points: probes.map((indices) => indices.map((i) => (i + 0.5) * cell - half)) };
}

/** Both kinds of job for one problem. */
function jobsOf(
  name: string,
  problem: LibraryJob['problem'],
  fixed: Overrides,
  probes: Probes = [],
): {
  rail(rtol: number): Job;
  peer(peer: PeerJob['peer'], settings: PeerJob['settings']): Job;
} {
  return {
    rail: (rtol) => ({ problem, overrides: { ...fixed, rtol }, probes }),
    peer: (peer, settings) => ({ peer, settings: { problem: name, n: fixed.n, ...settings }, probes }),
  };
}

/** A built-in problem, probed within `reach` of the centre of its box. */
function builtIn(
  name: string,
  n: number,
  end: number,
  reach: number,
): ReturnType<typeof jobsOf> & Pick<Contest, 'title' | 'expected'> {
  const { axes, exact } = builtInProblem(name).build();
  if (typeof exact !== 'function') throw new Error(`The exact solution of ${name} is not a function.`);
  const { probes, points } = onGrid(axes[0].to, n, (uniform) => axes.map(() => reach * (2 * uniform() - 1)));
  return {
    ...jobsOf(name, name, { n, end, conserve: 'none' }, probes),
    title: `\`${name}\`, n = ${n}`,
    expected: () => points.map(([x, y, z]) => exact(x, y, z, end)),
  };
}

const rk4 = (end: number, steps: number): PeerJob['settings'] => ({
  scheme: 'rk4',
  end,
  steps,
  most_seconds: MOST_SECONDS,
});

export function rotation(n: number): Contest {
  const end = Math.PI / 4;
  const { peer, ...common } = builtIn('rotation', n, end, 3);
  return {
    ...common,
    numpy: (rtol) => peer('implicit', { rtol }),
    // Fewer steps are unstable, and a finer grid does not fit in memory.
    fullGridLadder:
      n <= 128 ? [1.5 * n, 3 * n].map((steps) => peer('full_grid', rk4(end, steps))) : undefined,
  };
}

export function burgers(): Contest {
  const { peer, ...common } = builtIn('burgers', 150, 1, Math.PI);
  return {
    ...common,
    numpyLadder: [0, 1, 2].map((k) =>
      peer('low_rank', { scheme: 'imex443', end: 1, steps: 20 * 3 ** k, tolerance: 1e-4 / 30 ** k }),
    ),
    fullGridLadder: [16, 40, 100].map((steps) => peer('full_grid', rk4(1, steps))),
  };
}

export function dumbbell(): Contest {
  const jobsAt = (n: number): ReturnType<typeof jobsOf> => jobsOf('dumbbell', fileNamed('dumbbell'), { n });
  const { rail, peer } = jobsAt(512);
  return {
    title: 'Dumbbell, n = 512',
    rail,
    numpy: (rtol) => peer('implicit', { rtol }),
    expected: () => valuesOf(jobsAt(128).rail(1e-7)),
  };
}

export function inclusion(): Contest {
  const { rail, peer } = jobsOf('inclusion', fileNamed('inclusion'), { n: 96 });
  return {
    title: 'Steady inclusion, n = 96',
    rail,
    numpy: (rtol) => peer('implicit', { rtol }),
    fullGridLadder: [0.8, 0.3, 0.1, 0.01].map((rtol) => peer('full_grid', { rtol })),
    // From conjugate gradients on the full grid.
    expected: () => [0.59060514746],
  };
}

export function vanDerPol(): Contest & { readonly fullGridReference: Job } {
  const { rail, peer } = jobsOf('van-der-pol', fileNamed('van-der-pol'), { n: 128 });
  const fullGridReference = peer('full_grid', { end: 5 });
  return {
    title: 'Van der Pol, n = 128',
    rail,
    fullGridReference,
    expected: () => valuesOf(fullGridReference),
  };
}

function gaussian(title: string, drift: Drift, end: number, n: number): Contest {
  const { density, pointOf } = gaussianAt(drift, end);
  const normal = (uniform: () => number): number =>
    Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const { probes, points } = onGrid(HALF_WIDTH, n, (uniform) => pointOf(drift.map(() => normal(uniform))));
  return {
    title: `${title}, n = ${n}`,
    rail: (rtol) => ({ problem: { text: gaussianFile(drift, end) }, overrides: { n, rtol }, probes }),
    numpy: (rtol) => ({ peer: 'train', settings: { drift, n, end, rtol }, probes }),
    expected: () => points.map(density),
  };
}

export const fiveAxes = (n: number): Contest => gaussian('Ornstein-Uhlenbeck in 5d', FIVE_DRIFT, 5, n);
export const chain = (length: number, n: number): Contest =>
  gaussian(`Chain in ${length}d`, chainDrift(length), 2, n);
