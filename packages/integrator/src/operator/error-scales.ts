import type { Settings } from '../problem/settings.js';
import type { ErrorScales } from '../seams/error-scales.js';
import type { RankCap } from '../space/rank-cap.js';
import { normOf } from '../space/term.js';
import { COMING_SIGNAL_PART } from '../tolerances.js';
import type { EquationSystem, Fields } from './equation-system.js';
import { ExpectedChange } from './expected-change.js';
import { Outlook } from './outlook.js';
import { evolvingSignal, isUniform, steadySignal, WHOLE_NORM, type Signal } from './signal.js';
import { typicalRate } from './typical-rate.js';

/** In units of the equation's typical time, a span after which all has settled. */
const SETTLING_TIME = 1e6;

/** The signal of each field of a run, and what its steps' errors are measured against. */
export function errorScalesOf(
  system: EquationSystem,
  settings: Settings,
  initial: Fields,
  rankCaps: readonly RankCap[],
): { signals: Signal[]; scales: ErrorScales<Fields> } {
  const { equations } = system;
  const { rtol, start, duration } = settings;
  const change = new ExpectedChange(system, initial, rankCaps);
  const outlook = new Outlook(
    change,
    settings,
    equations.some(({ isDriven }) => isDriven),
  );
  const isBlank = equations.map(({ grid, evolves }, row) => evolves && isUniform(grid, initial[row]));
  const isZero = initial.map((u, row) => isBlank[row] && normOf(u) === 0);

  function expectedAtStart(row: number): number {
    if (!isBlank[row] || isZero[row]) return 0;
    if (duration > 0) return outlook.from(start)[row] ?? 0;
    return change.damped({ time: start, length: SETTLING_TIME / (typicalRate(system, row, start) || 1) })[
      row
    ];
  }

  const signals = equations.map(({ grid, evolves }, row) => {
    // A single point has no background to tell its signal from.
    if (!rtol || settings.tolerance !== undefined || grid.axes.every(({ n }) => n === 1)) return WHOLE_NORM;
    return evolves && duration > 0
      ? evolvingSignal(grid, initial[row], rtol, expectedAtStart(row))
      : steadySignal(grid, rtol, expectedAtStart(row));
  });
  const scales: ErrorScales<Fields> = {
    startsBlank: isBlank,
    sizes: (fields) => fields.map((u, row) => signals[row].partOf(u) * normOf(u)),
    coming(time) {
      const changes = isZero.includes(true) ? outlook.from(time) : [];
      return isZero.map((zero, row) => (zero ? COMING_SIGNAL_PART * (changes[row] ?? 0) : 0));
    },
  };
  return { signals, scales };
}
