import { InputError } from '@rail/linalg';
import { requireFinite } from '@rail/linalg/internal';
import { requireShape } from '../train.js';
import { buildAutomaton, DONE, IDENTITY, START, type Transition } from './automaton.js';
import { blockOf, isLinearMap, readyFactor, type Block, type Factor, type ReadyFactor } from './factor.js';

/** weight·(factors[0] ⊗ factors[1] ⊗ …). A missing factor is the identity. */
export interface OperatorTerm {
  readonly weight: number;
  readonly factors: readonly (Factor | undefined)[];
}

/** One factor of an {@link OperatorChain}, between an index of the bond before its mode and one of the bond after it. */
export interface ChainLink {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
  /** Default: the identity. */
  readonly factor?: Factor;
}

/**
 * An operator in train form, such as a product with a coefficient that is a train. It is the sum over all paths of
 * links that start and end at the index 0. A mode without a list is the identity, and keeps each index.
 */
export interface OperatorChain {
  readonly weight: number;
  readonly links: readonly (readonly ChainLink[] | undefined)[];
}

/** One nonzero block of an operator's core. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly block: Block;
}

/** The operator is constant·I plus the sum over all paths of links from START to DONE. */
export interface OperatorCores {
  readonly links: readonly (readonly Link[])[];
  readonly constant: number;
}

/** Symbols are stored as UTF-16 code units. */
const MOST_FACTORS = 0xffff;

/** Numbers the distinct factors of one mode. */
class Alphabet {
  readonly factors: (ReadyFactor | undefined)[] = [undefined];
  private readonly symbols = new Map<string | Factor, number>();

  constructor(
    private readonly size: number,
    private readonly mode: number,
  ) {}

  symbolOf(factor: Factor | undefined): number {
    if (factor === undefined) return IDENTITY;
    const key = isLinearMap(factor) ? factor.name : factor;
    const symbol = this.symbols.get(key) ?? this.add(readyFactor(factor, this.size, this.mode));
    this.symbols.set(key, symbol);
    return symbol;
  }

  /** Matrices are told apart by their entries. */
  private add(factor: ReadyFactor): number {
    if (typeof factor !== 'function') {
      const { data } = factor;
      if (data.every((value, at) => value === (at % (this.size + 1) === 0 ? 1 : 0))) return IDENTITY;
      const same = this.factors.findIndex(
        (other) => typeof other === 'object' && other.data.every((value, at) => value === data[at]),
      );
      if (same >= 0) return same;
    }
    if (this.factors.length > MOST_FACTORS)
      throw new InputError(
        `Mode ${this.mode} has over ${MOST_FACTORS} different factors; add some of them up.`,
      );
    return this.factors.push(factor) - 1;
  }
}

function linksOf(transitions: readonly Transition[], alphabet: Alphabet, size: number): Link[] {
  const groups = new Map<string, Transition[]>();
  for (const each of transitions) {
    const key = `${each.from} ${each.to}`;
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  return Array.from(groups.values(), (group) => {
    const parts = group.map(({ weight, symbol }) => ({ weight, factor: alphabet.factors[symbol] }));
    return { from: group[0].from, to: group[0].to, block: blockOf(parts, size) };
  });
}

/** Gives the chain states of its own, after those that each bond has already. */
function addChain(
  transitions: Transition[][],
  { weight, links }: OperatorChain,
  alphabets: readonly Alphabet[],
): void {
  requireFinite(weight, 'The weight of a chain');
  const [first, last] = [links.findIndex(Boolean), links.findLastIndex(Boolean)];
  if (first < 0 || links.length > alphabets.length)
    throw new InputError(`A chain needs links on one mode at least, and on at most ${alphabets.length}.`);
  let states = new Map([[0, START]]);
  for (let mode = first; mode <= last; mode++) {
    const unused = 1 + transitions[mode].reduce((most, { to }) => Math.max(most, to), DONE);
    const next = new Map<number, number>();
    const passing = Array.from(states.keys(), (index): ChainLink => ({ from: index, to: index, weight: 1 }));
    for (const link of links[mode] ?? passing) {
      requireFinite(link.weight, `The weight of a link on mode ${mode}`);
      const from = states.get(link.from);
      if (from === undefined || (mode === last && link.to !== 0)) continue;
      const to = next.get(link.to) ?? (mode === last ? DONE : unused + next.size);
      next.set(link.to, to);
      const symbol = alphabets[mode].symbolOf(link.factor);
      transitions[mode].push({ from, to, symbol, weight: (mode === first ? weight : 1) * link.weight });
    }
    states = next;
  }
}

const coresOfOperators = new WeakMap<TrainOperator, OperatorCores>();

/** A sum of Kronecker products in train form. Equal factors and identities are shared between the terms. */
export class TrainOperator {
  readonly shape: readonly number[];
  /** By how much the operator multiplies the rank of each bond, at most. */
  readonly ranks: readonly number[];

  constructor(shape: readonly number[], terms: readonly (OperatorTerm | OperatorChain)[]) {
    requireShape(shape);
    if (!Array.isArray(terms)) throw new InputError('Give the terms as a list of { weight, factors }.');
    const alphabets = shape.map((size, mode) => new Alphabet(size, mode));
    const isChain = (term: OperatorTerm | OperatorChain): term is OperatorChain => 'links' in term;
    const symbolic = terms
      .filter((term): term is OperatorTerm => !isChain(term))
      .map(({ weight, factors }, t) => {
        requireFinite(weight, `The weight of term ${t}`);
        if (!Array.isArray(factors) || factors.length > shape.length)
          throw new InputError(
            `Term ${t} needs a list of at most ${shape.length} factors, one for each mode.`,
          );
        return { weight, symbols: alphabets.map((alphabet, mode) => alphabet.symbolOf(factors[mode])) };
      });
    const { transitions, constant } = buildAutomaton(symbolic, shape.length);
    for (const chain of terms.filter(isChain)) addChain(transitions, chain, alphabets);
    const passing = [START, DONE].map((state): Link => ({
      from: state,
      to: state,
      block: { kind: 'identity', weight: 1 },
    }));
    const links = transitions.map((each, mode) => [
      ...passing,
      ...linksOf(each, alphabets[mode], shape[mode]),
    ]);
    coresOfOperators.set(this, { links, constant });
    this.shape = [...shape];
    this.ranks = links.slice(1).map((each) => new Set(each.map(({ from }) => from)).size);
  }
}

export function operatorCores(operator: TrainOperator): OperatorCores {
  const cores = coresOfOperators.get(operator);
  if (!cores) throw new InputError('Give a TrainOperator, such as new TrainOperator(shape, terms).');
  return cores;
}
