// What the check of a run needs to know of the steps before its last.
import type { Solution, Step } from '@rail/integrator';
import { moments } from '@rail/lomac';
import type { Triple } from '@rail/tensor';
import { MODES, perMode } from '@rail/tensor/internal';
import { fieldsOf, roughNorms } from './fields.js';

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
  readonly snapshotRoughness: Triple<number>;
}

/** What any step costs, however small its tensors. */
const STEP_OVERHEAD = 1e4;
/** The cost of a derivative or a solve, for each entry of a factor. */
const WORK_PER_ENTRY = 30;

function workOfStep({ rank, shape }: Solution): number {
  const ofCore = rank[0] * rank[1] * rank[2] * (rank[0] + rank[1] + rank[2]);
  const ofFactors = MODES.map((mode) => shape[mode] * rank[mode] * (rank[mode] + WORK_PER_ENTRY));
  return ofFactors.reduce((sum, each) => sum + each, STEP_OVERHEAD + ofCore);
}

function volumeOf({ axes }: Solution): number {
  return axes.reduce((volume, { weights }) => volume * weights.reduce((sum, weight) => sum + weight), 1);
}

function extended(before: FieldExtent | undefined, field: Solution, norm: number, mass: number): FieldExtent {
  const level = mass / Math.sqrt(volumeOf(field));
  const spread = norm && norm * Math.sqrt(Math.max(0, 1 - (level / norm) ** 2));
  const { firstLevel = level, largestNorm = 0, largestSignal = 0 } = before ?? {};
  return {
    firstLevel,
    largestNorm: Math.max(largestNorm, norm),
    largestSignal: Math.max(largestSignal, spread, Math.abs(level - firstLevel)),
  };
}

export function noExtent(firstOutputs: Extent['firstOutputs']): Extent {
  return { fields: [], firstOutputs, work: 0, snapshotRoughness: [0, 0, 0] };
}

/** The extent with one more step. `mass` is that of the step's first field. */
export function extentAfter(before: Extent, step: Step, mass: number): Extent {
  const fields = fieldsOf(step);
  const norms = fields.map((field, k) => (k === 0 ? step.norm : field.l2Norm()));
  const rough = step.isSaveTime && step.steps > 0 ? fields.map(roughNorms) : [];
  return {
    ...before,
    fields: fields.map((field, k) =>
      extended(before.fields[k], field, norms[k], k === 0 ? mass : moments(field, field.axes).mass),
    ),
    work: fields.reduce((work, field) => work + workOfStep(field), before.work),
    snapshotRoughness: perMode((mode) =>
      Math.max(before.snapshotRoughness[mode], ...rough.map((each, k) => each[mode] / (norms[k] || 1))),
    ),
  };
}
