import type { Levels } from './signal.js';

/** What is needed of one field, in any format, to tell the size of its signal. */
export interface MeasuredField<Tensor> extends Levels<Tensor> {
  readonly evolves: boolean;
  readonly isDriven: boolean;
  /** first + weight·second */
  plus(first: Tensor, weight: number, second: Tensor): Tensor;
  /** capacity·du/dt for these values of all fields, to a few digits. */
  rate(fields: readonly Tensor[], time: number): Tensor;
  timesCapacity(u: Tensor, time: number): Tensor;
  /** How fast the field's linear terms act on noise. */
  typicalRate(time: number): number;
}
