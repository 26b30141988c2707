import { valueOf, type Expression } from './expression.js';
import { withoutSerials } from './tables.js';

/** How tightly each operator binds. */
const PRECEDENCE: ReadonlyMap<string, number> = new Map([
  ['||', 1],
  ['&&', 2],
  ...['==', '!=', '<', '<=', '>', '>='].map((name): [string, number] => [name, 3]),
  ['+', 4],
  ['-', 4],
  ['*', 5],
  ['/', 5],
  ['^', 6],
]);
const [SUM, PRODUCT, WHOLE] = [4, 5, 7];

interface Printed {
  readonly text: string;
  readonly precedence: number;
}

function printer(numberText: (value: number) => string): (expression: Expression) => string {
  const cache = new WeakMap<Expression, Printed>();

  function bracketed(node: Expression, least: number): string {
    const { text, precedence } = print(node);
    return precedence < least ? `(${text})` : text;
  }

  function printCall(name: string, args: readonly Expression[]): Printed {
    const precedence = PRECEDENCE.get(name);
    if (precedence === undefined)
      return { text: `${name}(${args.map((each) => print(each).text).join(', ')})`, precedence: WHOLE };
    const [a, b] = args;
    const chains = precedence === SUM || precedence === PRODUCT;
    const left = bracketed(a, chains ? precedence : precedence + 1);
    const right = bracketed(b, name === '+' || name === '*' ? precedence : precedence + 1);
    const isNegative = right.startsWith('-');
    if (name === '+' && isNegative) return { text: `${left} - ${right.slice(1)}`, precedence };
    if (name === '*' && valueOf(a) === -1)
      return { text: isNegative ? right.slice(1) : `-${right}`, precedence };
    const sign = precedence < PRODUCT ? ` ${name} ` : name;
    return { text: `${left}${sign}${isNegative && precedence >= SUM ? `(${right})` : right}`, precedence };
  }

  function print(node: Expression): Printed {
    if (node.kind === 'symbol') return { text: node.name, precedence: WHOLE };
    if (node.kind === 'number')
      return { text: numberText(node.value), precedence: node.value < 0 ? PRODUCT : WHOLE };
    const printed = cache.get(node) ?? printCall(node.name, node.args);
    cache.set(node, printed);
    return printed;
  }

  return (expression) => print(expression).text;
}

/** Text that parses to the same value, and so can stand for the formula as a key. */
export const exactText = printer(String);

const roundedText = printer((value) => String(Number(value.toPrecision(6))));

/** Text for a reader, with numbers to six digits. */
export const shortText = (expression: Expression): string => withoutSerials(roundedText(expression));
