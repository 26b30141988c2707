import {
  COMPARISONS,
  descendants,
  isCondition,
  NodeTable,
  type NodeOf,
  type OutputNode,
} from '@rail/model/internal';

/** One product in a sum. */
export interface Term {
  /** Does not vary in space. */
  readonly scale: OutputNode;
  /** The factors that are formulas in one coordinate, by axis. */
  readonly lines: ReadonlyMap<number, OutputNode>;
  /** The other factors: fields, and whatever does not separate. */
  readonly factors: readonly OutputNode[];
}

const MOST_TERMS = 64;
const HIGHEST_POWER = 8;

/** The operations that jump or bend. */
const SWITCHES = [...COMPARISONS, 'abs', 'sign', 'step', 'min', 'max', 'floor', 'ceil', 'round', 'mod'];

/** Whether it varies in space through one coordinate alone. */
export function isLine(node: OutputNode): boolean {
  if (node.axes.length !== 1) return false;
  if (node.kind !== 'call') return node.kind === 'coordinate';
  return node.args.every((each) => each.axes.length === 0 || isLine(each));
}

export const isSwitch = (node: OutputNode): node is NodeOf<'call'> =>
  node.kind === 'call' && SWITCHES.includes(node.name);

export const isExtreme = (node: OutputNode): boolean =>
  'reduction' in node && (node.reduction === 'maximum' || node.reduction === 'minimum');

/** Whether it may jump or bend in space at places that the formula alone does not give. */
export function isRough(root: OutputNode): boolean {
  const bends = (node: OutputNode): boolean =>
    isSwitch(node)
      ? !isLine(node)
      : isExtreme(node) || (node.kind === 'history' && node.reduction === 'when');
  return descendants([root]).some((node) => node.axes.length > 0 && bends(node));
}

/** Whether each of its points takes a search or an adaptive integral. */
export function isCostly(root: OutputNode): boolean {
  return descendants([root]).some(
    (node) => node.kind === 'reduction' && node.axes.length > 0 && isRough(node),
  );
}

/** Writes formulas as sums of products, with as much as can be in factors of one coordinate. */
export class Splitter {
  readonly table = new NodeTable();
  private readonly known = new Map<OutputNode, readonly Term[]>();
  private readonly one = this.table.number(1);

  termsOf(node: OutputNode): readonly Term[] {
    const terms = this.known.get(node) ?? this.split(node);
    this.known.set(node, terms);
    return terms;
  }

  /** Whether each term has at most one factor, and that is a field. */
  isLinear(node: OutputNode): boolean {
    return this.termsOf(node).every(
      ({ factors }) => factors.length <= 1 && factors.every(({ kind }) => kind === 'field'),
    );
  }

  private split(node: OutputNode): readonly Term[] {
    if (node.axes.length === 0) return [{ scale: node, lines: new Map(), factors: [] }];
    if (isLine(node)) return [{ scale: this.one, lines: new Map([[node.axes[0], node]]), factors: [] }];
    const terms = node.kind === 'call' ? this.expand(node) : undefined;
    return terms && terms.length <= MOST_TERMS ? terms : [this.whole(node)];
  }

  private whole(node: OutputNode): Term {
    return { scale: this.one, lines: new Map(), factors: [node] };
  }

  private expand({ name, args }: NodeOf<'call'>): readonly Term[] | undefined {
    const { table } = this;
    const [a, b, c] = args;
    switch (name) {
      case '+':
        return [...this.termsOf(a), ...this.termsOf(b)];
      case '-':
        return [...this.termsOf(a), ...this.termsOf(table.call('*', table.number(-1), b))];
      case '*':
        return this.product(a, b);
      case '&&':
        return args.every(isCondition) ? this.product(a, b) : undefined;
      case 'if':
        if (!isCondition(a) || a.hasState || c.kind !== 'number' || c.value !== 0) return undefined;
        // The branch may be undefined where it is not taken, unless it is made of fields alone.
        return b.kind === 'field' || b.kind === 'number' ? this.product(a, b) : undefined;
      case '/':
        return this.quotient(a, b);
      case '^':
        return this.power(a, b);
      case 'exp':
        return this.exponential(a);
      default:
        return undefined;
    }
  }

  private times(a: Term, b: Term, operator = '*'): Term {
    const lines = new Map(a.lines);
    for (const [axis, line] of b.lines)
      lines.set(axis, this.table.call(operator, lines.get(axis) ?? this.one, line));
    return {
      scale: this.table.call(operator, a.scale, b.scale),
      lines,
      factors: [...a.factors, ...b.factors],
    };
  }

  /** Two sums with fields are not multiplied out, since (u − 300)² would then lose a small signal. */
  private product(a: OutputNode, b: OutputNode): Term[] {
    const isSumWithField = (node: OutputNode): boolean =>
      this.termsOf(node).length > 1 && this.termsOf(node).some(({ factors }) => factors.length > 0);
    if (isSumWithField(a) && isSumWithField(b)) return [this.times(this.whole(a), this.whole(b))];
    const partsOf = (node: OutputNode, other: OutputNode): readonly Term[] =>
      isSumWithField(node) && this.termsOf(other).some(({ factors }) => factors.length > 0)
        ? [this.whole(node)]
        : this.termsOf(node);
    return partsOf(a, b).flatMap((first) => partsOf(b, a).map((second) => this.times(first, second)));
  }

  private quotient(a: OutputNode, b: OutputNode): Term[] | undefined {
    const [divisor, other] = this.termsOf(b);
    if (other || divisor.factors.length > 0) return undefined;
    return this.termsOf(a).map((term) => this.times(term, divisor, '/'));
  }

  private power(base: OutputNode, exponent: OutputNode): Term[] | undefined {
    const power = exponent.kind === 'number' ? exponent.value : NaN;
    if (!Number.isInteger(power) || power < 2 || power > HIGHEST_POWER) return undefined;
    return this.product(base, power === 2 ? base : this.table.call('^', base, this.table.number(power - 1)));
  }

  /** The exponential of a sum whose terms each have at most one coordinate. */
  private exponential(exponent: OutputNode): Term[] | undefined {
    const { table } = this;
    const terms = this.termsOf(exponent);
    if (terms.some(({ lines, factors }) => lines.size > 1 || factors.length > 0)) return undefined;
    let uniform = table.number(0);
    const exponents = new Map<number, OutputNode>();
    for (const { scale, lines } of terms) {
      if (lines.size === 0) uniform = table.call('+', uniform, scale);
      for (const [axis, line] of lines)
        exponents.set(
          axis,
          table.call('+', exponents.get(axis) ?? table.number(0), table.call('*', scale, line)),
        );
    }
    const lines = new Map([...exponents].map(([axis, sum]) => [axis, table.call('exp', sum)]));
    return [{ scale: table.call('exp', uniform), lines, factors: [] }];
  }
}
