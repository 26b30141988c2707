import type { LineFunction, ProductField } from '@rail/integrator';
import { located, type Place } from '../../errors.js';
import { TUCKER_AXES } from '../../format.js';
import { call, constant, type Expression } from '../../formula/expression.js';
import type { Use } from '../../survey/survey.js';
import { isZero, sum, times, withSymbol } from '../algebra/arithmetic.js';
import { hasDelta } from '../algebra/smoothness.js';
import { deltaLine, deltaProducts, edgesAtDeltas, misplacedDelta, spikeOf } from '../lower/deltas.js';
import type { GeneralTerm } from '../sort/sorted.js';
import { Factors, type TrainFactor } from './factors.js';
import { isResolvedSum, trainPieces } from './split-train.js';
import type { TrainGrid } from './train-grid.js';

/** Makes formulas into the data of a train, on one grid. */
export class TrainBox {
  private readonly factors: Factors;

  constructor(readonly grid: TrainGrid) {
    this.factors = new Factors(grid);
  }

  /** A formula in the user's coordinates and t, on the whole grid or on a wall. With a `use` it is surveyed. */
  field(expression: Expression, place: Place, use?: Use, wall?: GeneralTerm['wall']): ProductField[] {
    return located(place, () => {
      const formula = wall ? this.onWall(expression, wall) : expression;
      if (!hasDelta(formula)) return this.plainField(formula, place, use);
      const products = deltaProducts(formula).filter(({ rest }) => !isZero(rest));
      const plain = sum(products.filter(({ deltas }) => deltas.length === 0).map(({ rest }) => rest));
      return [
        ...this.plainField(plain, place, use),
        ...products.flatMap(({ deltas, rest }) =>
          deltas.length > 0 ? this.spikes(deltas, rest, place, use) : [],
        ),
      ];
    });
  }

  /** Whether two formulas have a feature at the same place, which samples would miss and at which no axis is split. */
  shareFeature(first: Expression, second: Expression, place: Place): boolean {
    const { grid } = this;
    const isSplit = (name: string): boolean => !!grid.axes.get(name)?.breaks?.length;
    const [ofFirst, ofSecond] = [first, second].map((formula): TrainFactor[] => [
      ...new Set(trainPieces(formula, grid, this.factors, place).flatMap(({ factors }) => factors)),
    ]);
    return ofFirst.some((own) =>
      ofSecond.some((other) => {
        const names = [...new Set([...own.axes, ...other.axes])];
        const meet = names.length < own.axes.length + other.axes.length;
        if (!meet || names.length > TUCKER_AXES || own.axes.every(isSplit)) return false;
        const { layout, survey } = grid.survey.frame(names);
        return survey.shareFeature(layout.renamed(own.formula), layout.renamed(other.formula));
      }),
    );
  }

  private onWall(formula: Expression, { axis, side }: NonNullable<GeneralTerm['wall']>): Expression {
    const position = this.grid.axes.get(axis)?.[side === 'lower' ? 'from' : 'to'];
    return withSymbol(formula, axis, constant(position as number));
  }

  private plainField(formula: Expression, place: Place, use?: Use): ProductField[] {
    const pieces = trainPieces(formula, this.grid, this.factors, place);
    const isResolved = !!use && isResolvedSum(formula, pieces, this.grid);
    return pieces.map((piece) => piece.field(place, use, isResolved));
  }

  /** Deltas, by their arguments, times a formula that has none. */
  private spikes(deltas: readonly Expression[], rest: Expression, place: Place, use?: Use): ProductField[] {
    const lines = new Map<string, LineFunction>();
    let strength = rest;
    for (const argument of deltas) {
      const name = this.grid.directionsOf(argument)[0]?.name;
      const { layout, axes, survey } = this.grid.boxOn(name ? [name] : []);
      const spike = spikeOf(layout.renamed(argument), axes);
      if (lines.has(name)) throw misplacedDelta();
      lines.set(name, deltaLine(spike));
      strength = times(spike.mass, withSymbol(strength, name, spike.position));
      // A delta at the start is soon smooth.
      if (!use || use === 'initial' || deltas.length > 1) continue;
      for (const { mode, places } of edgesAtDeltas(call('delta', layout.renamed(argument)), axes))
        survey.noteEdges(use, mode, places);
    }
    return this.plainField(strength, place, use).map((product) => ({
      ...product,
      lines: { ...product.lines, ...Object.fromEntries(lines) },
    }));
  }
}
