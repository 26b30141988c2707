import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  conservesEnergy,
  conservesMass,
  conservesMomentum,
  reachesItsOrder,
} from '../src/reproduce/claims.js';
import * as burgers from '../src/reproduce/experiments/burgers.js';
import * as fokkerPlanck from '../src/reproduce/experiments/fokker-planck.js';
import { lastSchemeIsLowest, staysLowRank } from '../src/reproduce/experiments/rotations.js';
import { isCured, stalls } from '../src/reproduce/experiments/stall.js';
import { tilt } from '../src/reproduce/measures.js';
import { planOf } from '../src/reproduce/plan.js';
import { turningClaims } from '../src/reproduce/turning-claims.js';
import { judge } from '../src/reproduce/verdict.js';

const END = 3.5;
const range = (count, at) => Array.from({ length: count }, (_, i) => at(i));

/** A made-up trace, whose samples differ from a steady one by `at(time)`. */
function trace(at = () => ({}), { run, ...rest } = {}) {
  const { time = END } = rest;
  const history = range(351, (i) => i / 100)
    .filter((t) => t <= time)
    .map((t) => ({ time: t, rank: [1, 1, 1], mass: 2, momentum: [0, 0, 0], energy: 3, ...at(t) }));
  return { run: { end: END, n: 100, ...run }, history, relaxation: [], warnings: [], time, ...rest };
}

const ranked = (rankAt, rest) => trace((t) => ({ rank: range(3, () => rankAt(t)) }), rest);
const levels = (...ranks) => ranks.map((rank) => ranked(() => rank));
const lateChange = (change, rest) => [trace((t) => (t === 1 ? change : {}), rest)];

/** Time counts quarter turns, and the humps between them have these heights. */
function turning({ heights = [12, 10, 8, 6], floor = 2, lag = 0, z = 2 } = {}, rest = {}) {
  return trace((t) => {
    const rank = floor + Math.round(heights[Math.floor(t)] * Math.abs(Math.sin(Math.PI * (t - lag))));
    return { rank: [rank, rank, z] };
  }, rest);
}

const ladder = (scheme, errorAt) =>
  [0.2, 0.5, 1].map((cfl) => trace(undefined, { run: { scheme, cfl }, error: errorAt(cfl) }));

const relaxing = (name, values) => [
  trace(undefined, { relaxation: values.map((value, time) => ({ time, [name]: value })) }),
];

function sliceOf(f) {
  const x = range(61, (i) => (i - 30) / 6);
  return { x, y: x, values: x.flatMap((b) => x.map((a) => f(a, b))) };
}

function blob(degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  return sliceOf((x, y) => Math.exp(-((cos * x + sin * y) ** 2) - 3 * (cos * y - sin * x) ** 2));
}

const turned = (degrees, error) => [trace(undefined, { slice: blob(degrees), error })];
const fronts = (...slopes) =>
  slopes.map((slope) => trace(undefined, { slice: sliceOf((x, y) => Math.tanh(slope * (x + y))) }));

function verdictOn(claim, traces) {
  const runs = traces.map(({ run }) => run);
  return judge({ claim, label: '', runs }, new Map(traces.map((each) => [each.run, each]))).verdict;
}

const turns = turningClaims((quarterTurns) => quarterTurns);
const massless = (mass) => [trace(() => ({ mass: 0 })), trace((t) => ({ mass: t === 1 ? mass : 0 }))];

