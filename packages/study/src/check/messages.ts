import { ruleOf } from '../simulation/settings.js';
import type { Simulation } from '../simulation/simulation.js';
import { formatNumber, gridText as sizesText } from '../text/numbers.js';
import { mendedRule, mendedTolerance, TIGHTER, type Causes } from './causes.js';
import { sizeOf, type Gap } from './gap.js';
import { finerGrid, scaledGrid, type Grid } from './grids.js';
import { freeAxes } from './retuning.js';
import { goalOf } from './signal.js';
import type { Trials } from './trials.js';

/** A rate of convergence is not trusted beyond this factor on n. */
const MOST_FORESEEN = 16;
/** A cause is named if it is at least this part of the largest. */
const NOTABLE_PART = 1 / 3;

/** How large the error is. `bound` is such as "about". */
export function sizeText({ settings }: Simulation, error: Gap, bound: string): string {
  const { field, worstOutput } = error;
  const size = formatNumber(sizeOf(error), 2);
  const isOutput = worstOutput && field <= 10 * goalOf(settings) && worstOutput.relative > field;
  const text = isOutput
    ? `The relative error of the output ${worstOutput.name} is ${bound} ${size}`
    : `The relative error is ${bound} ${formatNumber(field, 2)}`;
  return 'rtol' in settings.step ? `${text}, and rtol is ${formatNumber(settings.step.rtol)}.` : `${text}.`;
}

function namesText({ axisNames }: Simulation, modes: readonly number[]): string {
  if (modes.length <= 3) return modes.map((mode) => axisNames[mode]).join(' and ');
  return modes.length === axisNames.length ? 'any axis' : modes.map((mode) => axisNames[mode]).join(', ');
}

/** Without the axes that a problem on fewer than three omits. */
function writtenGrid({ settings: { n } }: Simulation, grid: Grid): string {
  return sizesText(grid.filter((_, mode) => n.length > 3 || n[mode] > 1));
}

function gridText(main: Simulation, { refinement }: Causes): string {
  const { n, autoN } = main.settings;
  const names = namesText(
    main,
    [...n.keys()].filter((mode) => refinement[mode] > 1),
  );
  const needed = scaledGrid(
    n,
    refinement.map((factor) => Math.min(MOST_FORESEEN, factor)),
  );
  const written = (grid: Grid): string => writtenGrid(main, grid);
  const size =
    Math.max(...refinement) > MOST_FORESEEN ? `${written(needed)} or more` : `about ${written(needed)}`;
  const cause = `The grid does not resolve the solution along ${names}`;
  const free = freeAxes(main);
  if (!free.some((isFree, mode) => isFree && refinement[mode] > 1))
    return `${cause}. Raise n from ${written(n)} to ${size}${autoN ? '' : ', or set it to "auto"'}.`;
  return (
    `${cause}. rail stopped refining at n = ${written(n)}, since rtol would take ${size}, which is too costly to try unasked. ` +
    'Give that n or a larger rtol, or smooth any jump in the solution.'
  );
}

/** For a run that was compared with a coarser one alone. */
export function roughGridText(main: Simulation, modes: readonly number[]): string {
  const { n } = main.settings;
  const finer = finerGrid(main).map((size, mode) => (modes.includes(mode) ? size : n[mode]));
  const names = namesText(main, modes);
  const written = writtenGrid(main, finer);
  return `That is judged by a coarser run, since a finer one would take long. The grid barely resolves the solution along ${names}; try n = ${written}.`;
}

function stepsText(main: Simulation, { steps }: Causes): string {
  const [rule, value] = ruleOf({ step: mendedRule(main, steps) });
  const remedy = `${rule} = ${formatNumber(value)}`;
  if (rule !== 'rtol') return `The steps are too long. Give ${remedy}, or choose them by rtol.`;
  return `The errors of the steps and truncations add up or grow, and rail could not mend that at a fair cost. Try ${remedy}.`;
}

function truncationText(trials: Trials, main: Simulation, { truncation }: Causes): string {
  const tolerance = mendedTolerance(main, truncation, trials.tuningFor(main.settings.n, TIGHTER));
  const orOmit = 'rtol' in main.settings.step ? ', or leave it out' : '';
  return `The truncation drops too much. Lower its tolerance to ${formatNumber(tolerance)}${orOmit}.`;
}

/** The settings that cause an error, and the values that would mend it. */
export function causesText(trials: Trials, main: Simulation, causes: Causes): string {
  const least = NOTABLE_PART * Math.max(causes.grid, causes.steps, causes.truncation);
  const isNotable = (error: number): boolean => error >= least && error > goalOf(main.settings) / 2;
  return [
    ...(isNotable(causes.grid) ? [gridText(main, causes)] : []),
    ...(isNotable(causes.truncation) ? [truncationText(trials, main, causes)] : []),
    ...(isNotable(causes.steps) ? [stepsText(main, causes)] : []),
  ].join(' ');
}
