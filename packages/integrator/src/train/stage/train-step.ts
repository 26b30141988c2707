import type { Train } from '@rail/train';
import type { WorkMeter } from '../../seams/work-meter.js';
import type { InTime } from '../space/train-data.js';
import type { OwnOperator, TrainSystem } from '../operator/train-system.js';
import type { BondCap } from '../space/bond-cap.js';
import type { FieldRounding } from './field-rounding.js';
import type { TrainAnchor } from './mass-anchor.js';

/** What stays the same for one field through a run. */
export interface TrainFieldContext {
  readonly rounding: FieldRounding;
  readonly anchor?: TrainAnchor;
  /** All linear terms in the field itself, with the anchor. */
  readonly linear: InTime<OwnOperator>;
}

/** What stays the same through a run. */
export interface TrainContext {
  readonly system: TrainSystem;
  readonly fields: readonly TrainFieldContext[];
  /** From `fieldGroups`. */
  readonly groups: readonly (readonly number[])[];
  readonly cap: BondCap;
}

/** The relative errors that one field may take in a step. */
export interface FieldTolerances {
  readonly truncation: number;
  /** For a slope or a solve. */
  readonly inner: number;
  /** For the norm of an error estimate. */
  readonly estimate: number;
}

export interface TrainStepSetup extends TrainContext {
  readonly start: readonly Train[];
  readonly time: number;
  readonly size: number;
  readonly tolerances: readonly FieldTolerances[];
  readonly meter: WorkMeter;
}

/** In the units of the work meter, a rounding, a sweep of AMEn and a cross approximation for a train of this size. */
export function workOf({ cores }: Train): { rounding: number; sweep: number; cross: number } {
  const rounding = cores.reduce(
    (work, { left, size, right }) => work + 1e5 + 12 * left * size * right * (left + right + 8),
    0,
  );
  return { rounding, sweep: 2 * rounding, cross: 30 * rounding };
}
