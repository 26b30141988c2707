// A field without a time derivative whose own terms are diffusion alone, such as the potential of a charge.
import { dot, euclideanNorm } from '@rail/linalg/internal';
import { typicalRate } from '../../operator/typical-rate.js';
import type { EquationSystem } from '../../operator/equation-system.js';
import { addScaled, tabulate } from './arrays.js';
import type { GridEquation } from './grid-equation.js';

/** A shift of this part of the equation's rates makes its diffusion regular, and hardly changes it. */
const SMALL_SHIFT = 1e-9;

export function isPotential({ couplings, terms, diffusion }: GridEquation, row: number): boolean {
  return (
    diffusion.isElliptic &&
    diffusion.solveWork < Infinity &&
    couplings.every(({ from, operator }) => from !== row || operator.length === 0) &&
    terms.every(({ term }) => term.operands.every(({ from }) => from !== row))
  );
}

/** Turns the rate that such a field's equation gives into the change that would solve it, for the other fields as they are. */
export class Potential {
  /** The constant of norm 1, where the equation leaves the mean open. The mean is then zero. */
  private readonly constant?: Float64Array;
  private readonly shift: number = 0;

  constructor(
    private readonly field: GridEquation,
    system: EquationSystem,
    row: number,
    time: number,
  ) {
    if (!field.context.anchor) return;
    const lines = field.equation.grid.ones.map(({ data }) => data);
    const weight = lines.reduce((product, line) => product / euclideanNorm(line), 1);
    this.constant = tabulate(field.unknowns.shape, [{ weight, lines }]);
    this.shift = SMALL_SHIFT * typicalRate(system, row, time);
  }

  /** In place, for the rate at these values of the field. */
  toChange(rate: Float64Array, values: Float64Array): void {
    const { constant, field, shift } = this;
    if (constant) addScaled(rate, -dot(constant, rate), constant);
    field.diffusion.solve(shift, 1, rate);
    if (constant) addScaled(rate, -dot(constant, rate) - dot(constant, values), constant);
  }
}
