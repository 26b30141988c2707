import type { Field } from '@rail/integrator';
import type { Axis, Wall } from '@rail/spectral';
import type { Triple } from '@rail/tensor';
import { perMode, replaceMode } from '@rail/tensor/internal';
import { located, type Place } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import type { Setup } from '../../model.js';
import { makeAxis, omittedAxis } from '../../sections/make-axis.js';
import type { Region } from '../../split/pieces.js';
import { splitFormula } from '../../split/split-formula.js';
import type { Survey, Use } from '../../survey/survey.js';
import type { SystemAxis } from '../read/read-system.js';
import type { GeneralTerm, SortedField } from '../sort/sorted.js';
import { edgesAtDeltas, splitWithDeltas } from './deltas.js';
import type { Layout } from './layout.js';

/** An axis that all fields share. Its walls are those of no field. */
export function sharedAxis(
  axis: SystemAxis | undefined,
  n: number,
  setup: Setup,
  breaks: readonly number[],
): Axis {
  return axis ? makeAxis({ ...axis, ...axis.range(setup.values) }, n, setup.nPlace, breaks) : omittedAxis();
}

/** The grid that all fields share, on which formulas become the solver's data. */
export class Box {
  constructor(
    readonly layout: Layout,
    readonly axes: Triple<Axis>,
    readonly survey: Survey,
    readonly setup: Setup,
  ) {}

  /** A field's axes, with its own walls, and a single point along each that it does not lie on. */
  axesOf({ axes, walls }: SortedField): Triple<Axis> {
    return perMode((mode) => {
      const name = this.layout.names[mode];
      if (!name || !axes.includes(name)) return omittedAxis();
      const ends = walls.get(name)?.map(({ wall }) => wall) as [Wall, Wall] | undefined;
      return (ends && this.axes[mode].withWalls?.(ends)) ?? this.axes[mode];
    });
  }

  /** The whole grid, or one wall of it. */
  region(wall?: GeneralTerm['wall']): Region {
    const { start, end } = this.setup;
    const region = { points: perMode((mode) => this.axes[mode].points), start, end, survey: this.survey };
    if (!wall) return region;
    const mode = this.layout.modeOf(wall.axis);
    const position = wall.side === 'lower' ? this.axes[mode].from : this.axes[mode].to;
    return { ...region, points: replaceMode(region.points, mode, Float64Array.of(position)) };
  }

  /** A formula in the user's coordinates and t, as the solver takes it. With a `use` it is surveyed. */
  field(expression: Expression, place: Place, use?: Use, wall?: GeneralTerm['wall']): Field {
    const { layout } = this;
    const split = (plain: Expression): Field =>
      layout.guardedField(
        layout.withUserNames('u', () => splitFormula(plain, this.region(wall), place, use)),
      );
    return located(place, () => {
      const formula = layout.renamed(expression);
      // A delta at the start is soon smooth.
      if (use && use !== 'initial')
        for (const { mode, places } of edgesAtDeltas(formula, this.axes))
          this.survey.noteEdges(use, mode, places);
      return splitWithDeltas(formula, this.axes, split);
    });
  }
}
