import { entryOf, membersOf, type Entry } from './entry.js';
import { ModelError, quoted, suggestion } from './errors.js';
import { substitute, symbolsOf, VARIABLES } from './formula/expression.js';
import { formulaOf, type Formula, type Scope, type Values } from './formula/formula.js';
import { finiteValue } from './quantity.js';

/** The formula of each parameter. They may use each other, in any order. */
export type Parameters = ReadonlyMap<string, Formula>;

const MOST_PARAMETERS = 1000;
const RESERVED = [...VARIABLES, 'pi'];
/** A file that names its own axes and fields leaves x, y, z and u free. */
export const ALWAYS_RESERVED = ['t', 'pi'];

export const scopeOf = (parameters: ReadonlyMap<string, unknown>): Scope => ({
  parameters: new Set(parameters.keys()),
});

/** Formulas normalize their names too, so that the micro sign and the letter mu are one. */
function namedEntries(entry: Entry | undefined, reserved: readonly string[]): Map<string, Entry> {
  const named = new Map<string, Entry>();
  for (const [written, member] of entry ? membersOf(entry, 'a table of names and numbers') : []) {
    const name = written.normalize('NFKC');
    const fail = (reason: string): never => {
      throw new ModelError(reason, member.keyPlace ?? member.place);
    };
    if (reserved.includes(name) || name === 'π')
      fail(`${name} has a meaning in formulas; choose another name.`);
    if (!/^[\p{L}_][\p{L}\d_]{0,59}$/u.test(name) || /[π⁰¹²³⁴-⁹]/.test(written))
      fail(`A formula cannot name ${quoted(written)}; use a letter, and then letters, digits and _.`);
    if (named.has(name)) fail('This parameter is given twice; remove one of them.');
    if (named.set(name, member).size > MOST_PARAMETERS)
      fail(`The parameters are over the limit of ${MOST_PARAMETERS}; use fewer.`);
  }
  return named;
}

export function readParameters(entry: Entry | undefined, reserved = RESERVED): Parameters {
  const entries = namedEntries(entry, reserved);
  const scope = scopeOf(entries);
  return new Map([...entries].map(([name, member]) => [name, formulaOf(member, scope)]));
}

export function valuesOf(parameters: Parameters): Values {
  const values = new Map<string, number>();
  const pending: string[] = [];
  function resolve(name: string): void {
    const formula = parameters.get(name);
    if (!formula || values.has(name)) return;
    if (pending.includes(name)) {
      const circle = [...pending.slice(pending.indexOf(name)), name].slice(0, 10).join(' → ');
      throw new ModelError(`${name} is defined by itself (${circle}); give a number.`, formula.place);
    }
    pending.push(name);
    for (const symbol of symbolsOf(formula.expression)) resolve(symbol.name);
    pending.pop();
    values.set(name, finiteValue(formula, values));
  }
  for (const name of parameters.keys()) resolve(name);
  return new Map([...parameters.keys()].map((name) => [name, values.get(name) as number]));
}

/** In an override, the parameter's own name stands for the value that it had. */
export function overridden(parameters: Parameters, entry: Entry | undefined): Parameters {
  const result = new Map(parameters);
  const [scope, defaults] = [scopeOf(parameters), valuesOf(parameters)];
  const reserved = RESERVED.filter((name) => !parameters.has(name));
  for (const [name, member] of namedEntries(entry, reserved)) {
    const before = defaults.get(name);
    if (before === undefined) {
      const remedy = suggestion(name, [...parameters.keys()]);
      throw new ModelError(`The problem has no parameter ${quoted(name)}; ${remedy}`, member.place);
    }
    const { expression, place } = formulaOf(member, scope);
    result.set(name, { expression: substitute(expression, new Map([[name, before]])), place });
  }
  return result;
}

/** The value of a formula such as "pi/4". Throws a ModelError if it cannot be read or is not finite. */
export function evaluateNumber(formula: string, parameters: Readonly<Record<string, number>> = {}): number {
  const values = valuesOf(readParameters(entryOf(parameters)));
  return finiteValue(formulaOf(entryOf(formula), scopeOf(values)), values);
}
