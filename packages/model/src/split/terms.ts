import {
  AXIS,
  call,
  constant,
  couplesAxes,
  groupBy,
  negated,
  nodeCount,
  productOf,
  SOLUTION,
  SPACE,
  sumOf,
  TIME,
  usesOf,
  valueOf,
  type Expression,
} from '../formula/expression.js';

/** The most terms that multiplying out one product or power may give. */
const MOST_TERMS = 64;
const HIGHEST_POWER = 8;
/** Each further angle doubles the terms of a sine. */
const MOST_ANGLES = 6;
/** The most nodes that multiplying out may add to a formula. */
const MOST_GROWTH = 20_000;

/** Π factors / Π divisors · exp(Σ exponents). Exponents are kept apart, so that they can cancel before they overflow. */
export interface Term {
  readonly factors: readonly Expression[];
  readonly divisors: readonly Expression[];
  readonly exponents: readonly Expression[];
}

export function wholeTerm(expression: Expression): Term {
  return { factors: [expression], divisors: [], exponents: [] };
}

export function partsOf({ factors, divisors, exponents }: Term): Expression[] {
  return [...factors, ...divisors, ...exponents];
}

export function filterTerm(
  { factors, divisors, exponents }: Term,
  keep: (part: Expression) => boolean,
): Term {
  return {
    factors: factors.filter(keep),
    divisors: divisors.filter(keep),
    exponents: exponents.filter(keep),
  };
}

export function expressionOf({ factors, divisors, exponents }: Term): Expression {
  const top = productOf(exponents.length > 0 ? [...factors, call('exp', sumOf(exponents))] : factors);
  return divisors.length > 0 ? call('/', top, productOf(divisors)) : top;
}

export function times(a: Term, b: Term): Term {
  return {
    factors: [...a.factors, ...b.factors],
    divisors: [...a.divisors, ...b.divisors],
    exponents: [...a.exponents, ...b.exponents],
  };
}

function reciprocal({ factors, divisors, exponents }: Term): Term {
  return { factors: divisors, divisors: factors, exponents: exponents.map(negated) };
}

/** The parts of a sum, with factors that are uniform in space multiplied in. Those that are `whole` stay so. */
export function addends(node: Expression, whole: (part: Expression) => boolean): Expression[] {
  if (node.kind !== 'call' || whole(node)) return [node];
  const [a, b] = node.args;
  const isUniform = (part: Expression): boolean => (part.uses & (SPACE | SOLUTION)) === 0;
  if (node.name === '+') return [...addends(a, whole), ...addends(b, whole)];
  if (node.name === '-') return [...addends(a, whole), ...addends(b, whole).map(negated)];
  if (node.name !== '*' && node.name !== '/') return [node];
  const [sum, scale] = node.name === '*' && isUniform(a) ? [b, a] : [a, b];
  const parts = isUniform(scale) ? addends(sum, whole) : [];
  const isCheap = nodeCount(parts) + parts.length * (scale.size + 1) <= node.size + MOST_GROWTH;
  return parts.length > 1 && isCheap ? parts.map((part) => call(node.name, part, scale)) : [node];
}

/** The parts of a sum, with all those in the same single variable joined. */
export function addendsByAxis(node: Expression): Expression[] {
  const parts = addends(node, (part) => !couplesAxes(part));
  return groupBy(parts, (part) => (couplesAxes(part) ? part : part.uses)).map(sumOf);
}

function exponential(argument: Expression): Term {
  const isSimple = (part: Expression): boolean =>
    !couplesAxes(part) && !(part.uses & SPACE && part.uses & TIME);
  return { factors: [], divisors: [], exponents: addends(argument, isSimple) };
}

/** The sine and cosine of a sum of angles, by the addition theorems. */
function sineAndCosine([angle, ...others]: readonly Expression[]): Record<'sin' | 'cos', Term[]> {
  const [sin, cos] = [call('sin', angle), call('cos', angle)];
  if (others.length === 0) return { sin: [wholeTerm(sin)], cos: [wholeTerm(cos)] };
  const rest = sineAndCosine(others);
  const scaled = (factor: Expression, terms: Term[]): Term[] =>
    terms.map((term) => times(wholeTerm(factor), term));
  return {
    sin: [...scaled(sin, rest.cos), ...scaled(cos, rest.sin)],
    cos: [...scaled(cos, rest.cos), ...scaled(negated(sin), rest.sin)],
  };
}

/** One angle for each axis, or else a steady angle and one in time alone, or else the whole. */
function anglesOf(argument: Expression): Expression[] {
  const parts = addendsByAxis(argument);
  if (!parts.some(couplesAxes)) {
    const first = Math.min(...parts.map((part) => part.uses & AXIS || Infinity));
    return groupBy(parts, (part) => part.uses & AXIS || first).map(sumOf);
  }
  const split = addends(argument, (part) => !(part.uses & SPACE && part.uses & TIME));
  const angles = groupBy(split, (part) => part.uses === TIME).map(sumOf);
  return angles.some((angle) => angle.uses & SPACE && angle.uses & TIME) ? [argument] : angles;
}

