import type { Field, LineFunction, Problem } from '@rail/integrator';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { ModelError } from '../../errors.js';
import { TIME, valueOf, type Expression } from '../../formula/expression.js';
import { fluxesOf, reactionOf, requireFiniteAtStart, type Samples } from '../../sections/nonlinear.js';
import { guardedLine, lineOf } from '../../split/pieces.js';
import { scatteredProbes } from '../../split/probes.js';
import { isZero, sum, times, valueAt, ZERO } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import type { Space } from '../algebra/space.js';
import { whereText } from '../sort/rates.js';
import { SIDES, type SortedField, type Transport } from '../sort/sorted.js';
import type { Box } from './box.js';
import { misplacedDelta } from './deltas.js';
import { lowerTerm } from './lower-term.js';

/** A diffusion that is this far below zero, relative to its largest value, is zero but for rounding. */
const ROUNDING = 1e-14;

export function lowerDiffusion(
  box: Box,
  expression: Expression,
  axis: string,
  { name, place }: SortedField,
): number | LineFunction {
  const { layout, setup, survey } = box;
  if (hasDelta(expression)) throw misplacedDelta();
  const renamed = layout.renamed(expression);
  const line = layout.guarded('u', guardedLine(lineOf(renamed), renamed.uses, place));
  if (renamed.uses === 0) return line(0, 0);
  const { points } = box.axes[layout.modeOf(axis)];
  const largest = points.reduce((most, point) => Math.max(most, line(point, setup.start)), 0);
  const checked: LineFunction = (s, t) => {
    const value = line(s, t);
    if (value >= -ROUNDING * largest) return Math.max(value, 0);
    throw new ModelError(
      `The diffusion of ${name} along ${axis} is ${value}${whereText(expression, { [axis]: s, t })}, and backward diffusion has no stable solution; make it zero or more everywhere.`,
      place,
    );
  };
  for (const point of points) checked(point, setup.start);
  survey.noteTimes(renamed, place);
  const unmarked: LineFunction = renamed.uses & TIME ? checked : (s) => checked(s, setup.start);
  return survey.markLine(unmarked, renamed, { use: 'coefficient', place });
}

/** Where the initial formula has no value, as for a file or a delta, 1 stands in for it. */
function samplesAtStart(box: Box, initial: Expression | undefined): Samples {
  const renamed = initial && box.layout.renamed(initial);
  return scatteredProbes(box.region(), box.setup.start).map((probe) => {
    const [x, y, z] = probe;
    const u = renamed ? valueAt(renamed, { x, y, z }) : NaN;
    return { probe, u: Number.isNaN(u) ? 1 : u };
  });
}

function nonlinearKeys(
  box: Box,
  field: SortedField,
  fluxes: Triple<Expression>,
  initial: Expression | undefined,
): Pick<Problem, 'flux' | 'reaction'> {
  const { layout, survey } = box;
  const { name, place } = field;
  const inU = (expression: Expression): Expression => layout.renamed(expression, new Map([[name, 'u']]));
  if (hasDelta(field.reaction)) throw misplacedDelta();
  const samples = samplesAtStart(box, initial);
  const formula = inU(field.reaction);
  survey.noteTimes(formula, place);
  const [reaction, flux] = layout.withUserNames(name, () => {
    const renamed = perMode((mode) => inU(fluxes[mode]));
    for (const each of renamed) requireFiniteAtStart(each, samples, place);
    return [reactionOf(formula, samples, place), fluxesOf(renamed)] as const;
  });
  return {
    ...(reaction && {
      reaction: survey.markReaction(layout.guarded(name, reaction), formula, place, box.axes),
    }),
    ...(!fluxes.every(isZero) && { flux }),
  };
}

/**
 * In k·g − k·u with a jump in k, both terms must see the same k, or u = g would not be at rest. Elements that meet
 * at the jump ensure that. On other grids a source is projected otherwise than a coefficient, so they become one.
 */
export function withExchangeWhole(box: Box, space: Space, field: SortedField): SortedField {
  const { source, reactionRate, reaction } = field;
  const { layout, survey } = box;
  if (isZero(source) || hasDelta(source) || hasDelta(reactionRate)) return field;
  const isSplit = (axis: string): boolean => !!box.axes[layout.modeOf(axis)].breaks?.length;
  if (space.axesOf(reactionRate).every(isSplit)) return field;
  if (!survey.shareFeature(layout.renamed(reactionRate), layout.renamed(source))) return field;
  const whole = sum([source, times(reactionRate, space.value(field.name)), reaction]);
  return { ...field, source: ZERO, reactionRate: ZERO, reaction: whole };
}

/**
 * One field's equation and walls as a `Problem`.
 *
 * @param initial - Its initial formula, at which nonlinear terms are checked to be finite.
 */
export function lowerField(
  box: Box,
  space: Space,
  field: SortedField,
  initial: Expression | undefined,
): Omit<Problem, 'initial'> {
  const { layout } = box;
  const { name, place, capacity, source, reactionRate, terms } = field;
  const coefficient = (expression: Expression): Field => box.field(expression, place, 'coefficient');
  const along = (key: keyof Transport): Triple<Expression> =>
    perMode((mode) => field.transport.get(layout.names[mode] ?? '')?.[key] ?? ZERO);
  const [diffusion, velocity] = [along('diffusion'), along('velocity')];
  const boundary = [...field.walls].map(([axis, ends]) => {
    const sides = SIDES.map((side, k) => [
      side,
      box.field(ends[k].data, ends[k].place, 'data', { axis, side }),
    ]);
    return [layout.solverName(axis), Object.fromEntries(sides)];
  });
  return {
    name,
    axes: box.axesOf(field),
    boundary: Object.fromEntries(boundary),
    ...(valueOf(capacity) !== 1 && { capacity: coefficient(capacity) }),
    ...(!diffusion.every(isZero) && {
      diffusion: perMode((mode) => lowerDiffusion(box, diffusion[mode], layout.names[mode] ?? '', field)),
    }),
    ...(!velocity.every(isZero) && { velocity: perMode((mode) => coefficient(velocity[mode])) }),
    ...(!isZero(source) && { source: box.field(source, place, 'data') }),
    ...(!isZero(reactionRate) && { reactionRate: coefficient(reactionRate) }),
    ...nonlinearKeys(box, field, along('flux'), initial),
    ...(terms.length > 0 && { terms: terms.map((term) => lowerTerm(box, space, term, place)) }),
  };
}
