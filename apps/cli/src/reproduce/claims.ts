// The claims that several experiments share. Each comparison is written so that NaN fails it.
import { formatNumber } from '@rail/study';
import { drifts, largestSize, logSlope } from './measures.js';
import { SCHEMES } from './run.js';
import type { Sample } from './trace.js';
import type { Claim } from './verdict.js';

/** How far above its ideal a rank may lie where the paper allows it to be a little higher. */
export const RANK_SLACK = 2;

const ORDER_SLACK = 0.3;
const ROUNDING = 1e-13;

export const listed = (values: readonly number[]): string =>
  values.map((value) => formatNumber(value, 3)).join(', ');

/** For runs of one scheme at several CFL numbers. */
export const reachesItsOrder: Claim = {
  statement: 'The three schemes converge in time at the orders 1, 2 and 3.',
  criterion: `The slope of log error against log λ, fitted to all points, is at least the order less ${ORDER_SLACK}.`,
  measure(traces) {
    const { order } = SCHEMES.filter(({ scheme }) => scheme === traces[0].run.scheme)[0];
    const slope = logSlope(
      traces.map(({ run }) => run.cfl),
      traces.map(({ error }) => error),
    );
    return { measured: slope.toFixed(2), holds: slope >= order - ORDER_SLACK };
  },
};

function conserves(name: string, components: readonly ((sample: Sample) => number)[]): Claim {
  return {
    statement: `${name} changes by rounding only.`,
    criterion: `At every step it is within ${ROUNDING} times the mass of its initial value.`,
    isCumulative: true,
    measure([{ history }]) {
      const drift = largestSize(components.map((component) => largestSize(drifts(history, component))));
      return { measured: formatNumber(drift, 2), holds: drift < ROUNDING };
    },
  };
}

export const conservesMass = conserves('The mass', [({ mass }) => mass]);

export const conservesMomentum = conserves(
  'The momentum',
  [0, 1, 2].map((mode) => (sample) => sample.momentum[mode]),
);

export const conservesEnergy = conserves('The energy', [({ energy }) => energy]);
