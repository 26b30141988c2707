// Chooses the pictures of a field that show the most of it.
import { isOnTrain } from '../solution/any-solution.js';
import { cutOf, rangeOf, type Cut } from './cuts.js';
import { centreOf, freeAxes, type FieldOnAxes, type Place } from './sample-field.js';

/** A cut, with what it takes to lay the same one through another solution. */
export interface PlacedCut extends Cut {
  readonly kept: readonly number[];
  readonly through: Place;
}

/** A later choice must show this many times more than an earlier one. */
const CLEARLY_MORE = 1.1;
/** A plane whose values span less than this part of the best plane's is blank. */
const BLANK = 0.01;

function spanOf(cut: Cut): number {
  const [least, greatest] = rangeOf([cut]);
  return greatest - least;
}

function firstOfBest<T>(choices: readonly T[], merit: (choice: T) => number): T {
  const merits = choices.map(merit);
  return choices[merits.findIndex((each) => !(CLEARLY_MORE * each < Math.max(...merits)))];
}

/** The root mean square of a cut about its mean. A plane along a plume has more of it than one across. */
function contrastOf({ values }: Cut): number {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

const placed = (field: FieldOnAxes, kept: readonly number[], through: Place): PlacedCut => ({
  ...cutOf(field, kept, through),
  kept,
  through,
});

/** Pairs of axes that between them hold all of a field's. A train has coupled axes side by side. */
export function axisPairs(field: FieldOnAxes): number[][] {
  const free = freeAxes(field);
  if (free.length <= 3) return free.flatMap((a) => free.filter((b) => b > a).map((b) => [a, b]));
  const order = isOnTrain(field.solution) ? field.solution.order : free;
  const chain = order.filter((index) => free.includes(index));
  return Array.from({ length: Math.ceil(chain.length / 2) }, (_, k) => {
    const first = Math.min(2 * k, chain.length - 2);
    return chain.slice(first, first + 2).sort((a, b) => a - b);
  });
}

/**
 * The line or plane of a field on one axis or two. For more axes, the planes of `pairs` through one of `places`
 * or through the centre, whichever shows the widest range. Of three planes, the one with most to see comes first.
 */
export function tellingCuts(
  field: FieldOnAxes,
  places: readonly Place[],
  pairs: readonly number[][] = axisPairs(field),
): PlacedCut[] {
  const [free, centre] = [freeAxes(field), centreOf(field)];
  if (free.length <= 2) return free.length > 0 ? [placed(field, free, centre)] : [];
  const best = firstOfBest(
    [...places, centre].map((place) => pairs.map((kept) => placed(field, kept, place))),
    (cuts) => cuts.reduce((sum, cut) => sum + spanOf(cut), 0),
  );
  if (free.length > 3) return best;
  // An extreme may lie on a wall that is held at one value.
  const widest = Math.max(...best.map(spanOf));
  const cuts = best.map((cut) => (spanOf(cut) < BLANK * widest ? placed(field, cut.kept, centre) : cut));
  const main = firstOfBest(cuts, contrastOf);
  return [main, ...cuts.filter((cut) => cut !== main)];
}
