// The times at which a problem's data switches: those that it states, or else those that a scan finds.
import { InputError } from '@rail/linalg';
import { describe, requireFinite } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { leavesOf } from './field-leaves.js';
import type { Field, LineFunction } from './field.js';
import type { Problem } from './problem.js';
import { scanSwitches } from './scan-switches.js';
import { ignoresTime } from './steadiness.js';

type Signal = (time: number) => number;

const PROBE_POINTS = 8;
const IRRATIONALS = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];

/** Two times this close, relative to their size, differ by rounding alone. */
export const TIME_ROUNDING = 64 * Number.EPSILON;

/** The middle of the box, and points scattered over its grid. */
function probesOf({ axes }: Problem): Triple<number>[] {
  return Array.from({ length: PROBE_POINTS }, (_, k) =>
    perMode((mode) => axes[mode].points[Math.floor(((0.5 + k * IRRATIONALS[mode]) % 1) * axes[mode].n)]),
  );
}

/** One signal for each function in a problem that may depend on time. */
function signalsOf(problem: Problem): Signal[] {
  const probes = probesOf(problem);
  // Unequal weights keep a symmetric function from cancelling.
  const probed =
    (f: (place: Triple<number>, time: number) => number): Signal =>
    (time) =>
      probes.reduce((sum, place, k) => sum + f(place, time) / (k + 1), 0);
  const ofLine = (line: number | LineFunction | undefined, mode: number): Signal[] =>
    typeof line === 'function' && !ignoresTime(line, 1)
      ? [probed((place, time) => line(place[mode], time))]
      : [];
  const ofField = (field: Field | undefined): Signal[] =>
    leavesOf(field ?? 0, 'A field').flatMap(({ amplitudes, shape }) => {
      const signals = amplitudes.filter((amplitude) => typeof amplitude === 'function');
      if (typeof shape === 'function' && !ignoresTime(shape, 3))
        signals.push(probed((place, time) => shape(...place, time)));
      if ('lines' in shape)
        signals.push(...MODES.flatMap((mode) => ofLine(shape.lines[MODE_NAMES[mode]], mode)));
      return signals;
    });
  const {
    source,
    velocity = [],
    reactionRate,
    capacity,
    reaction,
    diffusion,
    boundary = {},
    terms = [],
  } = problem;
  const walls = Object.values(boundary).flatMap((wall) => [wall?.lower, wall?.upper]);
  const signals = [
    source,
    ...velocity,
    reactionRate,
    capacity,
    ...walls,
    ...terms.map((term) => term.coefficient),
  ].flatMap(ofField);
  if (Array.isArray(diffusion)) signals.push(...diffusion.flatMap(ofLine));
  if (reaction && !ignoresTime(reaction, 4))
    signals.push(probed((place, time) => reaction(IRRATIONALS[0] / 4, ...place, time)));
  for (const { apply, operands = [] } of terms) {
    const values = new Float64Array(operands.length).fill(IRRATIONALS[0] / 4);
    if (apply && apply.length > 4) signals.push(probed((place, time) => apply(values, ...place, time)));
  }
  return signals;
}

/** A function that refuses its input is reported by the step that needs it, with the place. */
export function scanned(signals: () => Signal[], start: number, end: number): number[] {
  try {
    return signals().flatMap((signal) => scanSwitches(signal, start, end));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Ascending. The times that a problem states hold for the fields that are coupled to it too. */
export function switchTimesOf(problem: Problem, start: number, end: number): number[] {
  const times = [problem, ...(problem.coupled ?? [])].flatMap((field) => {
    const { switchTimes } = field;
    if (switchTimes === undefined)
      return problem.switchTimes || start === end ? [] : scanned(() => signalsOf(field), start, end);
    if (!Array.isArray(switchTimes))
      throw new InputError(`switchTimes is ${describe(switchTimes)}; give an array of times.`);
    return switchTimes;
  });
  for (const time of times) requireFinite(time, 'A switch time');
  return times.sort((a, b) => a - b);
}

/** The times to land on. A switch that only rounding parts from a save time, or from an end, gives way to it. */
export function stopsOf(
  switchTimes: readonly number[],
  saveAt: readonly number[],
  start: number,
  end: number,
): number[] {
  const fixed = new Set([start, ...saveAt, end]);
  const times = [...fixed, ...switchTimes.filter((time) => time > start && time < end)].sort((a, b) => a - b);
  const stops: number[] = [];
  for (const time of times) {
    const last = stops[stops.length - 1];
    if (!(time - last <= TIME_ROUNDING * Math.abs(time))) stops.push(time);
    else if (fixed.has(time)) stops[stops.length - Number(!fixed.has(last) || last === time)] = time;
  }
  return stops;
}
