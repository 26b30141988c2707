import { located, ModelError, quoted, suggestion, type Place } from '../../errors.js';
import type { DataScope } from '../../formula/data-scope.js';
import { constant, symbolsOf, type Expression } from '../../formula/expression.js';
import { CONSTANTS, type Values } from '../../formula/formula.js';
import { FUNCTIONS } from '../../formula/operations.js';
import { minus, tooLarge, variable } from '../algebra/arithmetic.js';
import type { Space } from '../algebra/space.js';
import { operatorValue } from './operators.js';
import { OPERATORS, type Parsed, type ParsedEquation, type ParsedValue } from './syntax.js';
import { applied, isScalar, listValue, scalarOf, type Value } from './values.js';

const MOST_CHAINED = 50;

/** Gives a place to the refusals of the algebra. A formula that is too deep for the stack is one of them. */
export function placed<T>(place: Place, action: () => T): T {
  return located(place, () => {
    try {
      return action();
    } catch (error) {
      throw error instanceof RangeError && /stack/i.test(error.message) ? tooLarge() : error;
    }
  });
}

/** Turns parsed text into formulas in the coordinates, t and the unknowns, for one set of parameters. */
export class Evaluator {
  private readonly finished = new Map<string, Value>();
  private readonly pending: string[] = [];

  constructor(
    readonly space: Space,
    private readonly definitions: ReadonlyMap<string, ParsedValue>,
    private readonly values: Values,
    private readonly data: DataScope,
  ) {}

  definition(name: string): Value {
    let value = this.finished.get(name);
    if (value) return value;
    this.pending.push(name);
    value = this.value(this.definitions.get(name) as ParsedValue);
    this.pending.pop();
    this.finished.set(name, value);
    return value;
  }

  value(parsed: ParsedValue): Value {
    return placed(parsed.place, () =>
      'items' in parsed
        ? listValue(parsed.items.map((item) => this.value(item)))
        : this.nodeValue(parsed.expression, parsed),
    );
  }

  scalar(parsed: ParsedValue): Expression {
    const value = this.value(parsed);
    if (isScalar(value)) return value;
    return located('items' in parsed ? parsed.place : this.placeOf(parsed.expression, parsed), () =>
      scalarOf(value),
    );
  }

  /** The left side less the right. */
  residual({ left, right, place }: ParsedEquation): Expression {
    return placed(place, () => minus(this.scalar(left), this.scalar(right)));
  }

  /** Where the first vector or matrix in a part of a formula stands, or else its first name. */
  private placeOf(node: Expression, parsed: Parsed): Place {
    const symbols = symbolsOf(node);
    const first = symbols.find((each) => !isScalar(this.nodeValue(each, parsed))) ?? symbols[0];
    return first ? parsed.locate(first.offset) : parsed.place;
  }

  private nodeValue(node: Expression, parsed: Parsed): Value {
    if (node.kind === 'number') return node;
    if (node.kind === 'call') {
      const args = node.args.map((each) => this.nodeValue(each, parsed));
      try {
        return applied(node.name, args);
      } catch (error) {
        // Finding the place is slow, so it waits until there is a fault.
        return located(args.every(isScalar) ? parsed.place : this.placeOf(node, parsed), () => {
          throw error;
        });
      }
    }
    const operator = parsed.calls.get(node.name);
    if (!operator) return this.named(node.name, () => parsed.locate(node.offset));
    const args = operator.args.map(({ keyword, value }) => ({
      keyword,
      value: this.nodeValue(value, parsed),
    }));
    const place = parsed.locate(operator.offset);
    return located(place, () => {
      if (!this.data.has(operator.name)) return operatorValue(this.space, operator.name, args);
      if (args.some(({ keyword }) => keyword))
        return operatorValue(this.space, 'at', [
          { value: this.data.valueOf(operator.name, this.values) },
          ...args,
        ]);
      this.data.requireArguments(operator.name, args.length, place);
      return this.data.valueOf(
        operator.name,
        this.values,
        args.map(({ value }) => scalarOf(value)),
      );
    });
  }

  private named(name: string, place: () => Place): Value {
    const { space, pending } = this;
    if (name === 't' || space.axes.some((axis) => axis.name === name)) return variable(name);
    if (space.fields.has(name)) return space.value(name);
    if (this.data.has(name)) return this.data.valueOf(name, this.values);
    if (!this.definitions.has(name)) {
      const value = this.values.get(name) ?? CONSTANTS.get(name);
      if (value === undefined) throw new ModelError(this.unknown(name), place());
      return constant(value);
    }
    if (pending.includes(name)) {
      const circle = [...pending.slice(pending.indexOf(name)), name].slice(0, 10).join(' → ');
      throw new ModelError(`${name} is defined by itself (${circle}); write one of them out.`, place());
    }
    if (pending.length > MOST_CHAINED) {
      const reason = `Over ${MOST_CHAINED} definitions each need a later one; put ${name} before those that use it.`;
      throw new ModelError(reason, place());
    }
    return this.definition(name);
  }

  private unknown(name: string): string {
    const axes = [...this.space.axes.map((axis) => axis.name), 't'];
    const fields = [...this.space.fields.keys()];
    if (FUNCTIONS.has(name) || OPERATORS.includes(name) || axes.some((axis) => name === `d${axis}`))
      return `${name} is a function; give its argument in brackets, as in ${name}(${fields[0]}).`;
    const [, field, subscripts = ''] = /^(.+)_(.+)$/.exec(name) ?? [];
    const along = axes.includes(subscripts) ? [subscripts] : [...subscripts];
    if (fields.includes(field) && along.every((axis) => axes.includes(axis))) {
      const spelling = along.reduce((inner, axis) => `d${axis}(${inner})`, field);
      return `Unknown symbol ${quoted(name)}; for the derivative write ${spelling}.`;
    }
    const known = [...fields, ...axes, ...this.definitions.keys(), ...this.values.keys(), ...this.data.names];
    return `Unknown symbol ${quoted(name)}; ${suggestion(name, known)} A new name needs a value under [parameters] or [definitions].`;
  }
}
