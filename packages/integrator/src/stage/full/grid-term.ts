// A nonlinear term, evaluated at every one of its nodes.
import { euclideanNorm, multiplyEntries } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import { reciprocals } from '../../operator/general/nodes.js';
import { quotient } from '../../operator/general/partial-derivative.js';
import { IDENTITY, type PointwiseTerm } from '../../operator/pointwise-term.js';
import { notFinite, type PointwiseFunction } from '../../operator/pointwise.js';
import type { Grid } from '../../space/grid.js';
import { Scratch, sizeOf, tabulate } from './arrays.js';
import { GridOperator } from './grid-operator.js';
import { FUNCTION, LOOP, passWork } from './grid-work.js';

/** For each field, its weighted values at all points. */
export type Wholes = readonly Float64Array[];

export const pointsOf = ({ axes }: Grid): Triple<number> => perMode((mode) => axes[mode].n);

export class GridTerm {
  private readonly shape: Triple<number>;
  private readonly outer: GridOperator;
  private readonly operands: readonly { readonly map: GridOperator; readonly values: Scratch }[];
  private readonly result = new Scratch();
  private inverseRoots?: Float64Array;

  /** `grids` are those of all fields, and `own` is that of the field whose rate the term adds to. */
  constructor(
    public term: PointwiseTerm,
    grids: readonly Grid[],
    own: Grid,
    scratch: Scratch,
  ) {
    this.shape = perMode((mode) => term.points[mode].length);
    this.outer = new GridOperator(own.axes, this.shape, scratch);
    this.operands = term.operands.map(({ from }) => ({
      map: new GridOperator(grids[from].axes, pointsOf(grids[from]), scratch),
      values: new Scratch(),
    }));
  }

  /** Of the function at all nodes. */
  get functionWork(): number {
    return passWork(this.shape, this.term.isSquare ? 2 * LOOP : FUNCTION);
  }

  /** Of the linear maps around it. */
  get mapWork(): number {
    return this.operands.reduce((sum, { map }) => sum + map.work, this.outer.work);
  }

  /** Takes the same term at another time. */
  set(term: PointwiseTerm): this {
    this.term = term;
    this.outer.set(term.outer);
    this.operands.forEach(({ map }, index) => map.set(term.operands[index].operator));
    return this;
  }

  addTo(sum: Float64Array, wholes: Wholes, time: number): void {
    const samples = this.operands.map((_, index) => this.operandOf(index, wholes));
    const result = this.result.take(sizeOf(this.shape));
    if (this.term.isSquare) this.square(samples[0], result);
    else this.evaluate(this.term.f, samples, time, result, true);
    this.outer.addTo(sum, result);
  }

  /** For each operand, the point values of the function's derivative by it. */
  partials(wholes: Wholes, time: number): Float64Array[] {
    const samples = this.operands.map((_, index) => this.operandOf(index, wholes));
    const rootOfVolume = this.term.roots.reduce((product, roots) => product * euclideanNorm(roots), 1);
    return samples.map((sample, index) => {
      const size = euclideanNorm(sample) / rootOfVolume;
      const partial = new Float64Array(sample.length);
      this.evaluate(quotient(this.term.f, index, size > 1e-100 ? size : 1), samples, time, partial, false);
      return partial;
    });
  }

  /** sum += the change of the term, to first order, for these changes of the fields. */
  addChange(sum: Float64Array, partials: readonly Float64Array[], changes: Wholes): void {
    const result = this.result.take(sizeOf(this.shape)).fill(0);
    partials.forEach((partial, index) =>
      multiplyEntries(result, partial, this.operandOf(index, changes), true),
    );
    this.outer.addTo(sum, result);
  }

  private operandOf(index: number, wholes: Wholes): Float64Array {
    const { from, operator } = this.term.operands[index];
    if (operator === IDENTITY) return wholes[from];
    const { map, values } = this.operands[index];
    const sum = values.take(sizeOf(this.shape)).fill(0);
    map.addTo(sum, wholes[from]);
    return sum;
  }

  private square(sample: Float64Array, result: Float64Array): void {
    this.inverseRoots ??= tabulate(this.shape, [{ weight: 1, lines: this.term.roots.map(reciprocals) }]);
    multiplyEntries(result, sample, this.inverseRoots);
    multiplyEntries(result, result, sample);
  }

  private evaluate(
    f: PointwiseFunction,
    samples: Wholes,
    time: number,
    result: Float64Array,
    isWeighted: boolean,
  ): void {
    const [x, y, z] = this.term.points;
    const [rootX, rootY, rootZ] = this.term.roots;
    const values = new Float64Array(samples.length);
    for (let k = 0, at = 0; k < z.length; k++) {
      for (let j = 0; j < y.length; j++) {
        const ofLine = rootY[j] * rootZ[k];
        for (let i = 0; i < x.length; i++, at++) {
          const root = rootX[i] * ofLine;
          for (let o = 0; o < samples.length; o++) values[o] = samples[o][at] / root;
          const value = f(values, x[i], y[j], z[k], time);
          if (!Number.isFinite(value)) throw notFinite(this.term, values, [x[i], y[j], z[k]], value);
          result[at] = isWeighted ? value * root : value;
        }
      }
    }
  }
}
