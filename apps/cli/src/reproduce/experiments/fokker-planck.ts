import type { Method } from '@rail/integrator';
import { formatNumber } from '@rail/study';
import { conservesEnergy, conservesMass, conservesMomentum, listed, RANK_SLACK } from '../claims.js';
import { historyFigure, rankFigures, type Quantity } from '../figures.js';
import { isDeclining, meanRank, peakRank, typicalRank } from '../measures.js';
import { forEachScheme } from '../run.js';
import { changeOf, settingsOf, type Experiment, type Study } from '../study.js';
import type { Distance, Sample } from '../trace.js';
import { onAll, onEach, type Claim } from '../verdict.js';

const problem = 'fokker-planck';
const EARLY = 0.5;
/** The Maxwellian's rank, LoMaC's three columns, and the slack. */
const LOW_RANK = 1 + 3 + RANK_SLACK;
/** The paper gives orders of magnitude, 1e-8 and 1e-11. These are the next powers of ten. */
const NEAR = { l1: 1e-7, entropy: 1e-10 };

export const rankRisesThenFalls: Claim = {
  statement: 'The rank jumps at the start, and falls as the beams relax.',
  criterion: `The mean rank peaks above its start before t = ${EARLY}, and ends below that peak, at ${LOW_RANK} or less.`,
  measure([{ history }]) {
    const peak = peakRank(history);
    const { time } = history.find((sample) => meanRank(sample) === peak) as Sample;
    const [first, last] = [history[0], history[history.length - 1]].map(meanRank);
    return {
      measured: `${formatNumber(first, 3)} → ${formatNumber(peak, 3)} → ${formatNumber(last, 3)}; peak at t = ${formatNumber(time, 2)}`,
      holds: peak > first && time < EARLY && last < peak && last <= LOW_RANK,
    };
  },
};

export const higherOrderFallsSooner: Claim = {
  statement: 'Schemes of higher order shed their rank sooner.',
  criterion:
    'The mean rank over all steps never rises with the order, and is lower for IMEX443 than for IMEX111.',
  measure(traces) {
    const ranks = traces.map(({ history }) => typicalRank(history));
    return { measured: listed(ranks), holds: isDeclining(ranks) };
  },
};

export const reachesEquilibrium: Claim = {
  statement: 'Even at this loose tolerance, the solution settles about 1e-8 from the corrected Maxwellian.',
  criterion: `The last L¹ distance is below ${NEAR.l1}.`,
  measure([{ relaxation }]) {
    const { l1 } = relaxation[relaxation.length - 1];
    return { measured: formatNumber(l1, 3), holds: l1 < NEAR.l1 };
  },
};

export const dissipatesEntropy: Claim = {
  statement: 'The relative entropy decays, to about 1e-11.',
  criterion: `Its size falls from each sample to the next until it is below ${NEAR.entropy}, and stays there.`,
  measure([{ relaxation }]) {
    const sizes = relaxation.map(({ entropy }) => Math.abs(entropy));
    const rises = sizes.filter((size, i) => i > 0 && !(size < Math.max(sizes[i - 1], NEAR.entropy))).length;
    const last = sizes[sizes.length - 1];
    return {
      measured: `${formatNumber(sizes[0], 2)} → ${formatNumber(last, 2)}${rises ? `, rising at ${rises} of the samples` : ''}`,
      holds: rises === 0 && last < NEAR.entropy,
    };
  },
};

function relaxing(method: Method): Study {
  const runs = forEachScheme({ problem, method, end: 6, quickEnd: 1.5, stageCost: 0.5 });
  const momentFigures = Object.entries({
    mass: ({ mass }: Sample) => mass,
    momentum: ({ momentum }: Sample) => momentum[0],
    energy: ({ energy }: Sample) => energy,
  }).map(([name, moment]) => {
    const caption = `Paper’s Fig. 12: the change of the ${name}${name === 'momentum' ? ' along x' : ''}.`;
    return historyFigure({ name: `${problem}-${name}`, caption }, runs, changeOf(name, moment));
  });
  return {
    title: 'Ranks and moments',
    description: `Two Maxwellian beams relax to one, with D = 1/2. ${settingsOf(runs[0], runs[0].cfl)}`,
    runs,
    checks: [
      ...onEach(rankRisesThenFalls, runs),
      onAll(higherOrderFallsSooner, runs),
      ...[conservesMass, conservesMomentum, conservesEnergy].flatMap((claim) => onEach(claim, runs)),
    ],
    rows: [rankFigures({ name: `${problem}-ranks`, caption: 'Paper’s Fig. 11' }, runs), momentFigures],
  };
}

function distance(column: string, label: string, value: (sample: Distance) => number): Quantity {
  return {
    column,
    axis: { label, log: true, include: [1e-8] },
    curve: ({ relaxation }) => ({ x: relaxation.map(({ time }) => time), y: relaxation.map(value) }),
  };
}

function settling(method: Method): Study {
  const changes = { end: 10, cfl: 0.9, tolerance: 1e-4, relaxationEvery: 0.4, stageCost: 0.7 };
  const runs = forEachScheme({ problem, method, ...changes });
  const figures = [
    historyFigure(
      {
        name: `${problem}-equilibrium`,
        caption: 'Paper’s Fig. 13: the distance from the corrected Maxwellian.',
      },
      runs,
      distance('l1_distance', 'L¹ distance', ({ l1 }) => l1),
    ),
    historyFigure(
      {
        name: `${problem}-entropy`,
        caption: 'Paper’s Fig. 14: the relative entropy. Values of f ≤ 0 add nothing to it.',
      },
      runs,
      distance('relative_entropy', 'relative entropy', ({ entropy }) => entropy),
    ),
  ];
  return {
    title: 'Equilibrium and entropy',
    description: `The same beams are compared with the Maxwellian that has their discrete moments. The paper names no scheme here, so all three run. ${settingsOf(runs[0], runs[0].cfl)}`,
    runs,
    checks: [reachesEquilibrium, dissipatesEntropy].flatMap((claim) => onEach(claim, runs)),
    rows: [figures],
  };
}

export function fokkerPlanck(method: Method): Experiment {
  return {
    name: problem,
    heading: 'Section 4.5: Dougherty-Fokker-Planck',
    studies: [relaxing(method), settling(method)],
  };
}
