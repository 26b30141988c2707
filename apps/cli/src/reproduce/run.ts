import type { Method } from '@rail/integrator';
import type { Conservation } from '@rail/model';
import { builtInProblem } from '@rail/problems';

/** The paper's three schemes. */
export const SCHEMES = [
  { scheme: 'imex111', order: 1, stages: 1 },
  { scheme: 'imex222', order: 2, stages: 2 },
  { scheme: 'imex443', order: 3, stages: 4 },
] as const;

export type SchemeName = (typeof SCHEMES)[number]['scheme'];

/** One solve behind a figure or a claim, as plain data. */
export interface Run {
  readonly problem: string;
  /** Tells it from the other runs of its figure. */
  readonly label: string;
  readonly method: Method;
  readonly scheme: SchemeName;
  readonly n: number;
  readonly cfl: number;
  readonly dt: number;
  readonly end: number;
  readonly tolerance: number;
  readonly conserve: Conservation;
  readonly weight?: number;
  readonly d: number;
  /** Where `--quick` stops it; 0 leaves it out. Up to there it is the same run, bit for bit. */
  readonly quickEnd: number;
  /** When to keep the plane next to z = 0. */
  readonly sliceAt?: number;
  /** The time between comparisons with the equilibrium. */
  readonly relaxationEvery?: number;
  /** Whether a blow-up is an answer to the run's question, and so no failure of the command. */
  readonly mayBreakDown?: boolean;
  /** Roughly the milliseconds of one stage of the default method, to schedule by. */
  readonly stageCost: number;
}

/** What differs from the built-in problem's settings, which are the paper's. */
export type RunChanges = Pick<Run, 'problem' | 'method'> & Partial<Omit<Run, 'dt'>>;

/** Σᵢ max|fᵢ′| over a whole run, given the largest coordinate of the grid. */
const SPEED_SUMS: Record<string, (corner: number, end: number) => number> = {
  'advection-diffusion': () => 3,
  'rotation-manufactured': (corner) => 2 * corner,
  rotation: (corner) => 4 * corner,
  'rotation-diagonal': (corner) => 6 * corner,
  'ramp-manufactured': (corner, end) => 2 * end * corner,
  ramp: (corner, end) => 4 * end * corner,
  'fokker-planck': (corner) => 3 * corner,
  'burgers-manufactured': () => 3,
  burgers: () => 3,
};

/**
 * A run has one step size, from the paper's CFL formula with the highest speeds of the whole run. Steps that
 * followed a flow from rest would start at a size of √λ, and an error of order p would fall more slowly than λᵖ.
 */
export function runOf(changes: RunChanges): Run {
  const { settings, parameters, build } = builtInProblem(changes.problem);
  const { step, ...defaults } = settings;
  const { n = settings.n, end = settings.end, cfl = (step as { cfl: number }).cfl } = changes;
  const scheme = changes.scheme ?? (settings.scheme as SchemeName);
  const [{ spacing, points }] = build({ n }).axes;
  const dt = (cfl * spacing) / SPEED_SUMS[changes.problem](points[n - 1], end);
  const label = scheme.toUpperCase();
  return { ...defaults, d: parameters.d, label, quickEnd: end, stageCost: 1, ...changes, scheme, cfl, dt };
}

export function forEachScheme(changes: RunChanges): Run[] {
  return SCHEMES.map(({ scheme }) => runOf({ ...changes, scheme }));
}

/** The run's name in a list of all runs. */
export function nameOf({ problem, method, scheme, n, cfl, tolerance, conserve, d }: Run): string {
  const { settings, parameters } = builtInProblem(problem);
  return [
    problem,
    scheme,
    `cfl ${cfl}`,
    d !== parameters.d && `d ${Number(d.toPrecision(3))}`,
    n !== settings.n && `n ${n}`,
    tolerance !== settings.tolerance && `tol ${tolerance.toExponential()}`,
    conserve !== settings.conserve && 'HOSVD',
    method === 'paper' && 'Algorithm 1',
  ]
    .filter(Boolean)
    .join(', ');
}
