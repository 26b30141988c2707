// One field's equation, on arrays that hold all its values.
import { unknownPoints } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Equation } from '../../operator/equation.js';
import { termsOf, type Coupling, type Product } from '../../operator/kronecker.js';
import type { TermGroup } from '../../operator/term-group.js';
import type { Grid } from '../../space/grid.js';
import { asTerm, total } from '../../space/term.js';
import { ROUNDING_TOLERANCE } from '../../tolerances.js';
import type { FieldContext } from '../field-step.js';
import { copyAcross, addScaled, Scratch, sizeOf, type Interior } from './arrays.js';
import { addTerms, uncompressed } from './conversion.js';
import { GridDiffusion } from './grid-diffusion.js';
import { GridOperator } from './grid-operator.js';
import { GridTerm, pointsOf, type Wholes } from './grid-term.js';
import { LOOP, passWork } from './grid-work.js';

export function addProducts(sum: Float64Array, products: readonly Product[]): void {
  const terms = products.flatMap(({ operator, tensor }) => termsOf({ linear: operator, others: [] }, tensor));
  addTerms(sum, terms.length > 1 ? [asTerm(total(terms))] : terms);
}

/** Its methods work at the time that `at` was last given. They add to an array of the unknowns. */
export class GridEquation {
  readonly equation: Equation;
  /** Of all points. */
  readonly points: Triple<number>;
  readonly unknowns: Interior;
  readonly diffusion: GridDiffusion;
  /** The linear terms other than the diffusion, on all points. */
  couplings: readonly Coupling[] = [];
  terms: readonly GridTerm[] = [];
  /** The nonlinear groups that can be evaluated only in Tucker form. They act on a wall. */
  readonly otherGroups: readonly TermGroup[];
  /** For each field, the couplings to it. */
  private readonly operators: readonly GridOperator[];
  private readonly onPoints = { whole: new Scratch(), rate: new Scratch() };
  private time = NaN;
  /** What depends on no field, once it has been needed. */
  private data: { walls?: Float64Array; forcing?: Float64Array | null; inflow?: Float64Array | null } = {};
  private diffusionNames = '';

  /** `grids` are those of all fields. */
  constructor(
    readonly context: FieldContext,
    private readonly grids: readonly Grid[],
    private readonly scratch: Scratch,
  ) {
    const { grid, groups } = (this.equation = context.equation);
    const ranges = grid.axes.map(unknownPoints);
    this.points = pointsOf(grid);
    this.unknowns = {
      shape: perMode((mode) => ranges[mode].count),
      first: perMode((mode) => ranges[mode].first),
    };
    this.diffusion = new GridDiffusion(grid.axes, this.unknowns.shape, scratch);
    this.operators = grids.map((each) => new GridOperator(each.axes, pointsOf(each), scratch));
    this.otherGroups = groups.filter((group) => group.isNonlinear && !group.pointwise);
  }

  get length(): number {
    return sizeOf(this.unknowns.shape);
  }

  /** Of the terms other than the diffusion, without the calls of their functions. */
  get mapWork(): number {
    return [...this.operators.map(({ work }) => work), ...this.terms.map(({ mapWork }) => mapWork)].reduce(
      (sum, work) => sum + work,
      this.equation.grid.hasDirichletWalls ? passWork(this.points, 4 * LOOP) : 0,
    );
  }

  get functionWork(): number {
    return this.terms.reduce((sum, { functionWork }) => sum + functionWork, 0);
  }

  at(time: number): this {
    if (time === this.time) return this;
    const { equation, grids, scratch } = this;
    const { groups, grid, isDriven } = equation;
    // Data may throw, and must then leave nothing that is taken for this time's.
    this.time = NaN;
    const factors = equation.diffusion(time);
    const names = factors.map(({ name }) => name).join();
    if (isDriven || names !== this.diffusionNames) this.data = {};
    this.diffusionNames = names;
    this.diffusion.set(factors);
    this.couplings = groups.flatMap((group) => group.linear(time));
    this.operators.forEach((operator, from) =>
      operator.set(this.couplings.flatMap((each) => (each.from === from ? each.operator : []))),
    );
    this.terms = groups
      .flatMap((group) => group.pointwise?.(time) ?? [])
      .map((term, index) => (this.terms[index] ?? new GridTerm(term, grids, grid, scratch)).set(term));
    this.time = time;
    return this;
  }

  /** The values at all points, with those of the Dirichlet walls or with zeros there. Valid until the next call. */
  whole(u: Float64Array, walls: 'data' | 'zero'): Float64Array {
    if (!this.equation.grid.hasDirichletWalls) return u;
    const data = this.onPoints.whole.take(sizeOf(this.points));
    if (walls === 'zero') data.fill(0);
    else {
      if (!this.data.walls) {
        const values = new Float64Array(data.length);
        addTerms(values, this.equation.wallValues(this.time));
        this.data.walls = values;
      }
      data.set(this.data.walls);
    }
    copyAcross({ shape: this.points, data }, this.unknowns, u, 'outwards');
    return data;
  }

  /** The sources, and what the walls' data adds to the diffusion. */
  addForcing(sum: Float64Array, weight: number): void {
    if (this.data.forcing === undefined)
      this.data.forcing = valuesOfProducts(this.length, this.equation.forcing(this.time));
    if (this.data.forcing) addScaled(sum, weight, this.data.forcing);
  }

  /** What a split step takes explicitly. */
  addExplicit(sum: Float64Array, wholes: Wholes): void {
    const { time, data, equation, context } = this;
    this.addFromPoints(sum, (rate) => {
      this.addLinear(rate, wholes);
      for (const term of this.terms) term.addTo(rate, wholes, time);
      if (data.inflow === undefined) {
        const products = equation.groups.flatMap((group) => group.inflow?.(time) ?? []);
        data.inflow = valuesOfProducts(rate.length, products);
      }
      if (data.inflow) addScaled(rate, 1, data.inflow);
      const accuracy = { budget: 0, tolerance: 100 * ROUNDING_TOLERANCE, cap: context.rankCap };
      for (const group of this.otherGroups)
        addProducts(rate, group.nonlinear(this.inTuckerForm(wholes), time, accuracy));
    });
  }

  /** Adds the couplings' part to a rate at all points. */
  addLinear(rate: Float64Array, wholes: Wholes): void {
    this.operators.forEach((operator, from) => operator.addTo(rate, wholes[from]));
  }

  /** `add` is given an array of all points. */
  addFromPoints(sum: Float64Array, add: (rate: Float64Array) => void): void {
    if (!this.equation.grid.hasDirichletWalls) return add(sum);
    const data = this.onPoints.rate.take(sizeOf(this.points)).fill(0);
    add(data);
    const inside = this.scratch.take(sum.length);
    copyAcross({ shape: this.points, data }, this.unknowns, inside, 'inwards');
    addScaled(sum, 1, inside);
  }

  inTuckerForm(wholes: Wholes): TuckerParts[] {
    return wholes.map((data, row) => uncompressed({ shape: pointsOf(this.grids[row]), data }));
  }
}

function valuesOfProducts(length: number, products: readonly Product[]): Float64Array | null {
  if (products.length === 0) return null;
  const values = new Float64Array(length);
  addProducts(values, products);
  return values;
}
