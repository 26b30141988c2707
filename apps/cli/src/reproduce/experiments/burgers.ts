import type { Method } from '@rail/integrator';
import { formatNumber } from '@rail/study';
import { listed, RANK_SLACK } from '../claims.js';
import { historyFigure, MEAN_RANK, planeFigure, stepwise } from '../figures.js';
import { isRising, largestSize, peakRank, steepestSlope, typicalRank } from '../measures.js';
import { runOf } from '../run.js';
import { accuracyStudy, settingsOf, type Experiment, type Study } from '../study.js';
import { onAll, type Claim } from '../verdict.js';

/** One over each of the paper's values of d. */
const DENOMINATORS = [1, 2, 3, 4, 5];
/** When a shock would form without diffusion. */
const BREAKING_TIME = 1 / 3;
const ZERO_MASS = 1e-12;

export const massStaysZero: Claim = {
  statement: 'The mass stays zero, up to rounding.',
  criterion: `Its size is below ${ZERO_MASS} at every step.`,
  isCumulative: true,
  measure(traces) {
    const largest = largestSize(traces.flatMap(({ history }) => history.map(({ mass }) => mass)));
    return { measured: formatNumber(largest, 2), holds: largest < ZERO_MASS };
  },
};

export const rankGrowsAsDiffusionFalls: Claim = {
  statement: 'Less diffusion needs a higher rank.',
  criterion: 'The peak of the mean rank rises each time that d falls.',
  measure(traces) {
    const peaks = traces.map(({ history }) => peakRank(history));
    return { measured: listed(peaks), holds: isRising(peaks) };
  },
};

export const frontSteepens: Claim = {
  statement: 'Less diffusion gives a steeper front.',
  criterion: 'The largest |∂u/∂x| in the slice rises each time that d falls.',
  isCumulative: true,
  measure(traces) {
    const slopes = traces.flatMap(({ slice }) => (slice ? [steepestSlope(slice)] : []));
    return slopes.length < traces.length ? undefined : { measured: listed(slopes), holds: isRising(slopes) };
  },
};

export const rankIgnoresTheGrid: Claim = {
  statement: 'The rank hardly depends on the grid.',
  criterion: `The peaks of the mean rank differ by ${RANK_SLACK} at most.`,
  measure(traces) {
    const peaks = traces.map(({ history }) => peakRank(history));
    return { measured: listed(peaks), holds: Math.max(...peaks) - Math.min(...peaks) <= RANK_SLACK };
  },
};

export const hosvdIsLeaner: Claim = {
  statement: 'Plain HOSVD gets by with a somewhat lower rank than LoMaC.',
  criterion: `Its mean rank over all steps is lower, by ${1 + RANK_SLACK} at most.`,
  measure(traces) {
    const [plain, lomac] = traces.map(({ history }) => typicalRank(history));
    return { measured: listed([plain, lomac]), holds: plain < lomac && lomac - plain <= 1 + RANK_SLACK };
  },
};

function steepening(method: Method): Study {
  const base = { problem: 'burgers', method, sliceAt: BREAKING_TIME };
  const runs = DENOMINATORS.map((k) =>
    runOf({
      ...base,
      d: 1 / k,
      label: k === 1 ? 'd = 1' : `d = 1/${k}`,
      quickEnd: 0.4,
      stageCost: 1.5 * k * k,
    }),
  );
  const middle = runs[2];
  const [coarse, fine, plain] = [
    { n: 100, label: `${middle.label}, N = 100` },
    { n: 300, label: `${middle.label}, N = 300` },
    { conserve: 'none', label: `${middle.label}, HOSVD` } as const,
  ].map((change) => runOf({ ...base, d: middle.d, stageCost: middle.stageCost, quickEnd: 0, ...change }));
  const histories = [
    historyFigure(
      { name: 'burgers-ranks', caption: 'Paper’s Fig. 15, middle: the mean rank.' },
      runs,
      MEAN_RANK,
    ),
    historyFigure(
      { name: 'burgers-mass', caption: 'Paper’s Fig. 15, right: the mass.' },
      runs,
      stepwise('mass', { label: 'mass' }, ({ history }) => history.map(({ mass }) => mass)),
    ),
  ];
  const slices = runs.map((run, i) => {
    const caption = `Paper’s Fig. 16: the plane z ≈ 0 at t = 1/3, for ${run.label}.`;
    return planeFigure({ name: `burgers-slice-${DENOMINATORS[i]}`, caption }, run, runs);
  });
  return {
    title: 'Steepening fronts',
    description: `Without a source, sin(x + y + z) steepens into plane fronts, for five values of d. IMEX222, ${settingsOf(middle, middle.cfl)}`,
    runs: [...runs, coarse, fine, plain],
    checks: [
      ...[massStaysZero, rankGrowsAsDiffusionFalls, frontSteepens].map((claim) =>
        onAll(claim, runs, 'd = 1 to 1/5'),
      ),
      onAll(
        rankIgnoresTheGrid,
        [coarse, middle, fine],
        `${middle.label}; N = ${coarse.n}, ${middle.n}, ${fine.n}`,
      ),
      onAll(hosvdIsLeaner, [plain, middle], `${middle.label}; HOSVD, LoMaC`),
    ],
    rows: [histories, slices],
  };
}

export function burgers(method: Method): Experiment {
  const accuracy = accuracyStudy(method, {
    problem: 'burgers-manufactured',
    about: 'A source keeps the solution a decaying sin(x + y + z), with d = 1/2.',
    figure: 'Paper’s Fig. 15, left',
    cfls: [0.1, 0.2, 0.35, 0.6, 1],
  });
  return {
    name: 'burgers',
    heading: 'Section 4.6: viscous Burgers',
    studies: [accuracy, steepening(method)],
  };
}
