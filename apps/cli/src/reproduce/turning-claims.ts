// The claims about a flat Gaussian that turns about z. It has rank one at each quarter turn.
import { listed, RANK_SLACK } from './claims.js';
import { isDeclining, mean } from './measures.js';
import type { Sample, Trace } from './trace.js';
import type { Claim } from './verdict.js';

/** The time at which the flow has made this many quarter turns. */
export type Clock = (quarterTurns: number) => number;

/** The quarter turns that the paper names. */
export const ALIGNMENTS = [1, 2, 3];
/** Runs go on to the top of the hump after the last of them. */
export const LAST_TURN = 3.5;

/** Five degrees, in quarter turns. */
const NEAR = 5 / 90;
/** The exact rank, LoMaC's column for the mass, and the slack. */
const LOW_RANK = 1 + 1 + RANK_SLACK;

const planeRank = ({ rank }: Sample): number => (rank[0] + rank[1]) / 2;

function ranksBetween({ history }: Trace, from: number, to: number): number[] {
  return history.filter(({ time }) => time >= from && time <= to).map(planeRank);
}

export function turningClaims(
  timeOf: Clock,
): Record<'dips' | 'nearlyRankOne' | 'humpsShrink' | 'flatInZ' | 'higherOrderDipsLower', Claim> {
  const dip = (trace: Trace, turn: number): number =>
    Math.min(...ranksBetween(trace, timeOf(turn - NEAR), timeOf(turn + NEAR)));
  const rankAt = ({ history }: Trace, turn: number): number =>
    planeRank(history.find(({ time }) => time >= timeOf(turn)) as Sample);
  const passed = ({ time }: Trace): number[] => ALIGNMENTS.filter((turn) => time >= timeOf(turn + 0.5));
  return {
    dips: {
      statement: 'The ranks in x and y fall whenever the blob lines up with the axes, and rise in between.',
      criterion:
        'Within 5° of each alignment, (r₁ + r₂)/2 gets at least 1 below its values 45° before and after.',
      isCumulative: true,
      measure([trace]) {
        const valleys = passed(trace).map((turn) => [
          rankAt(trace, turn - 0.5),
          dip(trace, turn),
          rankAt(trace, turn + 0.5),
        ]);
        if (valleys.length === 0) return undefined;
        return {
          measured: valleys.map((ranks) => ranks.join(' → ')).join('; '),
          holds: valleys.every(([before, low, after]) => low <= Math.min(before, after) - 1),
        };
      },
    },
    nearlyRankOne: {
      statement: 'At an alignment, little more than LoMaC’s column keeps the rank above one.',
      criterion: `Within 5° of each alignment, (r₁ + r₂)/2 gets down to ${LOW_RANK}.`,
      isCumulative: true,
      measure([trace]) {
        const lows = passed(trace).map((turn) => dip(trace, turn));
        if (lows.length === 0) return undefined;
        return { measured: listed(lows), holds: lows.every((low) => low <= LOW_RANK) };
      },
    },
    humpsShrink: {
      statement: 'Diffusion lowers the humps of the rank.',
      criterion: 'The peak of (r₁ + r₂)/2 never rises from one quarter turn to the next, and ends lower.',
      measure([trace]) {
        const peaks = ALIGNMENTS.map((turn) =>
          Math.max(...ranksBetween(trace, timeOf(turn - 1), timeOf(turn))),
        );
        return { measured: listed(peaks), holds: isDeclining(peaks) };
      },
    },
    flatInZ: {
      statement: 'The rank in z takes no part in the turning.',
      criterion: `r₃ is never above ${LOW_RANK}.`,
      isCumulative: true,
      measure([{ history }]) {
        const highest = Math.max(...history.map(({ rank }) => rank[2]));
        return { measured: `at most ${highest}`, holds: highest <= LOW_RANK };
      },
    },
    higherOrderDipsLower: {
      statement: 'IMEX222 and IMEX443 come back to a lower rank than IMEX111.',
      criterion: 'The mean of the three lowest points is smaller for both than for IMEX111.',
      measure(traces) {
        const lows = traces.map((trace) => mean(ALIGNMENTS.map((turn) => dip(trace, turn))));
        return { measured: listed(lows), holds: lows.slice(1).every((low) => low < lows[0]) };
      },
    },
  };
}
