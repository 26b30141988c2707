import { ComputationError, InputError, qr } from '@rail/linalg';
import {
  euclideanNorm,
  randomMatrix,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  seededRandom,
} from '@rail/linalg/internal';
import { coreOf, withLastScaled, type Core } from '../core.js';
import { applyOperator } from '../operator/apply.js';
import { operatorCores, type TrainOperator } from '../operator/operator.js';
import { fromOrthogonal, orthogonalForm, sweepQr } from '../orthogonalize.js';
import { exponentOf, timesPowerOfTwo } from '../scaling.js';
import { requireOneForEachMode, requireTrain, type Train } from '../train.js';
import { truncateSum } from '../truncate-sum.js';
import { sweepSvd } from '../truncate.js';
import { inversesFor, type ShiftedSolve } from './preconditioner.js';
import { Sweeper, type SweepLimits, type System } from './sweeper.js';

/** The system (shift·I + weight·A)·x = b, and how {@link amen} solves it. */
export interface AmenOptions {
  /** Default: 0. */
  readonly shift?: number;
  /** Default: 1. */
  readonly weight?: number;
  /** Default: zero, in the bases of b. */
  readonly guess?: Train;
  /** The sweeps end when no local solve changes x by more than this, relative to its norm. Default: 1e-8. */
  readonly tolerance?: number;
  /** One for each mode, or undefined for the default. They solve with A itself, without `weight`. */
  readonly preconditioners?: readonly (ShiftedSolve | undefined)[];
  /** Whether a last sweep, enriched from the exact residual and solved more tightly, must agree. Default: true. */
  readonly confirm?: boolean;
  /** How many directions a bond gains in a sweep. Default: 4. */
  readonly enrichment?: number;
  /** A bond that needs a larger rank throws a {@link RankError}. Default: 200. */
  readonly maxRank?: number;
  /** Default: 50. */
  readonly maxSweeps?: number;
  /** For each local solve. Default: 600. */
  readonly maxIterations?: number;
  /** No sweep starts once `work` has passed this. Default: none. */
  readonly maxWork?: number;
  /** Default: 1. */
  readonly seed?: number;
}

/** What {@link amen} found. */
export interface AmenResult {
  readonly solution: Train;
  readonly sweeps: number;
  /** About how many multiplications the local solves took. */
  readonly work: number;
}

const DEFAULTS = {
  shift: 0,
  weight: 1,
  tolerance: 1e-8,
  confirm: true,
  enrichment: 4,
  maxRank: 200,
  maxSweeps: 50,
  maxIterations: 600,
  maxWork: Infinity,
  seed: 1,
};
type Settings = typeof DEFAULTS;

/** A local solve's part of the error allowed at a bond. Its noise must stay below what is cut, or the rank climbs. */
const LOCAL_SHARE = 0.25;
/** A small residual can hide a large error, so confirming sweeps go this much further. */
const CONFIRMING_FACTOR = 0.01;
/** The last rounding only removes the enrichment, and adds little to what the sweeps have cut. */
const FINAL_SHARE = 0.3;
const LEAST_RESIDUAL = 1e-15;
/** A stalled solve takes up to this many times the directions that were asked for. */
const MOST_ENRICHMENT = 4;
/** A sweep has stalled if its change is this part of the last one, and within this many tolerances. */
const [STALLED, STALLS_WITHIN] = [0.5, 300];
/** Poor bases can give a singular local system, which the next sweep mends. This many such sweeps in a row, with no gain, are final. */
const MOST_FAILED_SWEEPS = 4;

function checkedSettings(options: AmenOptions): Settings {
  requireKnownKeys(options, [...Object.keys(DEFAULTS), 'guess', 'preconditioners'], 'the options of amen');
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...DEFAULTS, ...Object.fromEntries(given) };
  requireFinite(settings.shift, 'shift');
  requireFinite(settings.weight, 'weight');
  requirePositive(settings.tolerance, 'tolerance');
  for (const key of ['enrichment', 'maxRank', 'maxSweeps', 'maxIterations'] as const)
    requireInteger(settings[key], key, 1);
  if (settings.maxWork !== Infinity) requireNonNegative(settings.maxWork, 'maxWork');
  requireInteger(settings.seed, 'seed', 0);
  if (settings.weight === 0 && settings.shift === 0)
    throw new InputError('shift and weight are both 0; give either.');
  return settings;
}

function randomBases(shape: readonly number[], rank: number, seed: number): Core[] {
  const random = seededRandom(seed);
  let left = 1;
  return shape.map((size) => {
    const core = coreOf(left, size, qr(randomMatrix(left * size, rank, random)).q.data);
    left = core.right;
    return core;
  });
}

/** The leading directions of a train at each bond, as left-orthogonal cores. */
function leadingBases(train: Train, rank: number): Core[] {
  const form = orthogonalForm(train);
  return sweepSvd(sweepQr(form, true).cores, 0, true, rank);
}

