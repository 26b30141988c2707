import { hasPeers, runPeer, runRail, typical, type Case, type Measurement } from './processes.js';
import { table } from './table.js';

export const ROTATION = {
  problem: 'rotation',
  scheme: 'imex222',
  n: 100,
  steps: 350,
  end: Math.PI / 4,
  tolerance: 1e-6,
};
export const LARGE_ROTATION = { ...ROTATION, n: 4096, steps: 35, end: Math.PI / 40 };

const CASES: Case[] = [
  { problem: 'advection-diffusion', scheme: 'imex443', n: 100, steps: 96, end: 0.5, tolerance: 1e-6 },
  ROTATION,
  { problem: 'fokker-planck', scheme: 'imex222', n: 100, steps: 300, end: 1, tolerance: 1e-6 },
  { problem: 'burgers', scheme: 'imex222', n: 150, steps: 80, end: 1, tolerance: 1e-5 },
  LARGE_ROTATION,
];
const PEERS = hasPeers ? { low_rank: 'NumPy 3d-RAIL', full_grid: 'SciPy full grid' } : {};
const LARGEST_FULL_GRID = 256;

/** rail beside both peers. */
export function cases(): void {
  const row = table('Case', 'Solver', 'Seconds', 'Over rail', 'L¹ error', 'Peak MB');
  for (const each of CASES) {
    const rail = typical(() => runRail(each));
    const show = (solver: string, { seconds, l1, megabytes }: Measurement): void =>
      row(
        `${each.problem}, n = ${each.n}`,
        solver,
        seconds,
        seconds / rail.seconds,
        l1?.toExponential(2) ?? '',
        megabytes,
      );
    show('rail', rail);
    for (const [peer, name] of Object.entries(PEERS)) {
      if (peer !== 'full_grid' || each.n <= LARGEST_FULL_GRID)
        show(
          name,
          typical(() => runPeer(peer, each)),
        );
    }
  }
}
