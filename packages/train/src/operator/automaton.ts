// A sum of Kronecker products as a finite automaton. Its states at a bond are the indices of the operator's rank.

/** The state of terms that have had only identities so far. */
export const START = 0;
/** The state of terms that have only identities left. */
export const DONE = 1;
export const IDENTITY = 0;

/** A term, with a number for each mode's factor. */
export interface SymbolicTerm {
  readonly weight: number;
  readonly symbols: readonly number[];
}

/** Leads from a state before a mode to one after it, through weight·(the factor with this symbol). */
export interface Transition {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
  readonly symbol: number;
}

/** What follows a state: a weight for each string of remaining symbols. */
type Continuation = Map<string, number>;

interface Branch {
  readonly from: number;
  readonly symbol: number;
  readonly continuation: Continuation;
}

/** One character for each mode, without the identities at the end. */
function spell(symbols: readonly number[]): string {
  return String.fromCharCode(...symbols.slice(0, symbols.findLastIndex((symbol) => symbol !== IDENTITY) + 1));
}

/** Splits each state's continuation by its next symbol. */
function branchesOf(states: readonly Continuation[]): Branch[] {
  return states.flatMap((state, from) => {
    const branches = new Map<number, Branch>();
    for (const [word, weight] of state) {
      const symbol = word.charCodeAt(0);
      const branch = branches.get(symbol) ?? { from, symbol, continuation: new Map() };
      branch.continuation.set(word.slice(1), weight);
      branches.set(symbol, branch);
    }
    return [...branches.values()];
  });
}

/** One new state for each continuation, shared by those that are multiples of each other. */
function joinBranches(branches: readonly Branch[]): { states: Continuation[]; transitions: Transition[] } {
  const states: Continuation[] = [];
  const known = new Map<string, number>();
  const transitions = branches.map(({ from, symbol, continuation }) => {
    const words = [...continuation].sort(([a], [b]) => (a < b ? -1 : 1));
    const weight = words.reduce(
      (largest, [, each]) => (Math.abs(each) > Math.abs(largest) ? each : largest),
      0,
    );
    const scaled = words.map(([word, each]): [string, number] => [word, each / weight]);
    const key = JSON.stringify(scaled.map(([word, each]) => [word, each.toPrecision(15)]));
    const index = known.get(key) ?? states.push(new Map(scaled)) - 1;
    known.set(key, index);
    return { from, to: DONE + 1 + index, weight, symbol };
  });
  return { states, transitions };
}

/** The branches cut into single words, which gives one state for each word. */
function singleWords(branches: readonly Branch[]): Branch[] {
  return branches.flatMap((branch) =>
    Array.from(branch.continuation, (word) => ({ ...branch, continuation: new Map([word]) })),
  );
}

/** The transitions of each mode, and the weight of the identity. START and DONE lead to themselves without saying. */
export function buildAutomaton(
  terms: readonly SymbolicTerm[],
  modes: number,
): { transitions: Transition[][]; constant: number } {
  const whole: Continuation = new Map();
  for (const { weight, symbols } of terms)
    whole.set(spell(symbols), (whole.get(spell(symbols)) ?? 0) + weight);
  let states: Continuation[] = [new Map([...whole].filter(([word, weight]) => word !== '' && weight !== 0))];
  const transitions = Array.from({ length: modes }, () => {
    let waiting: Continuation = new Map();
    const ending: Transition[] = [];
    const open: Branch[] = [];
    for (const branch of branchesOf(states)) {
      const { from, symbol, continuation } = branch;
      if (from === START && symbol === IDENTITY) {
        waiting = continuation;
        continue;
      }
      const weight = continuation.get('');
      if (weight !== undefined) ending.push({ from, to: DONE, weight, symbol });
      continuation.delete('');
      if (continuation.size > 0) open.push(branch);
    }
    const [byBranch, byWord] = [joinBranches(open), joinBranches(singleWords(open))];
    const fewest = byWord.states.length < byBranch.states.length ? byWord : byBranch;
    states = [waiting, new Map(), ...fewest.states];
    return [...ending, ...fewest.transitions];
  });
  return { transitions, constant: whole.get('') ?? 0 };
}
