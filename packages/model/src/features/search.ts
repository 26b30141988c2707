import { argumentsInUse, type Graph, type Line, type Node, type Ranges } from './graph.js';
import { isPoint, WHOLE_LINE, type Interval } from './interval.js';

/** Why a search stopped early. */
export type Shortcoming = 'too many' | 'undecided';

const MOST_FINDINGS = 200_000;
/** A search may try this many intervals, and earns more with each finding. */
const FIRST_TRIALS = 100_000;
const TRIALS_PER_FINDING = 200;
/** After this many parts of a formula have run out of trials, the rest get few. */
const MOST_FAILURES = 4;

class Exhausted extends Error {}

/** One formula along one variable, with the caps on the work that is spent on it. */
export class Search {
  readonly range: Interval;
  shortcoming: Shortcoming | undefined;
  private findings = 0;
  private trials = 0;
  private failures = 0;

  constructor(
    readonly graph: Graph,
    readonly variable: string,
    readonly ranges: Ranges,
    readonly narrow: number,
  ) {
    this.range = ranges[variable];
  }

  /** A new search of the same formula over other ranges. */
  within(ranges: Ranges): Search {
    return new Search(this.graph, this.variable, ranges, this.narrow);
  }

  /** The parts of the formula that depend on the variable. */
  movingParts(): Node[] {
    return this.graph.partsOf(this.graph.root).filter((node) => node.variables.includes(this.variable));
  }

  /** The node's other variables, but for those that are held at one value. */
  partnersOf(node: Node): string[] {
    return node.variables.filter(
      (name) => name !== this.variable && !isPoint(this.ranges[name] ?? WHOLE_LINE),
    );
  }

  lineOf(node: Node): Line {
    return this.graph.lineOf(node, this.variable, this.ranges);
  }

  /** Whether the node can change the formula's value between two places, or is masked by a zero or a condition. */
  influenceOf(node: Node): (from: number, to: number) => boolean {
    const formula = this.lineOf(this.graph.root);
    return (from, to) => {
      formula.over(from, to);
      const reached = new Set([this.graph.root]);
      for (const each of reached) {
        if (each === node) return true;
        if (!isPoint(each.value)) for (const argument of argumentsInUse(each)) reached.add(argument);
      }
      return false;
    };
  }

  /** Runs the search of one part. If it reaches a cap, that is recorded, and the other parts still get their turn. */
  attempt(work: () => void): void {
    this.trials = this.failures < MOST_FAILURES ? FIRST_TRIALS : FIRST_TRIALS / 100;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Exhausted)) throw error;
      this.failures++;
    }
  }

  countTrial(): void {
    if (--this.trials < 0) this.stop('undecided');
  }

  countFinding(): void {
    this.trials += TRIALS_PER_FINDING;
    if (++this.findings > MOST_FINDINGS) this.stop('too many');
  }

  /** Allows for one more stretch between switches, of which there is a capped number. */
  countStretch(): void {
    this.trials += TRIALS_PER_FINDING;
  }

  private stop(shortcoming: Shortcoming): never {
    this.shortcoming ??= shortcoming;
    throw new Exhausted();
  }
}
