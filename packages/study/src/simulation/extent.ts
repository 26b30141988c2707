// What the check of a run needs to know of the steps before its last.
import { MODES } from '@rail/tensor/internal';
import { roughNorms } from '../solution/along-axes.js';
import { fieldsOf, isOnTrain, type AnySolution, type AnyStep } from '../solution/any-solution.js';
import { levelOf } from '../solution/moments.js';

/** How large a field has been. Each figure is an L² norm. */
export interface FieldExtent {
  /** Of the field's mean at the start, with its sign. */
  readonly firstLevel: number;
  readonly largestNorm: number;
  /** The most that the field has differed from its mean, or its mean has moved. */
  readonly largestSignal: number;
}

export interface Extent {
  readonly fields: readonly FieldExtent[];
  /** The outputs that are numbers, at the start. */
  readonly firstOutputs: Readonly<Record<string, number | null>>;
  /** A count of operations. Limits are set in these and not in seconds, so that a run can be repeated. */
  readonly work: number;
  /** The largest part of a snapshot's norm that lies in each axis's barely resolved modes. */
  readonly snapshotRoughness: readonly number[];
}

/** What any step costs, however small its tensors. */
const STEP_OVERHEAD = 1e4;
/** The cost of a derivative or a solve, for each entry of a factor. */
const WORK_PER_ENTRY = 30;

/** A train's step sweeps over its cores many times. So much is each core's cost above that of a factor. */
const SWEEPS = 24;

function workOfStep(field: AnySolution): number {
  if (isOnTrain(field)) {
    const ofCores = field.train.cores.map(
      ({ left, right, data }) => data.length * (left + right + WORK_PER_ENTRY),
    );
    return SWEEPS * ofCores.reduce((sum, each) => sum + each + STEP_OVERHEAD, 0);
  }
  const { rank, shape } = field;
  const ofCore = rank[0] * rank[1] * rank[2] * (rank[0] + rank[1] + rank[2]);
  const ofFactors = MODES.map((mode) => shape[mode] * rank[mode] * (rank[mode] + WORK_PER_ENTRY));
  return ofFactors.reduce((sum, each) => sum + each, STEP_OVERHEAD + ofCore);
}

function extended(before: FieldExtent | undefined, level: number, norm: number): FieldExtent {
  const spread = norm && norm * Math.sqrt(Math.max(0, 1 - (level / norm) ** 2));
  const { firstLevel = level, largestNorm = 0, largestSignal = 0 } = before ?? {};
  return {
    firstLevel,
    largestNorm: Math.max(largestNorm, norm),
    largestSignal: Math.max(largestSignal, spread, Math.abs(level - firstLevel)),
  };
}

export function noExtent(firstOutputs: Extent['firstOutputs']): Extent {
  return { fields: [], firstOutputs, work: 0, snapshotRoughness: [] };
}

/** The extent with one more step. `mass` is that of the step's first field. */
export function extentAfter(before: Extent, step: AnyStep, mass: number): Extent {
  const fields = fieldsOf(step);
  const norms = fields.map((field, k) => (k === 0 ? step.norm : field.l2Norm()));
  const rough = step.isSaveTime && step.steps > 0 ? fields.map(roughNorms) : [];
  return {
    ...before,
    fields: fields.map((field, k) =>
      extended(before.fields[k], levelOf(field, k === 0 ? mass : undefined), norms[k]),
    ),
    work: fields.reduce((work, field) => work + workOfStep(field), before.work),
    snapshotRoughness: fields[0].axes.map((_, mode) =>
      Math.max(before.snapshotRoughness[mode] ?? 0, ...rough.map((each, k) => each[mode] / (norms[k] || 1))),
    ),
  };
}
