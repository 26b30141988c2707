import { hasPeers, measure, measureCommand, type Measurement } from './processes.js';
import { table, type Page } from './table.js';

/** A built-in problem with equal steps. */
export interface Case {
  readonly problem: string;
  readonly scheme: string;
  readonly n: number;
  readonly steps: number;
  readonly end: number;
  readonly tolerance: number;
  readonly conserve?: string;
}

export const ROTATION: Case = {
  problem: 'rotation',
  scheme: 'imex222',
  n: 100,
  steps: 350,
  end: Math.PI / 4,
  tolerance: 1e-6,
};
export const LARGE_ROTATION: Case = { ...ROTATION, n: 4096, steps: 35, end: Math.PI / 40 };
export const BURGERS: Case = {
  problem: 'burgers',
  scheme: 'imex222',
  n: 150,
  steps: 80,
  end: 1,
  tolerance: 1e-5,
};

export const CASES: readonly Case[] = [
  { problem: 'advection-diffusion', scheme: 'imex443', n: 100, steps: 96, end: 0.5, tolerance: 1e-6 },
  ROTATION,
  { problem: 'fokker-planck', scheme: 'imex222', n: 100, steps: 300, end: 1, tolerance: 1e-6 },
  BURGERS,
  LARGE_ROTATION,
];
const LARGEST_FULL_GRID = 256;

export const byCommand = ({ problem, ...rest }: Case): Measurement =>
  measureCommand(problem, { conserve: 'none', ...rest });
export const byLibrary = ({ problem, ...rest }: Case): Measurement =>
  measure({ problem, overrides: { conserve: 'none', ...rest } });
export const inNumpy = (settings: Case): Measurement =>
  measure({ peer: 'low_rank', settings: { ...settings } });
export const onFullGrid = ({ problem, scheme, n, steps, end }: Case): Measurement =>
  measure({ peer: 'full_grid', settings: { problem, scheme, n, steps, end } });

/** The same equal steps in rail and in both peers. */
export function cases(page: Page): void {
  const row = table(page, 'Case', 'Solver', 'Seconds', 'Over `rail`', 'L¹ error', 'Peak MB');
  for (const each of CASES.filter(({ problem }) => page.wants(problem))) {
    const { problem, n, scheme, steps, end, tolerance } = each;
    const labels = [
      `\`${problem}\`, n = ${n}`,
      `${steps} steps of \`${scheme}\` to t = ${Number(end.toPrecision(3))}`,
      `tolerance ${tolerance.toExponential()}`,
    ];
    const show = (solver: string, { seconds, l1, megabytes }: Measurement): void =>
      row(
        labels.shift() ?? '',
        solver,
        seconds,
        seconds / byCommand(each).seconds,
        l1?.toExponential(2) ?? '',
        megabytes,
      );
    show('`rail`', byCommand(each));
    show('Library call', byLibrary(each));
    if (hasPeers) show('NumPy', inNumpy(each));
    if (hasPeers && n <= LARGEST_FULL_GRID) show('Full grid', onFullGrid(each));
  }
}