/** The sweeper's solution without its last enrichment. */
function roundedSolution(sweeper: Sweeper, exponent: number, tolerance: number): Train {
  const { cores, isNormFirst } = sweeper.solution;
  const { data } = cores[isNormFirst ? 0 : cores.length - 1];
  const cut = { cores: sweepSvd(cores, tolerance * euclideanNorm(data), !isNormFirst), exponent };
  return fromOrthogonal(isNormFirst ? cut : sweepQr(cut, true));
}

function notConverged(sweeps: number, change: number, failedMode: number | undefined): ComputationError {
  return new ComputationError(
    failedMode === undefined
      ? `AMEn still changed the solution by ${change.toPrecision(2)} in sweep ${sweeps}; raise maxSweeps, maxWork or enrichment, or loosen the tolerance.`
      : `AMEn's local solve for mode ${failedMode} did not converge in sweep ${sweeps}; check that the system is not singular, give preconditioners, or raise maxIterations.`,
  );
}

/**
 * Solves (shift·I + weight·A)·x = b by the alternating minimal energy method of Dolgov and Savostyanov.
 * Throws a ComputationError if the sweeps or their local solves do not converge.
 */
export function amen(operator: TrainOperator, b: Train, options: AmenOptions = {}): AmenResult {
  const { links, constant } = operatorCores(operator);
  const { shape } = operator;
  const { shift, weight, tolerance, confirm, enrichment, maxRank, maxSweeps, maxIterations, maxWork, seed } =
    checkedSettings(options);
  const { guess, preconditioners } = options;
  requireTrain(b, shape);
  if (guess !== undefined) requireTrain(guess, shape);
  if (preconditioners) requireOneForEachMode(preconditioners, shape.length, 'preconditioners or undefined');
  const load = orthogonalForm(b);
  if (weight === 0 || load.norm === 0)
    return { solution: truncateSum([[load.norm && 1 / shift, b]]), sweeps: 0, work: 0 };

  // The system is divided by the weight, and solved in units of 2^exponent, in which the load has a norm near 1.
  const exponent = load.exponent - exponentOf(weight);
  const system: System = {
    shift: shift / weight + constant,
    links,
    inverses: links.map((each, mode) => inversesFor(each, shape[mode], preconditioners?.[mode])),
    load: withLastScaled(load.cores, 2 ** exponentOf(weight) / weight),
  };
  const inUnits = (train: Train): Core[] => {
    const form = orthogonalForm(train);
    return withLastScaled(form.cores, timesPowerOfTwo(1, form.exponent - exponent));
  };
  let truncation = tolerance / Math.sqrt(shape.length);
  const limitsFor = (share: number): SweepLimits => ({
    truncation,
    residual: Math.max(LEAST_RESIDUAL, share * truncation),
    maxRank,
    maxIterations,
  });

  const start = guess ? inUnits(guess) : withLastScaled(load.cores, 0);
  let sweeper = new Sweeper(system, start, randomBases(shape, enrichment, seed));
  let isConfirming = false;
  let [directions, before, rankBefore] = [enrichment, Infinity, 0];
  for (let sweeps = 1, failedSweeps = 0, work = 0; ; sweeps++) {
    const result = sweeper.sweep(limitsFor(LOCAL_SHARE * (isConfirming ? CONFIRMING_FACTOR : 1)));
    const { change, failedMode } = result;
    work += result.work;
    failedSweeps = failedMode === undefined || change < STALLED * before ? 0 : failedSweeps + 1;
    // The first sweep enriches from a random z, so it proves nothing.
    const isSettled = sweeps > 1 && failedMode === undefined && change <= tolerance;
    if (isSettled && (isConfirming || !confirm))
      return { solution: roundedSolution(sweeper, exponent, FINAL_SHARE * tolerance), sweeps, work };
    if (sweeps >= maxSweeps || work > maxWork || failedSweeps >= MOST_FAILED_SWEEPS)
      throw notConverged(sweeps, change, failedMode);
    isConfirming = isSettled;
    const isStalled = !isSettled && change > STALLED * before && change < STALLS_WITHIN * tolerance;
    const isGrowing = sweeper.largestRank > rankBefore;
    [before, rankBefore] = [change, sweeper.largestRank];
    // A solution that needs many more directions gets them faster. Otherwise the system magnifies what a sweep cuts.
    if (isStalled && isGrowing) directions = Math.min(2 * directions, MOST_ENRICHMENT * enrichment);
    else if (isStalled) truncation = Math.max(truncation / 5, LEAST_RESIDUAL);
    if (isSettled || (isStalled && isGrowing)) {
      const x = roundedSolution(sweeper, exponent, LEAST_RESIDUAL);
      const residual = truncateSum(
        [
          [1, b],
          [-shift, x],
          [-weight, applyOperator(operator, x)],
        ],
        { tolerance: 0.1 },
      );
      sweeper = new Sweeper(system, inUnits(x), leadingBases(residual, directions));
    }
  }
}