function product(a: Expression, b: Expression, most: number): Term[] {
  let [left, right] = [termsOf(a, most), termsOf(b, most)];
  if (left.length * right.length > most && left.length > right.length) left = [wholeTerm(a)];
  if (left.length * right.length > most) right = [wholeTerm(b)];
  if (left.length * right.length > most) left = [wholeTerm(a)];
  return left.flatMap((first) => right.map((second) => times(first, second)));
}

function raised({ factors, divisors, exponents }: Term, power: number): Term {
  const raise = (part: Expression): Expression => (power === 1 ? part : call('^', part, constant(power)));
  return {
    factors: factors.map(raise),
    divisors: divisors.map(raise),
    exponents: exponents.map((part) => call('*', constant(power), part)),
  };
}

/** (Σ terms)^power, by the binomial theorem on the first term and the others. */
function multinomial([first, ...others]: readonly Term[], power: number): Term[] {
  if (power === 0) return [wholeTerm(constant(1))];
  const result = [raised(first, power)];
  for (let k = 1, binomial = power; k <= power && others.length > 0; binomial *= power - k, binomial /= ++k) {
    const head =
      k < power ? times(wholeTerm(constant(binomial)), raised(first, power - k)) : wholeTerm(constant(1));
    result.push(...multinomial(others, k).map((tail) => times(head, tail)));
  }
  return result;
}

function powerOf(base: Expression, exponent: Expression, most: number): Term[] | undefined {
  if (valueOf(base) > 0) return [exponential(call('*', call('log', base), exponent))];
  const power = valueOf(exponent);
  if (!Number.isFinite(power) || power === 0 || !couplesAxes(base)) return undefined;
  const terms = termsOf(base, most);
  const isSmall = Number.isInteger(power) && Math.abs(power) <= HIGHEST_POWER;
  if (terms.length === 1) {
    const isPositive = [...terms[0].factors, ...terms[0].divisors].every((part) => valueOf(part) > 0);
    return isSmall || isPositive ? [raised(terms[0], power)] : undefined;
  }
  let count = 1;
  for (let k = 1; isSmall && k <= power; k++) count *= (terms.length - 1 + k) / k;
  const isSeparable = !terms.some((term) => partsOf(term).some(couplesAxes));
  return isSmall && power > 0 && isSeparable && Math.round(count) <= most
    ? multinomial(terms, power)
    : undefined;
}

function truthOf(node: Expression): Expression {
  return node.kind === 'call' && node.name === '&&' ? node : call('!=', node, constant(0));
}

/** if(condition, a, b) as a sum of products, where the condition cannot be guarding a or b against a fault. */
function choice(condition: Expression, a: Expression, b: Expression, most: number): Term[] | undefined {
  const isSafe = condition.uses === TIME ? !(usesOf([a, b]) & TIME) : !(usesOf([a, b]) & SPACE);
  if (valueOf(b) === 0 && (isSafe || !(a.uses & SPACE))) return product(truthOf(condition), a, most);
  if (!isSafe || most === 1) return undefined;
  if (condition.uses !== TIME) return [...product(truthOf(condition), call('-', a, b), most), wholeTerm(b)];
  return [...product(truthOf(condition), a, most), ...product(call('==', condition, constant(0)), b, most)];
}

function expand(node: Expression & { kind: 'call' }, most: number): Term[] | undefined {
  const [a, b, c] = node.args;
  switch (node.name) {
    case '*':
      return product(a, b, most);
    case '/': {
      const below = termsOf(b, 1);
      return termsOf(a, most).map((term) => times(term, reciprocal(below[0])));
    }
    case '^':
      return powerOf(a, b, most);
    case 'sqrt':
      return powerOf(a, constant(0.5), most);
    case 'exp':
      return [exponential(a)];
  }
  if (!couplesAxes(node)) return undefined;
  switch (node.name) {
    case '+':
    case '-':
      return most > 1 ? addendsByAxis(node).flatMap((part) => termsOf(part, most)) : undefined;
    case 'sin':
    case 'cos': {
      const angles = anglesOf(a);
      return angles.length > MOST_ANGLES ? undefined : sineAndCosine(angles)[node.name];
    }
    case '&&':
      return product(truthOf(a), truthOf(b), most);
    case 'if':
      return choice(a, b, c, most);
  }
  return undefined;
}

/** An identity: the expression as a sum of at most `most` products, whose parts have as few variables as can be found. */
export function termsOf(node: Expression, most = MOST_TERMS): Term[] {
  const terms = node.kind === 'call' ? expand(node, most) : undefined;
  if (!terms || terms.length > most) return [wholeTerm(node)];
  const count = terms.reduce((sum, term) => sum + nodeCount(partsOf(term)), 0);
  return count <= node.size + MOST_GROWTH ? terms : [wholeTerm(node)];
}
