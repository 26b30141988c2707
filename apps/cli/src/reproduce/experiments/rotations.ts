import type { Method } from '@rail/integrator';
import { listed } from '../claims.js';
import { rankFigures } from '../figures.js';
import { typicalRank } from '../measures.js';
import { forEachScheme } from '../run.js';
import { accuracyStudy, massOf, settingsOf, type Experiment, type Study } from '../study.js';
import { ALIGNMENTS, LAST_TURN, turningClaims, type Clock } from '../turning-claims.js';
import { onAll, onEach, type Claim } from '../verdict.js';

const CFLS = [0.5, 0.7, 1, 1.4, 2];
const HELD = 'A source holds a Gaussian of rank one in place against';

function turningStudy(
  method: Method,
  setup: { problem: string; about: string; timeOf: Clock; rankFigure: string; massFigure: string },
): Study {
  const { problem, about, timeOf, rankFigure, massFigure } = setup;
  const runs = forEachScheme({ problem, method, end: timeOf(LAST_TURN), quickEnd: timeOf(1.5) });
  const { dips, nearlyRankOne, humpsShrink, flatInZ } = turningClaims(timeOf);
  const mass = massOf(massFigure, runs);
  const ranks = rankFigures({ name: `${problem}-ranks`, caption: rankFigure }, runs, ALIGNMENTS.map(timeOf));
  return {
    title: 'Ranks and mass',
    description: `${about} Dotted lines mark these times. ${settingsOf(runs[0], runs[0].cfl)}`,
    runs,
    checks: [
      ...[dips, nearlyRankOne, humpsShrink, flatInZ].flatMap((claim) => onEach(claim, runs)),
      ...mass.checks,
    ],
    rows: [ranks, mass.row],
  };
}

export function rotation(method: Method): Experiment {
  const accuracy = accuracyStudy(method, {
    problem: 'rotation-manufactured',
    about: `${HELD} a rotation at the rate 1, with d = 1/3.`,
    figure: 'Paper’s Fig. 3',
    cfls: CFLS,
  });
  const turning = turningStudy(method, {
    problem: 'rotation',
    about: 'A flat Gaussian turns at the rate 2, with d = 1/12. It has rank one at t = π/4, π/2 and 3π/4.',
    timeOf: (quarterTurns) => (quarterTurns * Math.PI) / 4,
    rankFigure: 'Paper’s Fig. 4',
    massFigure: 'Paper’s Fig. 5',
  });
  return { name: 'rotation', heading: 'Section 4.2: rotation about z', studies: [accuracy, turning] };
}

export function ramp(method: Method): Experiment {
  const timeOf: Clock = (quarterTurns) => Math.sqrt((quarterTurns * Math.PI) / 2);
  const accuracy = accuracyStudy(method, {
    problem: 'ramp-manufactured',
    about: `${HELD} a rotation at the rate t, with d = 1/3.`,
    figure: 'Paper’s Fig. 8',
    cfls: CFLS,
  });
  const turning = turningStudy(method, {
    problem: 'ramp',
    about:
      'The flat Gaussian turns at the rate 2t, with d = 1/12. It has rank one at t = √(π/2), √π and √(3π/2).',
    timeOf,
    rankFigure: 'Paper’s Fig. 10',
    massFigure: 'Paper’s Fig. 9',
  });
  const checks = [...turning.checks, onAll(turningClaims(timeOf).higherOrderDipsLower, turning.runs)];
  return {
    name: 'ramp',
    heading: 'Section 4.4: a rotation that speeds up',
    studies: [accuracy, { ...turning, checks }],
  };
}

export const staysLowRank: Claim = {
  statement: 'The rank stays low while the blob moves along all three axes.',
  criterion: 'No rank is ever above N/10.',
  isCumulative: true,
  measure([{ history, run }]) {
    const highest = Math.max(...history.map(({ rank }) => Math.max(...rank)));
    return { measured: `at most ${highest}`, holds: highest <= run.n / 10 };
  },
};

export const lastSchemeIsLowest: Claim = {
  statement: 'IMEX443 keeps the lowest rank.',
  criterion: 'Its mean rank over all steps is below those of IMEX111 and IMEX222.',
  measure(traces) {
    const [first, second, third] = traces.map(({ history }) => typicalRank(history));
    return { measured: listed([first, second, third]), holds: third < Math.min(first, second) };
  },
};

export function rotationDiagonal(method: Method): Experiment {
  const orbit = (2 * Math.PI) / Math.sqrt(3);
  const problem = 'rotation-diagonal';
  const runs = forEachScheme({ problem, method, end: orbit, quickEnd: orbit / 4, stageCost: 0.5 });
  const mass = massOf('Paper’s Fig. 6', runs);
  const study = {
    title: 'Ranks and mass',
    description: `A round Gaussian, of rank one at all times, makes one orbit about the diagonal, with d = 1/12. ${settingsOf(runs[0], runs[0].cfl)}`,
    runs,
    checks: [...onEach(staysLowRank, runs), onAll(lastSchemeIsLowest, runs), ...mass.checks],
    rows: [rankFigures({ name: `${problem}-ranks`, caption: 'Paper’s Fig. 7' }, runs), mass.row],
  };
  return { name: problem, heading: 'Section 4.3: rotation about the diagonal', studies: [study] };
}
