import { formatNumber } from '@rail/study';
import { historyFigure, MEAN_RANK, planeFigure } from '../figures.js';
import { tilt } from '../measures.js';
import { runOf } from '../run.js';
import { settingsOf, type Experiment } from '../study.js';
import { onEach, type Claim } from '../verdict.js';

const DEGREES = 5;
/** A twentieth of the blob's mass. */
const LARGEST_ERROR = Math.PI ** 1.5 / 3 / 20;

function byTurn(accepts: (degrees: number, error: number) => boolean): Claim['measure'] {
  return ([{ slice, error }]) => {
    const degrees = slice ? tilt(slice) : NaN;
    return {
      measured: `turned ${degrees.toFixed(1)}°, L¹ error ${formatNumber(error, 3)}`,
      holds: accepts(degrees, error),
    };
  };
}

export const stalls: Claim = {
  statement: 'With IMEX111, plain HOSVD and short steps, Algorithm 1 spreads the blob but fails to turn it.',
  criterion: `The long axis turns by under ${DEGREES}° of the 90°.`,
  measure: byTurn((degrees) => degrees < DEGREES),
};

export const isCured: Claim = {
  statement: 'A tighter tolerance or a longer step gets Algorithm 1 out of the stall.',
  criterion: `The long axis turns by over ${90 - DEGREES}°, and the L¹ error is under 5% of the mass.`,
  measure: byTurn((degrees, error) => degrees > 90 - DEGREES && error < LARGEST_ERROR),
};

const defaultTurns: Claim = {
  ...isCured,
  statement: 'Not from the paper: rail’s default method does not stall.',
};

/** It compares the two methods, whichever one the other experiments use. */
export function stall(): Experiment {
  const end = Math.PI / 4;
  const base = {
    problem: 'rotation',
    scheme: 'imex111',
    conserve: 'none',
    cfl: 0.25,
    end,
    sliceAt: end,
  } as const;
  const stalled = runOf({ ...base, method: 'paper', label: 'Algorithm 1', stageCost: 0.01 });
  const turned = runOf({ ...base, method: 'residual', label: 'default method' });
  const remedy = { ...base, method: 'paper', quickEnd: 0, mayBreakDown: true } as const;
  const remedies = [
    runOf({ ...remedy, tolerance: 1e-8, label: 'ε = 1e-8' }),
    runOf({ ...remedy, cfl: 0.45, label: 'λ = 0.45', stageCost: 0.3 }),
  ];
  const both = [stalled, turned];
  const figures = [
    historyFigure({ name: 'stall-ranks', caption: 'The mean rank of each method.' }, both, MEAN_RANK),
    ...both.map((run) =>
      planeFigure(
        { name: `stall-slice-${run.method}`, caption: `The plane z ≈ 0 at t = π/4: ${run.label}.` },
        run,
        both,
      ),
    ),
  ];
  const study = {
    title: 'The two methods side by side',
    description:
      'The paper describes this case without a figure. The flat Gaussian starts along x, and should end along y. ' +
      `IMEX111, ${settingsOf(stalled, stalled.cfl)} The paper gives no values for its two remedies, so those here are rail’s.`,
    runs: [...both, ...remedies],
    checks: [...onEach(stalls, [stalled]), ...onEach(isCured, remedies), ...onEach(defaultTurns, [turned])],
    rows: [figures],
  };
  return { name: 'stall', heading: 'Section 4.2: the stall of Algorithm 1', studies: [study] };
}