/** A claim, data for which it holds, and data for which it does not. */
const CASES = [
  [
    reachesItsOrder,
    ladder('imex443', (cfl) => cfl ** 2.9),
    ladder('imex443', (cfl) => cfl ** 2),
    ladder('imex222', (cfl) => cfl ** 2 + 0.1),
    ladder('imex111', (cfl) => (cfl < 1 ? cfl : NaN)),
  ],
  [
    conservesMass,
    lateChange({ mass: 2 + 1e-14 }),
    lateChange({ mass: 2 - 1e-12 }),
    lateChange({ mass: NaN }),
  ],
  [conservesMomentum, lateChange({ momentum: [1e-15, 0, 0] }), lateChange({ momentum: [0, 0, -1e-12] })],
  [conservesEnergy, lateChange({ mass: 1 }), lateChange({ energy: 3 + 1e-12 })],
  [turns.dips, [turning()], levels(1), [turning({ lag: 0.5 })], [turning({ heights: [9, 9, 9, 0] })]],
  [turns.nearlyRankOne, [turning()], [turning({ floor: 5 })]],
  [
    turns.humpsShrink,
    [turning()],
    [turning({ heights: [9, 9, 9, 1] })],
    [turning({ heights: [9, 5, 7, 1] })],
  ],
  [turns.flatInZ, [turning()], [turning({ z: 5 })]],
  [
    turns.higherOrderDipsLower,
    [4, 3, 2].map((floor) => turning({ floor })),
    [4, 4, 2].map((floor) => turning({ floor })),
  ],
  [staysLowRank, levels(10), lateChange({ rank: [1, 11, 1] })],
  [lastSchemeIsLowest, levels(3, 5, 2), levels(5, 2, 2)],
  [stalls, turned(1, 1.3), turned(20, 1), turned(90, 0.01)],
  [isCured, turned(88, 0.01), turned(0, 0.01), turned(90, 1)],
  [
    fokkerPlanck.rankRisesThenFalls,
    [ranked((t) => (t === 0 ? 2 : t < 1 ? 8 : 4))],
    levels(4),
    [ranked((t) => (t < 1 ? 2 : t < 2 ? 8 : 4))],
    [ranked((t) => (t === 0 ? 2 : t < 1 ? 12 : 9))],
    [ranked((t) => (t === 0 ? 2 : 5))],
  ],
  [fokkerPlanck.higherOrderFallsSooner, levels(5, 4, 4), levels(4, 4, 4), levels(5, 3, 4)],
  [fokkerPlanck.reachesEquilibrium, relaxing('l1', [1, 5e-8]), relaxing('l1', [1, 5e-8, 2e-5])],
  [
    fokkerPlanck.dissipatesEntropy,
    relaxing('entropy', [1, 1e-5, -1e-14, 1e-12]),
    relaxing('entropy', [1, 1e-5, 1e-4, 1e-12]),
    relaxing('entropy', [1, 1e-5, -1e-8]),
  ],
  [burgers.massStaysZero, massless(1e-15), massless(-1e-11)],
  [burgers.rankGrowsAsDiffusionFalls, levels(5, 9, 20), levels(5, 9, 9)],
  [burgers.frontSteepens, fronts(1, 2, 3), fronts(1, 3, 2)],
  [burgers.rankIgnoresTheGrid, levels(20, 22, 21), levels(20, 22, 30)],
  [burgers.hosvdIsLeaner, levels(20, 21), levels(21, 21), levels(10, 21)],
];

describe('the claims', () => {
  it.each(CASES.map(([claim, ...data]) => [claim.statement, claim, ...data]))(
    '%s',
    (_, claim, good, ...bad) => {
      expect(verdictOn(claim, good)).toBe('holds');
      expect(bad.map((traces) => verdictOn(claim, traces))).toEqual(bad.map(() => 'does not hold'));
    },
  );

  it('are all tested above', () => {
    const checks = planOf('residual', false).experiments.flatMap(({ studies }) =>
      studies.flatMap((study) => study.checks),
    );
    const criteria = (claims) => new Set(claims.map(({ criterion }) => criterion));
    expect(criteria(checks.map(({ claim }) => claim))).toEqual(criteria(CASES.map(([claim]) => claim)));
  });

  it('measure the turn of a blob', () => {
    for (const degrees of [0, 30, 60, 90]) expect(tilt(blob(degrees))).toBeCloseTo(degrees, 6);
  });
});

describe('a run that ends early', () => {
  it('can refute a bound, but not confirm it', () => {
    expect(verdictOn(conservesMass, lateChange({ mass: 3 }, { time: 0.5 }))).toBe('holds so far');
    expect(verdictOn(conservesMass, lateChange({ mass: 3 }, { time: 2 }))).toBe('does not hold');
  });

  it('leaves a claim about what comes later unjudged, unless it broke down', () => {
    for (const claim of [turns.dips, turns.humpsShrink]) {
      expect(verdictOn(claim, [turning({}, { time: 1.2 })])).toBe('not judged');
      expect(verdictOn(claim, [turning({}, { time: 1.2, breakdown: 'It blew up.' })])).toBe('does not hold');
    }
  });

  it('never contradicts the whole run', () => {
    const heights = fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 4, maxLength: 4 });
    const [floor, z] = [1, 1].map((min) => fc.integer({ min, max: 6 }));
    const shape = fc.record({ heights, floor, z, lag: fc.constantFrom(0, 0.1, 0.5) });
    fc.assert(
      fc.property(shape, fc.integer({ min: 0, max: 349 }), (each, stop) => {
        for (const claim of [turns.dips, turns.nearlyRankOne, turns.humpsShrink, turns.flatInZ]) {
          const early = verdictOn(claim, [turning(each, { time: stop / 100 })]);
          expect(early).not.toBe('holds');
          if (early === 'does not hold') expect(verdictOn(claim, [turning(each)])).toBe(early);
        }
      }),
    );
  });

  it('is not judged if it is missing', () => {
    const [there, missing] = levels(1, 2);
    const check = { claim: burgers.hosvdIsLeaner, label: '', runs: [there.run, missing.run] };
    expect(judge(check, new Map([[there.run, there]])).verdict).toBe('not judged');
  });
});
