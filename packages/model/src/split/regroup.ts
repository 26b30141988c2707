import {
  call,
  couplesAxes,
  groupBy,
  nodesOf,
  signature,
  SPACE,
  sumOf,
  TIME,
  valueOf,
  type Expression,
} from '../formula/expression.js';
import { ORDERINGS } from '../formula/operations.js';
import { addends, expressionOf, filterTerm, partsOf, times, wholeTerm, type Term } from './terms.js';

const SWITCHES = [...ORDERINGS, '==', '!=', 'step', 'abs', 'sign', 'min', 'max', 'floor', 'ceil', 'round'];

function partition<T>(items: readonly T[], isFirst: (item: T) => boolean): [T[], T[]] {
  return [items.filter(isFirst), items.filter((item) => !isFirst(item))];
}

/** Equal for terms that differ in the order of their parts alone. */
function termSignature({ factors, divisors, exponents }: Term): string {
  return [factors, divisors, exponents].map((parts) => parts.map(signature).sort().join()).join(';');
}

/** The sum of terms as one term. A time factor that all of them have stays outside. */
export function merged(terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0];
  const inTime = terms.map((term) => filterTerm(term, (part) => part.uses === TIME));
  if (new Set(inTime.map(termSignature)).size > 1) return wholeTerm(sumOf(terms.map(expressionOf)));
  const inSpace = terms.map((term) => expressionOf(filterTerm(term, (part) => part.uses !== TIME)));
  return times(inTime[0], wholeTerm(sumOf(inSpace)));
}

/** Whether it is built of polynomials and waves in space, and so has no narrow feature that a search could miss. */
function isBroad(node: Expression): boolean {
  if (node.kind !== 'call' || !(node.uses & SPACE)) return true;
  const [a, b] = node.args;
  if (node.name === '^') return Number.isInteger(valueOf(b)) && valueOf(b) >= 0 && isBroad(a);
  if (node.name === '/') return !(b.uses & SPACE) && isBroad(a);
  return ['+', '-', '*', 'sin', 'cos'].includes(node.name) && node.args.every(isBroad);
}

/** A term as a broad coefficient times the rest. A time factor stays in the rest if that can then be approximated once. */
function broadAndRest(term: Term): [Term, Term] {
  const isMoving = partsOf(term).some((part) => part.uses & SPACE && part.uses & TIME);
  const isFree = (part: Expression): boolean => isMoving || !(part.uses & TIME);
  const [factors, keptFactors] = partition(term.factors, (part) => isFree(part) && isBroad(part));
  const [divisors, keptDivisors] = partition(term.divisors, (part) => isFree(part) && !(part.uses & SPACE));
  return [
    { factors, divisors, exponents: [] },
    { factors: keptFactors, divisors: keptDivisors, exponents: term.exponents },
  ];
}

/** Names the surface across which a term jumps or bends, the same for x < y, step(y − x) and max(x, y). */
function seamOf(term: Term): string | undefined {
  const seam = partsOf(term)
    .flatMap((part) => nodesOf(part))
    .find((node) => node.kind === 'call' && SWITCHES.includes(node.name) && couplesAxes(node));
  if (seam?.kind !== 'call') return undefined;
  const sides = addends(
    seam.args.reduce((a, b) => call('+', a, b)),
    (part) => !(part.uses & SPACE),
  );
  const unsigned = sides
    .filter((side) => valueOf(side) !== 0)
    .map((side) => signature(side).replace(/\* -1 |^-/g, ''));
  return unsigned.sort().join();
}

/**
 * Joins the terms that cross approximation should see together: those that differ by a broad factor, and
 * the branches of a piecewise formula, which may be of low rank only together.
 */
export function regrouped(terms: readonly Term[]): Term[] {
  const [coupled, separate] = partition(terms, (term) => partsOf(term).some(couplesAxes));
  const alike = groupBy(coupled.map(broadAndRest), ([broad, rest]) => {
    const isMoving = partsOf(broad).some((part) => part.uses & TIME);
    return `${isMoving} ${termSignature(rest)}`;
  });
  const joined = alike.map((group) => {
    const [[first, rest]] = group;
    return times(
      group.length === 1 ? first : wholeTerm(sumOf(group.map(([broad]) => expressionOf(broad)))),
      rest,
    );
  });
  return [...separate, ...groupBy(joined, (term) => seamOf(term) ?? term).map(merged)];
}
