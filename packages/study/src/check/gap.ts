// How far two runs of one problem are apart.
import type { Output } from '@rail/model';
import { descendants, treeOf } from '@rail/model/internal';
import { interpolantOf } from '../outputs/space/interpolation.js';
import { fieldPeak } from '../peak.js';
import type { Simulation } from '../simulation/simulation.js';
import { fieldsOf, type AnySolution } from '../solution/any-solution.js';
import { l2DistanceOn } from '../solution/distance.js';
import { signalSizes } from './signal.js';

/** A difference between runs, or the error that is estimated from it. */
export interface Gap {
  /** In L², relative to the signal. It is the largest over the fields. */
  readonly field: number;
  /** Absolute. Null where either run has no value. */
  readonly outputs: Readonly<Record<string, number | null>>;
  /** The output that differs most for its size. */
  readonly worstOutput?: { readonly name: string; readonly relative: number };
}

/** An output that moves by more than this part of itself may be zero in truth, as a moment of a symmetric field is. */
const NOISE_FROM = 0.3;

/** The L² distance. Along each axis the finer grid's quadrature is used, which is sound for both fields. */
export function l2Distance(a: AnySolution, b: AnySolution): number {
  const axes = a.axes.map((axis, mode) => (axis.n >= b.axes[mode].n ? axis : b.axes[mode]));
  return l2DistanceOn(axes, a, b, (axis, columns, points) => interpolantOf(axis, columns)(points));
}

/** The change of an output relative to its size. A probe in a tail is judged by the field's peak, as the field is. */
function relativeChange(
  output: Output,
  value: number,
  change: number,
  peaks: ReadonlyMap<string, number>,
): number {
  const root = treeOf(output);
  const fields = descendants([root]).filter((node) => node.kind === 'field');
  const hasSlope = fields.some(({ derivatives }) => derivatives.length > 0);
  // The fields of a system may differ in size by any factor.
  const names = fields.length > 0 ? fields.map(({ name }) => name) : [...peaks.keys()];
  const peak = Math.min(...names.map((name) => peaks.get(name) ?? 0));
  const isExtreme = root.kind === 'reduction' && ['maximum', 'minimum'].includes(root.reduction);
  const isValueOfField = !hasSlope && (root.kind === 'field' || isExtreme);
  if (change === 0 || (!isValueOfField && change > NOISE_FROM * Math.abs(value))) return 0;
  return change / Math.max(Math.abs(value), hasSlope ? 0 : peak, change);
}

/** The gap between two finished runs, times a factor. It is relative to the smaller of their signals. */
export function gapBetween(a: Simulation, b: Simulation, factor = 1): Gap {
  const [ofA, ofB] = [fieldsOf(a.step), fieldsOf(b.step)];
  const [sizesOfA, sizesOfB] = [signalSizes(a), signalSizes(b)];
  const distances = ofA.map(
    (field, k) =>
      l2Distance(field, ofB[k]) / (Math.min(sizesOfA[k], sizesOfB[k]) || sizesOfA[k] || sizesOfB[k] || 1),
  );
  const [valuesOfA, valuesOfB] = [a.outputs(), b.outputs()];
  const numbers = a.run.outputs.filter(({ axes }) => axes.length === 0);
  const peaks = new Map(
    numbers.length > 0 ? a.run.fieldNames.map((name, k) => [name, Math.abs(fieldPeak(ofA[k]).value)]) : [],
  );
  const samplingErrors = new Map([...b.samplingErrors(), ...a.samplingErrors()]);
  const outputs: [string, number | null][] = [];
  let worstOutput: Gap['worstOutput'];
  for (const output of numbers) {
    const { name } = output;
    const [value, other] = [valuesOfA[name], valuesOfB[name]];
    const change = value === null || other === null ? null : Math.abs(value - other);
    const sampling = (samplingErrors.get(name) ?? 0) * Math.abs(value ?? 0);
    outputs.push([name, change === null ? null : Math.max(factor * change, 2 * sampling)]);
    // The scatter of random points says nothing about the runs.
    if (samplingErrors.has(name)) continue;
    const relative = factor * relativeChange(output, value ?? 0, change ?? 0, peaks);
    if (relative > (worstOutput?.relative ?? 0)) worstOutput = { name, relative };
  }
  return { field: factor * Math.max(...distances), outputs: Object.fromEntries(outputs), worstOutput };
}

/** The larger of the field's relative gap and the worst output's. */
export const sizeOf = ({ field, worstOutput }: Gap): number => Math.max(field, worstOutput?.relative ?? 0);
