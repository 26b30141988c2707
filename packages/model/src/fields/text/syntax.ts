// The syntax of equations: formulas with operators, lists in square brackets, and one equals sign.
import { isList, isTable, listOf, unwanted, type Entry } from '../../entry.js';
import { ModelError, type Place } from '../../errors.js';
import type { DataScope } from '../../formula/data-scope.js';
import { constant, symbol, type Expression } from '../../formula/expression.js';
import { parseFormula, type Argument } from '../../formula/parse-formula.js';

/** The operator that square brackets stand for. No name of a user's has a $. */
export const LIST = '$';

export const OPERATORS: readonly string[] = ['dt', 'grad', 'div', 'lap', 'dot', 'delta', 'integral', 'at'];

/** A call of an operator, or of a field at a point. */
export interface OperatorCall {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly offset: number;
}

/** A parsed formula, in which a symbol stands for each call of an operator. */
export interface Parsed {
  readonly expression: Expression;
  readonly calls: ReadonlyMap<string, OperatorCall>;
  readonly place: Place;
  readonly locate: (offset: number) => Place;
}

/** A formula, or a list of them, or of lists. */
export type ParsedValue = Parsed | { readonly items: readonly ParsedValue[]; readonly place: Place };

export interface ParsedEquation {
  readonly left: Parsed;
  readonly right: Parsed;
  readonly place: Place;
}

/** The names that a file declares. */
export interface Names {
  readonly axes: readonly string[];
  readonly fields: readonly string[];
  /** Parameters and definitions. */
  readonly others: readonly string[];
  readonly data: DataScope;
}

/** The spelling to use for a sign from a paper, given the text from that sign on. */
function spellingOf(rest: string, { axes, fields }: Names): string {
  const [u, x] = [fields[0], axes[0]];
  if (/^([Δ∆]|∇\s*(²|\^|\*\*))/.test(rest)) return `lap(${u}) for the Laplacian`;
  if (/^∇\s*[·⋅∙•.]/.test(rest)) return `div(…) for a divergence, as in div(k*grad(${u}))`;
  if (/^∇\s*×/.test(rest)) return `the components of a curl with d${x}(…) and its like`;
  if (rest.startsWith('∇')) return `grad(${u}) for a gradient, and dot(v, grad(${u})) for v·∇${u}`;
  if (rest.startsWith('∫')) return `integral(${u}) or integral(${u}, ${x})`;
  if (rest.startsWith('δ')) return `delta(${x} - 1) for a point source`;
  return `dt(${u}) for ∂${u}/∂t, d${x}(${u}) for ∂${u}/∂${x}, and d${x}(d${x}(${u})) for a second derivative`;
}

/** Δ and δ are letters too, so they are signs only where they start no declared name. */
function refusePaperSigns(text: string, locate: Parsed['locate'], names: Names): void {
  const declared = [...names.axes, ...names.fields, ...names.others, ...names.data.names];
  const signs = /[∂𝜕∇∆∫]|(?<![\p{L}\d_])(?:Δ[\p{L}\d_]*|δ(?=\s*\())/gu;
  for (const { 0: sign, index } of text.matchAll(signs)) {
    if (declared.includes(sign.normalize('NFKC'))) continue;
    const remedy = spellingOf(text.slice(index, index + 20), names);
    throw new ModelError(`An equation has no sign ${[...sign][0]}; write ${remedy}.`, locate(index));
  }
}

/** The text with [a, b] as a call, and the offset in the original of each character. An index, as in v[0], stays. */
function withListCalls(original: string, locate: Parsed['locate']): { text: string; offsets: number[] } {
  const pieces: string[] = [];
  const offsets: number[] = [];
  const open: number[] = [];
  let previous = '';
  for (let offset = 0; offset < original.length; offset++) {
    let piece = original[offset];
    if (piece === '[' && /[\p{L}\d_)\]]/u.test(previous)) {
      const reason = 'Square brackets make a vector, and nothing else; for a component write dot(v, [1, 0]).';
      throw new ModelError(reason, locate(offset));
    }
    if (piece.trim()) previous = piece;
    if (piece === '[') open.push(offset);
    if (piece === '[') piece = `${LIST}(`;
    else if (piece === ']' && open.pop() !== undefined) piece = ')';
    pieces.push(piece);
    for (let k = 0; k < piece.length; k++) offsets.push(offset);
  }
  if (open.length > 0) throw new ModelError('This bracket is never closed; add a ].', locate(open[0]));
  return { text: pieces.join(''), offsets };
}

function parseText(original: string, place: Place, locateOriginal: Parsed['locate'], names: Names): Parsed {
  const { text, offsets } = withListCalls(original, locateOriginal);
  const locate = (offset: number): Place => locateOriginal(offsets[offset] ?? original.length);
  const calls = new Map<string, OperatorCall>();
  const expression = parseFormula(text, locate, {
    names: [
      ...names.axes.map((axis) => `d${axis}`),
      ...OPERATORS,
      ...names.fields,
      ...names.data.names,
      LIST,
    ],
    call(name, args, offset) {
      const placeholder = `#${calls.size}`;
      calls.set(placeholder, { name, args, offset });
      return symbol(placeholder, offset);
    },
  });
  return { expression, calls, place, locate };
}

function plainParsed(expression: Expression, place: Place): Parsed {
  return { expression, calls: new Map(), place, locate: () => place };
}

/** A number, a formula in quotes, { file = … }, or a list of such. */
export function parseValue(entry: Entry, names: Names): ParsedValue {
  const { value, place, locate = () => place } = entry;
  if (isList(entry)) return { items: listOf(entry, 'a list').map((item) => parseValue(item, names)), place };
  if (typeof value === 'number' && Number.isFinite(value)) return plainParsed(constant(value), place);
  if (isTable(entry)) return plainParsed(symbol(names.data.declare(entry), 0), place);
  if (typeof value !== 'string') throw unwanted(entry, 'a finite number, or a formula in quotes');
  refusePaperSigns(value, locate, names);
  return parseText(value, place, locate, names);
}

/** The offsets of the equals signs that are neither in a comparison nor in brackets. */
function equalsSigns(text: string): number[] {
  const found: number[] = [];
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(/[<>=!]=|[=()[\]]/g)) {
    if (sign === '=' && depth <= 0) found.push(index);
    else if (sign.length === 1 && sign !== '=') depth += '(['.includes(sign) ? 1 : -1;
  }
  return found;
}

export function parseEquation(entry: Entry, names: Names, example: string): ParsedEquation {
  const { value, place, locate = () => place } = entry;
  if (typeof value !== 'string') throw unwanted(entry, `an equation in quotes, such as "${example}"`);
  refusePaperSigns(value, locate, names);
  const [sign, second] = equalsSigns(value);
  if (second !== undefined) throw new ModelError('An equation has one =; remove this one.', locate(second));
  if (sign === undefined) {
    // A bracket that is never closed hides the sign, and is the better thing to report.
    const hidden = value.search(/(?<![<>=!])=(?!=)/);
    if (hidden >= 0) parseText(value.replace(/(?<![<>=!])=(?!=)/g, '-'), place, locate, names);
    throw new ModelError(`This has no =; write an equation, such as "${example}".`, place);
  }
  return {
    left: parseText(value.slice(0, sign), place, locate, names),
    right: parseText(value.slice(sign + 1), place, (offset) => locate(sign + 1 + offset), names),
    place,
  };
}
