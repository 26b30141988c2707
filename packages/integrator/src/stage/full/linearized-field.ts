// One field's rows of Newton's matrix M/γ − A − N′ on the full grid, and an approximate inverse of its own block.
import type { ArrayMap } from '@rail/linalg/internal';
import { perMode } from '@rail/tensor/internal';
import { alongAxis, type KroneckerOperator } from '../../operator/kronecker.js';
import { jacobianTolerance } from '../../tolerances.js';
import { Scratch } from './arrays.js';
import type { GridEquation } from './grid-equation.js';
import { GridOperator } from './grid-operator.js';
import type { Wholes } from './grid-term.js';
import { passWork, STENCIL } from './grid-work.js';
import { incompleteLu } from './incomplete-lu.js';
import { Stencil } from './stencil.js';

/** Diffusion that is this many times stiffer than all the rest gets its direct solve. */
const DOMINANT = 4;
/** Finding a stencil and its factors costs about this many solves with them. */
const SET_UP_SOLVES = 6;

const meanOf = (values: Float64Array): number => values.reduce((a, b) => a + b) / values.length;

/** The derivative of one field's terms, at one iterate. */
export class LinearizedField {
  /** For each nonlinear term, and each of its operands. */
  private readonly partials: readonly (readonly Float64Array[])[];
  /** The derivative of the other nonlinear groups, which hold only the field itself. */
  private readonly onWalls: KroneckerOperator;
  private readonly wallOperator?: GridOperator;
  /** Fills its second array from a residual. Missing for a field without a time derivative. */
  readonly precondition?: ArrayMap;
  /** Of setting this up, and of one use of `addChange` and `precondition`. */
  readonly work: { setUp: number; use: number };

  /** `inertia` is the diagonal of M/γ, where there is a time derivative. */
  constructor(
    private readonly field: GridEquation,
    private readonly row: number,
    wholes: Wholes,
    time: number,
    inertia?: Float64Array,
  ) {
    const { terms, otherGroups, points, context, equation, diffusion } = field;
    this.partials = terms.map((term) => term.partials(wholes, time));
    const accuracy = { tolerance: jacobianTolerance(1, false), negligibleRate: 0, cap: context.rankCap };
    this.onWalls = otherGroups
      .flatMap((group, index) =>
        group.jacobian(field.inTuckerForm(wholes), time, { ...accuracy, label: `Jacobian ${index}` }),
      )
      .flatMap(({ operator }) => operator);
    if (this.onWalls.length > 0)
      this.wallOperator = new GridOperator(equation.grid.axes, points, new Scratch()).set(this.onWalls);
    this.work = {
      setUp: terms.reduce((sum, each) => sum + 2 * each.term.operands.length * each.functionWork, 0),
      use: field.mapWork + diffusion.applyWork,
    };
    if (inertia) this.precondition = this.preconditioner(inertia, time);
  }

  /** sum += the change of the field's rate, for these changes of its unknowns and of all fields. */
  addChange(sum: Float64Array, own: Float64Array, changes: Wholes): void {
    const { field } = this;
    field.diffusion.addTo(sum, own);
    field.addFromPoints(sum, (rate) => {
      field.addLinear(rate, changes);
      field.terms.forEach((term, index) => term.addChange(rate, this.partials[index], changes));
      this.wallOperator?.addTo(rate, changes[this.row]);
    });
  }

  private preconditioner(inertia: Float64Array, time: number): ArrayMap {
    const { field, row, work } = this;
    const { equation, points, unknowns, diffusion } = field;
    const { axes } = equation.grid;
    const stencil = new Stencil(axes);
    for (const { from, operator } of field.couplings) if (from === row) stencil.add(operator);
    stencil.add(this.onWalls);
    field.terms.forEach(({ term: { outer, operands } }, index) =>
      operands.forEach(({ from, operator }, operand) => {
        if (from === row) stencil.add(outer, this.partials[index][operand], operator);
      }),
    );
    work.setUp += passWork(points, SET_UP_SOLVES * STENCIL);
    work.use += passWork(points, STENCIL);

    const factors = equation.diffusion(time);
    const stiffness = perMode((mode) => {
      const { from, to, n } = axes[mode];
      const values = factors[mode].form?.values;
      return values && n > 1 ? 2 * meanOf(values) * (n / (to - from)) ** 2 : 0;
    }).reduce((a, b) => a + b);
    const shift = meanOf(inertia);
    const rest = stiffness > DOMINANT * shift && diffusion.solveWork < Infinity && stencil.matrix();
    if (rest && stiffness > DOMINANT * (shift + meanOf(rest.diagonal))) {
      const solveRest = incompleteLu(rest, points, unknowns, inertia);
      work.use += diffusion.solveWork;
      return (from, to) => {
        solveRest(from, to);
        diffusion.solve(1, 1 / shift, to);
      };
    }
    stencil.add(factors.map((factor, mode) => alongAxis(mode, factor)));
    return incompleteLu(stencil.matrix(), points, unknowns, inertia);
  }
}
