import { perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Operand } from '../../problem/equation-term.js';
import { leavesOf } from '../../problem/field-leaves.js';
import { cachedInTime } from '../../space/cached-in-time.js';
import type { Coupling, KroneckerTerm, Product } from '../kronecker.js';
import type { PointwiseTerm } from '../pointwise-term.js';
import type { Accuracy } from '../pointwise.js';
import type { JacobianAccuracy, TermGroup } from '../term-group.js';
import { capacityOf, type Capacity } from './capacity.js';
import type { DataAccuracy } from './coefficients.js';
import { NonlinearTerm, type AppliedTerm } from './nonlinear-term.js';
import { OperandMap } from './operand-map.js';
import { sourceTerm, type SourceTerm } from './source-term.js';
import { TermSpace, type NamedField, type PlacedTerm } from './term-space.js';

/** Whether a term has second order, or is a flux through a wall that holds a field. */
export function isStiffTerm({
  divergence,
  wall,
  operands = [],
}: {
  divergence?: string;
  wall?: object;
  operands?: readonly { derivative?: string }[];
}): boolean {
  if (wall) return operands.length > 0;
  return !!divergence && operands.some(({ derivative }) => derivative);
}

/** Whether a term is a function of its operands times a number, which may change with time. */
function isPlainReaction({ term: { divergence, wall, coefficient = 1 }, name }: PlacedTerm): boolean {
  const isUniform = leavesOf(coefficient, name).every(
    ({ shape }) => 'lines' in shape && !Object.values(shape.lines).some(Boolean),
  );
  return isUniform && !divergence && !wall;
}

/** Puts the plain reactions that have the same operands together. */
function grouped(space: TermSpace, terms: readonly AppliedTerm[]): AppliedTerm[][] {
  const keyOf = (operand: Operand): string =>
    JSON.stringify([space.indexOf(operand), operand.derivative, operand.integral, operand.at]);
  const canShare = (a: AppliedTerm, b: AppliedTerm): boolean => {
    const [first, second] = [a.term.operands ?? [], b.term.operands ?? []];
    return (
      isPlainReaction(a) &&
      isPlainReaction(b) &&
      first.length === second.length &&
      first.every((operand, i) => keyOf(operand) === keyOf(second[i]) && operand.weight === second[i].weight)
    );
  };
  const groups: AppliedTerm[][] = [];
  for (const term of terms) {
    const group = groups.find(([first]) => canShare(first, term));
    if (group) group.push(term);
    else groups.push([term]);
  }
  return groups;
}

/** One coupling for each field, in which terms with the same factors are summed. */
function merged(couplings: readonly Coupling[]): Coupling[] {
  const byField = new Map<number, Map<string, KroneckerTerm>>();
  for (const { from, operator } of couplings) {
    for (const { weight, factors } of operator) {
      const terms = byField.get(from) ?? new Map<string, KroneckerTerm>();
      const key = JSON.stringify(perMode((mode) => factors[mode]?.name));
      byField.set(from, terms.set(key, { weight: weight + (terms.get(key)?.weight ?? 0), factors }));
    }
  }
  return [...byField].map(([from, terms]) => ({ from, operator: [...terms.values()] }));
}

/** The `terms` and the `capacity` of one field. The problems must have passed `requireSystem`. */
export class GeneralTerms implements TermGroup {
  readonly isNonlinear: boolean;
  readonly isDriven: boolean;
  readonly isStiff: boolean;
  readonly linear: (time: number) => Coupling[];
  readonly sources: (time: number) => Product[];
  /** Undefined for the default of 1, and an empty operator for 0. Throws where the capacity is not positive. */
  readonly capacity: (time: number) => Capacity | undefined;
  private readonly nonlinearTerms: readonly NonlinearTerm[];

  constructor(fields: readonly NamedField[], own: number, sampling: DataAccuracy) {
    const space = new TermSpace(fields, own, { tolerance: sampling.tolerance, maxRank: sampling.maxRank });
    const { terms = [] } = fields[own].problem;
    const linear: { placed: PlacedTerm; map: OperandMap }[] = [];
    const applied: AppliedTerm[] = [];
    const sources: SourceTerm[] = [];
    terms.forEach((term, index) => {
      const name = `terms[${index}] of ${fields[own].name}`;
      const { apply, operands = [] } = term;
      if (apply) applied.push({ ...space.place(term, name), apply });
      else if (operands.length === 0) sources.push(sourceTerm(space, term, name));
      else {
        const placed = space.place(term, name);
        linear.push({ placed, map: new OperandMap(space, placed, operands[0]) });
      }
    });

    const isOperatorSteady = linear.every(({ placed, map }) => placed.coefficient.isSteady && map.isSteady);
    const areSourcesSteady = sources.every((source) => source.isSteady);
    this.linear = cachedInTime(isOperatorSteady, (time) =>
      merged(
        linear.map(({ placed, map }) => ({
          from: map.from,
          operator: map.operator(placed.coefficient.at(time), time),
        })),
      ),
    );
    this.sources = cachedInTime(areSourcesSteady, (time) => sources.flatMap((source) => source.at(time)));
    this.capacity = capacityOf(space);
    this.nonlinearTerms = grouped(space, applied).map((parts) => new NonlinearTerm(space, parts));
    this.isNonlinear = applied.length > 0;
    this.isDriven = !isOperatorSteady || !areSourcesSteady;
    this.isStiff = terms.some(isStiffTerm);
  }

  nonlinear(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[] {
    // The errors of the terms are independent, so they add in squares.
    const budget = accuracy.budget / Math.sqrt(this.nonlinearTerms.length);
    return this.nonlinearTerms.flatMap((term) => term.evaluate(fields, time, { ...accuracy, budget }));
  }

  pointwise(time: number): PointwiseTerm[] {
    return this.nonlinearTerms.map((term) => term.pointwise(time));
  }

  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[] {
    return merged(this.nonlinearTerms.flatMap((term) => term.jacobian(fields, time, accuracy)));
  }
}
