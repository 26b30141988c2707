// A problem is built twice if its formulas have breaks: once to find them, and then on axes that have them.
import type { Problem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import type { Built, Setup } from '../model.js';
import { Survey, type Use } from './survey.js';

/** How a file's axes and terms are made for one setup. */
export interface Builder {
  axisOf(mode: Mode, breaks: readonly number[]): Axis;
  /** Whether breaks would move the axis's points. */
  splits(mode: Mode): boolean;
  /** Whether gridded data ties the problem to the points of axes without breaks. */
  readonly hasGriddedData: boolean;
  termsOn(axes: Triple<Axis>, survey: Survey): Omit<Problem, 'axes'>;
}

/** Under `rtol` or `cfl`, elements for data may shorten the explicit steps by this factor. */
const MOST_SLOWING = 4;

/** One axis, with what the survey found along it. */
export interface SurveyedAxis {
  readonly plain: Axis;
  readonly hasFlow: boolean;
  breaksFor(uses: readonly Use[]): number[];
  splitAt(breaks: readonly number[]): Axis;
}

/**
 * Thin elements shorten the steps of convection, so along a flow some breaks may have to go. Their formulas are
 * still projected. The breaks of the initial state would be left behind at once.
 */
export function affordableBreaks(axis: SurveyedAxis, { stepSize }: Setup): number[] {
  if (!axis.hasFlow) return axis.breaksFor(['initial', 'data', 'coefficient']);
  const least = axis.plain.spacing / (stepSize === undefined ? MOST_SLOWING : 1);
  const choices: Use[][] = [['coefficient', 'data'], ['coefficient']];
  const affordable = choices
    .map((uses) => axis.breaksFor(uses))
    .find((breaks) => breaks.length === 0 || axis.splitAt(breaks).spacing >= least);
  return affordable ?? (stepSize === undefined ? axis.breaksFor(['coefficient']) : []);
}

/** The problem with its switch times and warnings, and the breaks at which its axes are split, if any are. */
export function surveyedProblem(builder: Builder, setup: Setup): Built {
  const plain = perMode((mode) => builder.axisOf(mode, []));
  const survey = new Survey(plain, setup);
  const draft = builder.termsOn(plain, survey);
  const { switchTimes, warnings } = survey;
  const found = { switchTimes, ...(warnings.length > 0 && { warnings }) };
  const breaks = perMode((mode): readonly number[] => {
    if (!builder.splits(mode) || builder.hasGriddedData) return [];
    if (setup.breaks) return setup.breaks[mode];
    const axis: SurveyedAxis = {
      plain: plain[mode],
      hasFlow: !!draft.velocity?.[mode] || !!draft.flux?.[mode],
      breaksFor: (uses) => survey.breaks(mode, uses),
      splitAt: (places) => builder.axisOf(mode, places),
    };
    return affordableBreaks(axis, setup);
  });
  if (breaks.every((each) => each.length === 0)) return { problem: { axes: plain, ...draft, ...found } };
  const axes = perMode((mode) =>
    breaks[mode].length > 0 ? builder.axisOf(mode, breaks[mode]) : plain[mode],
  );
  return { problem: { axes, ...builder.termsOn(axes, survey), ...found }, breaks };
}
