// An operator that conserves mass is singular, so a solve without a time derivative must be told the mass.
//
// The term −σ·(mean of u − target) does that. The equation's other terms have no mean, so the term vanishes at
// the solution, and changes nothing but the zero eigenvalue.
import { multiply, type FlatMatrix } from '@rail/linalg';
import { euclideanNorm, project, takeRows } from '@rail/linalg/internal';
import { contract, leverages, MODES, perMode, type TuckerParts } from '@rail/tensor/internal';
import { mapFactors, normOf, total, type Term } from '../space/term.js';
import type { Equation } from './equation.js';
import { asProduct, composedTerms, termsOf, type KroneckerOperator, type Product } from './kronecker.js';

export interface MassAnchor {
  readonly operator: KroneckerOperator;
  readonly load: Product;
}

/** A normal velocity below this fraction of the whole one is rounding. */
const AT_REST = 1e-12;

function flowCrossesWall({ convection, grid }: Equation, mode: number, side: number, time: number): boolean {
  if (convection.flux[mode] !== 0) return true;
  const terms = convection.velocity[mode].at(time);
  if (terms.length === 0) return false;
  const velocity = total(terms);
  const row = [side * (grid.axes[mode].n - 1)];
  const onWall = mapFactors(velocity, (factor, each) => (each === mode ? takeRows(factor, row) : factor));
  return normOf(total([{ ...onWall, weight: 1 }])) > AT_REST * normOf(velocity);
}

/** Whether no term in the field itself can change its mass. If the field evolves, no term in another field may either. */
export function conservesMass(equation: Equation, time: number): boolean {
  const { name, problem, grid, reactions, evolves } = equation;
  if (problem.reaction || !reactions.rate.isZero || problem.implicit || grid.axes.every(({ n }) => n === 1))
    return false;
  const counts = ({ field = name }: { field?: string }): boolean => evolves || field === name;
  if (problem.terms?.some(({ divergence, operands = [] }) => !divergence && operands.some(counts)))
    return false;
  return MODES.every((mode) =>
    (grid.axes[mode].walls ?? []).every((wall, side) => {
      if (wall === 'no-flux') return true;
      if (wall === 'dirichlet' || (typeof wall === 'object' && wall.robin[0] !== 0)) return false;
      return !flowCrossesWall(equation, mode, side, time);
    }),
  );
}

const massOf = ({ grid }: Equation, terms: readonly Term[]): number =>
  terms.reduce((sum, term) => sum + term.weight * contract(term, grid.ones).data[0], 0);

/** The mass that some terms add in a unit of time, and a bound on what they would add if all had one sign. */
export function massSupply(equation: Equation, terms: readonly Term[]): { net: number; gross: number } {
  const spread = (factor: FlatMatrix, mode: number): number =>
    leverages(factor).reduce(
      (sum, square, i) => sum + Math.sqrt(square) * equation.grid.ones[mode].data[i],
      0,
    );
  const bound = ({ weight, core, factors }: Term): number =>
    factors.reduce(
      (product, factor, mode) => product * spread(factor, mode),
      Math.abs(weight) * euclideanNorm(core.data),
    );
  return { net: massOf(equation, terms), gross: terms.reduce((sum, term) => sum + bound(term), 0) };
}

/** The term that pulls the mass of capacity·u towards that of `target`, at this rate. */
export function massAnchor(
  equation: Equation,
  capacity: KroneckerOperator,
  target: TuckerParts,
  rate: number,
): MassAnchor {
  const { ones } = equation.grid;
  const volume = ones.reduce((product, { data }) => product * euclideanNorm(data) ** 2, 1);
  const factors = perMode((mode) => ({
    name: 'mass',
    apply: (columns: FlatMatrix) => multiply(ones[mode], project(ones[mode], columns)),
  }));
  const weighting = capacity.length > 0 ? capacity : [{ weight: 1, factors: [] }];
  const mass = massOf(equation, termsOf({ linear: weighting, others: [] }, target));
  return {
    operator: composedTerms({ weight: -rate / volume, factors }, weighting),
    load: asProduct({
      core: { shape: [1, 1, 1], data: Float64Array.of(1) },
      factors: ones,
      weight: (rate * mass) / volume,
    }),
  };
}
