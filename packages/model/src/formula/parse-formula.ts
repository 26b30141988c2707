import { decimalComma, ModelError, quoted, suggestion, type Place } from '../errors.js';
import { call, constant, negated, symbol, type Expression } from './expression.js';
import { Grammar, type Fail, type Syntax } from './grammar.js';
import { ALIASES, FUNCTIONS, operationNamed, OPERATORS, ORDERINGS, VARIADIC } from './operations.js';
import { tableNamed } from './tables.js';
import { plainSpelling } from './typography.js';

const MOST_CHARACTERS = 50_000;
const MOST_DEPTH = 1000;
const MOST_ARGUMENTS = 10;

const REMEDIES: ReadonlyMap<string, string> = new Map([
  ['%', 'mod(a, b)'],
  ['&', '&&'],
  ['|', '|| or abs(a)'],
]);

const DATA_PATH = /\.(npy|npz|csv|tsv|txt|dat)\s*$/i;

const NO_MEMBERS = 'A formula has no dots or square brackets; write sin(x), not np.sin(x) or sin[x].';

/** An argument of an extension's function, with its name if it is written as x = 0. */
export interface Argument {
  readonly keyword?: string;
  readonly value: Expression;
  readonly offset: number;
}

/** Functions that only some formulas have, such as the integrals of outputs. */
export interface Extension {
  readonly names: readonly string[];
  call(name: string, args: readonly Argument[], offset: number): Expression;
}

interface Source {
  readonly extension?: Extension;
  readonly text: string;
  readonly offsets: readonly number[];
  readonly fail: Fail;
}

function startOf(node: Syntax): number {
  let first = node;
  while (first.start === undefined && first.type === 'BinaryExpression') first = first.left;
  return first.start ?? 0;
}

function functionCall(
  node: Syntax & { type: 'CallExpression' },
  args: Expression[],
  { text, fail, extension }: Source,
): Expression {
  const start = startOf(node);
  if (node.callee.type === 'MemberExpression') return fail(NO_MEMBERS, start);
  if (node.callee.type !== 'Identifier')
    return fail('An operator is missing between brackets; write (a)*(b).', start);
  const written = node.callee.name;
  // A tree that was printed as text, to be read as an output, may call data.
  if (tableNamed(written)) return call(written, ...args);
  const name = ALIASES.get(written) ?? written;
  if (!FUNCTIONS.has(name) && name !== '^') {
    const remedy =
      written.length <= 2 && !extension
        ? `for a product write ${written}*(…).`
        : suggestion(written, [...(extension?.names ?? []), ...FUNCTIONS.keys()]);
    fail(`Unknown function ${quoted(written)}; ${remedy}`, start);
  }
  const wanted = operationNamed(name).length;
  if (args.length === wanted) return call(name, ...args);
  const digits = /(?<![\w.])\d+,\d+/.exec(text.slice(start, node.end));
  if (digits && args.length > wanted) fail(decimalComma(digits[0]), start + digits.index);
  const isVariadic = VARIADIC.includes(name);
  if (isVariadic && args.length > wanted && args.length <= MOST_ARGUMENTS)
    return args.reduce((a, b) => call(name, a, b));
  if (args.length === 1 && extension?.names.includes(`${name}imum`))
    fail(`${name} compares values; for the extreme over the box write ${name}imum(…).`, start);
  const count = isVariadic
    ? `2 to ${MOST_ARGUMENTS} arguments`
    : wanted === 1
      ? 'one argument'
      : `${wanted} arguments`;
  return fail(`${written} has ${args.length} in its brackets; give it ${count}.`, start);
}

function convert(node: Syntax, source: Source, depth: number): Expression {
  const refuse = (reason: string): never => source.fail(reason, startOf(node));
  const named = (name: string): Expression => symbol(name.normalize('NFKC'), source.offsets[startOf(node)]);
  const inner = (child: Syntax): Expression => convert(child, source, depth + 1);
  if (depth > MOST_DEPTH)
    refuse(`The formula chains over the limit of ${MOST_DEPTH} operations; group its terms in brackets.`);
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'string') return refuse('A formula holds no quotes; remove them.');
      return typeof node.value === 'number' ? constant(node.value) : named(node.raw);
    case 'Identifier':
      return named(node.name);
    case 'ThisExpression':
      return named('this');
    case 'Group':
      return inner(node.inner);
    case 'UnaryExpression':
      if (node.operator === '+') return inner(node.argument);
      if (node.operator === '-') return negated(inner(node.argument));
      return node.operator === '!'
        ? call('==', inner(node.argument), constant(0))
        : refuse('Unknown operator ~; use !.');
    case 'BinaryExpression': {
      const { operator, left, right } = node;
      if (!OPERATORS.has(operator))
        refuse(
          `Unknown operator ${operator}; use ${REMEDIES.get(operator) ?? [...OPERATORS.keys()].join(' ')}.`,
        );
      const first = convert(left, source, depth + 1);
      if (
        !ORDERINGS.includes(operator) ||
        left.type !== 'BinaryExpression' ||
        !ORDERINGS.includes(left.operator)
      ) {
        return call(operator, first, inner(right));
      }
      // a < b < c means what it does on paper. It repeats b, so chains inside b would double the tree each time.
      if (/[<>]/.test(source.text.slice(startOf(left.right), startOf(right)).replace(/[<>]/, ''))) {
        refuse('A chain of comparisons has another one inside; join them with &&.');
      }
      return call('&&', first, call(operator, inner(left.right), inner(right)));
    }
    case 'ConditionalExpression':
      return call('if', inner(node.test), inner(node.consequent), inner(node.alternate));
    case 'Keyword':
      return refuse(
        `This function takes no ${node.name} = …; for a point write at(…, ${node.name} = …), and to compare, ==.`,
      );
    case 'CallExpression': {
      const name = node.callee.type === 'Identifier' ? node.callee.name.normalize('NFKC') : '';
      if (!source.extension?.names.includes(name))
        return functionCall(node, node.arguments.map(inner), source);
      const args = node.arguments.map((each): Argument => {
        const offset = source.offsets[startOf(each)];
        if (each.type !== 'Keyword') return { value: inner(each), offset };
        return { keyword: each.name.normalize('NFKC'), value: inner(each.inner), offset };
      });
      return source.extension.call(name, args, source.offsets[startOf(node)]);
    }
    default:
      return refuse(NO_MEMBERS);
  }
}

/** The tree of a formula. Its symbols are not yet checked. `locate` gives the place of an offset in the text. */
export function parseFormula(
  original: string,
  locate: (offset: number) => Place,
  extension?: Extension,
): Expression {
  if (original.length > MOST_CHARACTERS) {
    throw new ModelError(
      `The formula is over the limit of ${MOST_CHARACTERS} characters; give gridded data as a .npy file.`,
      locate(0),
    );
  }
  if (DATA_PATH.test(original)) {
    throw new ModelError(
      `This is the name of a file, and no formula; write { file = ${quoted(original.trim())} }, and for an array add where its values lie, as with points = "even".`,
      locate(0),
    );
  }
  const { text, offsets } = plainSpelling(original);
  const fail: Fail = (reason, offset) => {
    throw new ModelError(reason, locate(offsets[offset] ?? original.length));
  };
  if (text.trim() === '') fail('The formula is empty; give a number or a formula.', 0);
  return convert(new Grammar(text, fail, !!extension).whole(), { text, offsets, fail, extension }, 0);
}
