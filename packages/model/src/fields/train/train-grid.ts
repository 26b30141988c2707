import type { AxisName } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { missedInData } from '../../data/on-grid.js';
import type { Place } from '../../errors.js';
import { TUCKER_AXES } from '../../format.js';
import { nodesOf, TIME, type Expression } from '../../formula/expression.js';
import { tableNamed } from '../../formula/tables.js';
import type { Setup } from '../../model.js';
import { omittedAxis } from '../../sections/make-axis.js';
import type { Direction } from '../../survey/cuts.js';
import { namesIn } from '../algebra/arithmetic.js';
import { Box } from '../lower/box.js';
import { inInputs, inputName, namesOf, rangeOf } from './points.js';
import type { TrainSurvey } from './train-survey.js';

/** The grid that all fields share, on more than three axes. */
export class TrainGrid {
  readonly directions: readonly Direction[];

  constructor(
    readonly axes: ReadonlyMap<string, Axis>,
    readonly survey: TrainSurvey,
    readonly setup: Setup,
  ) {
    this.directions = [...axes].map(([name, axis]) => ({ name, axis }));
  }

  /** The axes whose coordinates some formulas have, in the file's order. */
  directionsOf(...expressions: Expression[]): Direction[] {
    const names = new Set(expressions.flatMap((each) => [...namesIn(each)]));
    return this.directions.filter(({ name }) => names.has(name));
  }

  /** Up to three of the axes, on which a formula is lowered as in a problem that has no others. */
  boxOn(names: readonly string[]): Box {
    const { layout, survey } = this.survey.frame(names);
    const axes = perMode((mode) => this.axes.get(names[mode]) ?? omittedAxis());
    return new Box(layout, axes, survey, this.setup);
  }

  /** The axes along which the grid's points miss features of the data that a formula calls. */
  missedInData(formula: Expression): string[] {
    return nodesOf(formula).flatMap((node) => {
      const names = node.kind === 'call' && tableNamed(node.name) ? namesOf(this.directionsOf(node)) : [];
      if (names.length === 0 || names.length > TUCKER_AXES) return [];
      const { layout, survey } = this.survey.frame(names);
      return missedInData(layout.renamed(node), survey.axes).map(
        (name) => names[MODE_NAMES.indexOf(name as AxisName)],
      );
    });
  }

  /** Notes the times at which a formula on any of the axes jumps, bends or has a short pulse. */
  noteTimes(formula: Expression, place: Place): void {
    if (!(formula.uses & TIME)) return;
    const directions = this.directionsOf(formula);
    const ranges = Object.fromEntries(directions.map((each, k) => [inputName(k), rangeOf(each)]));
    this.survey.frame([]).survey.noteTimes(inInputs(formula, namesOf(directions)), place, ranges);
  }
}
