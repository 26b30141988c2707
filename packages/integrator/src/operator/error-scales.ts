import type { Settings } from '../problem/settings.js';
import type { ErrorScales } from '../seams/error-scales.js';
import { COMING_SIGNAL_PART, leastSignalPart } from '../tolerances.js';
import { ExpectedChange } from './expected-change.js';
import type { MeasuredField } from './measured-field.js';
import { Outlook } from './outlook.js';
import { evolvingSignal, isUniform, steadySignal, WHOLE_NORM, type Signal } from './signal.js';

/** In units of the equation's typical time, a span after which all has settled. */
const SETTLING_TIME = 1e6;

/** The signal of each field of a run, and what its steps' errors are measured against. */
export function errorScalesOf<Tensor>(
  fields: readonly MeasuredField<Tensor>[],
  settings: Settings,
  initial: readonly Tensor[],
): { signals: Signal<Tensor>[]; scales: ErrorScales<readonly Tensor[]> } {
  const { rtol, start, duration } = settings;
  const change = new ExpectedChange(fields, initial);
  const outlook = new Outlook(
    change,
    settings,
    fields.some(({ isDriven }) => isDriven),
  );
  const isBlank = fields.map((field, row) => field.evolves && isUniform(field, initial[row]));
  const isZero = initial.map((u, row) => isBlank[row] && fields[row].norm(u) === 0);

  function expectedAtStart(row: number): number {
    if (!isBlank[row] || isZero[row]) return 0;
    if (duration > 0) return outlook.from(start)[row] ?? 0;
    return change.damped({ time: start, length: SETTLING_TIME / (fields[row].typicalRate(start) || 1) })[row];
  }

  const signals = fields.map((field, row) => {
    const { grid, evolves } = field;
    // A single point has no background to tell its signal from.
    if (!rtol || grid.axes.every(({ n }) => n === 1)) return WHOLE_NORM;
    return evolves && duration > 0
      ? evolvingSignal(field, initial[row], rtol, expectedAtStart(row))
      : steadySignal(field, rtol, expectedAtStart(row));
  });
  const leastPart = leastSignalPart(settings);
  const scales: ErrorScales<readonly Tensor[]> = {
    startsBlank: isBlank,
    sizes: (values) =>
      values.map((u, row) => Math.max(leastPart, signals[row].partOf(u)) * fields[row].norm(u)),
    coming(time) {
      const changes = isZero.includes(true) ? outlook.from(time) : [];
      return isZero.map((zero, row) => (zero ? COMING_SIGNAL_PART * (changes[row] ?? 0) : 0));
    },
  };
  return { signals, scales };
}
