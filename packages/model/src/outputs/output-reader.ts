import { unwanted, type Entry } from '../entry.js';
import { ModelError, quoted, suggestion, type Place } from '../errors.js';
import type { DataScope } from '../formula/data-scope.js';
import { constant, symbol, type Expression } from '../formula/expression.js';
import { CONSTANTS, type Values } from '../formula/formula.js';
import { FUNCTIONS } from '../formula/operations.js';
import { parseFormula, type Argument, type Extension } from '../formula/parse-formula.js';
import { exactText } from '../formula/print.js';
import { lineOf } from './line.js';
import {
  atPoint,
  derivative,
  firstTime,
  OPERATOR_NAMES,
  reduced,
  type Operand,
  type OperatorContext,
  type Part,
} from './operators.js';
import { ascending, isPlain, NodeTable, REDUCTIONS, type OutputNode } from './tree.js';
import { withoutVectorCalls } from './vector-calls.js';

/** What a file with [fields] or [sde] adds to outputs. Each text is in the axes, t and the fields alone. */
export interface Vocabulary {
  /** A vector or a matrix has no text. */
  readonly definitions: ReadonlyMap<string, string | undefined>;
  /** A call of dot, div or lap. */
  writtenOut(call: Entry): string;
}

/** The names that outputs may use, besides parameters and each other. */
export interface OutputScope {
  /** The index of each axis, by name. */
  readonly axes: ReadonlyMap<string, number>;
  /** The axes of each field, by name. */
  readonly fields: ReadonlyMap<string, readonly number[]>;
  vocabulary?(values: Values): Vocabulary;
  readonly data?: DataScope;
}

/** The range of each coordinate and of t, by name. */
export type Ranges = ReadonlyMap<string, { readonly from: number; readonly to: number }>;

const MOST_DEPTH = 1200;
const MOST_NODES = 100_000;
const MOST_CHAINED = 50;
/** A moving point is checked at this many times. */
const PATH_SAMPLES = 256;

function requireSmall({ node }: Part, offset: number, { fail }: OperatorContext): void {
  if (node.depth > MOST_DEPTH || node.size > MOST_NODES)
    fail(
      `Written out, this is over the limit of ${MOST_NODES} operations, or of ${MOST_DEPTH} in a chain; simplify it.`,
      offset,
    );
}

/** Turns the formulas of outputs into trees, for one set of parameters. */
export class OutputReader {
  readonly table = new NodeTable();
  private readonly finished = new Map<string, Part>();
  private readonly pending: string[] = [];
  private readonly vocabulary?: Vocabulary;
  private readonly definitions: Vocabulary['definitions'];

  /** Without `ranges`, points are not checked. */
  constructor(
    private readonly entries: ReadonlyMap<string, Entry>,
    private readonly scope: OutputScope,
    private readonly values: Values,
    private readonly ranges?: Ranges,
  ) {
    this.vocabulary = scope.vocabulary?.(values);
    this.definitions = this.vocabulary?.definitions ?? new Map();
  }

  output(name: string): Part {
    const known = this.finished.get(name);
    if (known) return known;
    this.pending.push(name);
    const part = this.read(this.entries.get(name) as Entry);
    this.pending.pop();
    this.finished.set(name, part);
    return part;
  }

  contextOf({ place, locate = () => place }: Entry): OperatorContext {
    const fail = (reason: string, offset: number): never => {
      throw new ModelError(reason, locate(offset));
    };
    return {
      table: this.table,
      axes: this.scope.axes,
      field: [...this.scope.fields.keys()][0],
      locate,
      fail,
      requireInside: (name, position) => this.requireInside(name, position, fail),
    };
  }

  read(entry: Entry): Part {
    const { value, place, locate = () => place } = entry;
    const context = this.contextOf(entry);
    // The parser knows no operators. Each that it meets is worked out here, and leaves a symbol in its place.
    const operators = new Map<string, Part>();
    const partOf = (expression: Expression): Part => {
      if (expression.kind === 'number') return { node: this.table.number(expression.value), closed: [] };
      if (expression.kind === 'call') return this.call(expression.name, expression.args.map(partOf));
      return operators.get(expression.name) ?? this.named(expression.name, expression.offset, context);
    };
    const extension: Extension = {
      names: this.callableNames(),
      call: (name, args, offset) => {
        const { data } = this.scope;
        if (data?.has(name) && args.every(({ keyword }) => !keyword)) {
          data.requireArguments(name, args.length, locate(offset));
          return data.valueOf(
            name,
            this.values,
            args.map((each) => each.value),
          );
        }
        const operands = args.map((each: Argument): Operand => ({ ...each, ...partOf(each.value) }));
        for (const operand of operands) requireSmall(operand, operand.offset, context);
        const placeholder = `#${operators.size}`;
        operators.set(placeholder, this.operator(name, operands, offset, context));
        return symbol(placeholder, offset);
      },
    };
    if (typeof value !== 'string' && !Number.isFinite(value)) throw unwanted(entry, 'a formula in quotes');
    let expression = constant(value as number);
    if (typeof value === 'string') {
      const { vocabulary } = this;
      const { text, calls } = vocabulary ? withoutVectorCalls(value, locate) : { text: value, calls: [] };
      for (const [name, call] of calls)
        operators.set(name, this.readAt(vocabulary?.writtenOut(call), 'this', call.place));
      expression = parseFormula(text, locate, extension);
    }
    const part = partOf(expression);
    requireSmall(part, 0, context);
    return part;
  }

  private callableNames(): string[] {
    const { axes, fields } = this.scope;
    const derivatives = [...axes.keys(), 't'].map((name) => `d${name}`);
    const outputs = [...this.entries.keys()].filter((name) => !FUNCTIONS.has(name) && !this.values.has(name));
    const defined = [...this.definitions.keys()].filter((name) => !FUNCTIONS.has(name));
    return [
      ...fields.keys(),
      ...defined,
      ...OPERATOR_NAMES,
      ...derivatives,
      ...outputs,
      ...(this.scope.data?.names ?? []),
    ];
  }

  private call(name: string, args: readonly Part[]): Part {
    const node = this.table.call(name, ...args.map((each) => each.node));
    // A number, such as a mean, closes no axis of a formula that still varies in space.
    const deciding = node.axes.length > 0 ? args.filter((each) => each.node.axes.length > 0) : args;
    const closed = ascending(deciding.flatMap((each) => each.closed));
    return { node, closed: closed.filter((axis) => !node.axes.includes(axis)) };
  }

  private operator(
    name: string,
    operands: readonly Operand[],
    offset: number,
    context: OperatorContext,
  ): Part {
    const reduction = REDUCTIONS.find((each) => each === name);
    const isDerivative = name.startsWith('d') && this.scope.axes.has(name.slice(1));
    if (name === 'dt')
      context.fail('Outputs have no derivative in time; use the terms of the equation.', offset);
    if (this.scope.fields.has(name) || !(isDerivative || OPERATOR_NAMES.includes(name)))
      return atPoint(context, this.named(name, offset, context), operands);
    const [first, ...others] = operands;
    if (first.keyword !== undefined)
      context.fail(`${name} takes a formula first, as in ${name}(${context.field}…).`, first.offset);
    if (reduction) return reduced(context, reduction, operands);
    if (isDerivative) return derivative(context, name.slice(1), operands);
    if (name === 'when') return firstTime(context, operands);
    if (others.length === 0) {
      const [axis] = this.scope.axes.keys();
      context.fail(`at needs a coordinate, as in at(${context.field}, ${axis} = 0).`, offset);
    }
    return atPoint(context, first, others);
  }

  /** A parameter hides an output of the same name, and both hide a constant. */
  private named(name: string, offset: number, { fail, locate }: OperatorContext): Part {
    const { table, scope, pending } = this;
    const whole = (node: OutputNode): Part => ({ node, closed: [] });
    const [axis, domain] = [scope.axes.get(name), scope.fields.get(name)];
    if (name === 't') return whole(table.node({ kind: 'time' }));
    if (axis !== undefined) return whole(table.node({ kind: 'coordinate', axis }));
    if (domain) {
      const node = table.node({ kind: 'field', name, domain, derivatives: [], fixed: [] });
      return { node, closed: [...scope.axes.values()].filter((each) => !domain.includes(each)) };
    }
    if (scope.data?.has(name))
      return this.readAt(exactText(scope.data.valueOf(name, this.values)), name, locate(offset));
    if (this.definitions.has(name)) return this.readAt(this.definitions.get(name), name, locate(offset));
    const isOutput = this.entries.has(name) && !(CONSTANTS.has(name) && pending.at(-1) === name);
    const value = this.values.get(name) ?? (isOutput ? undefined : CONSTANTS.get(name));
    if (value !== undefined) return whole(table.number(value));
    if (!isOutput) return fail(this.unknown(name), offset);
    if (pending.includes(name)) {
      const circle = [...pending.slice(pending.indexOf(name)), name].slice(0, 10).join(' → ');
      fail(`${name} is defined by itself (${circle}); write one of them out.`, offset);
    }
    if (pending.length > MOST_CHAINED)
      fail(
        `Over ${MOST_CHAINED} outputs each need a later one; put ${name} before those that use it.`,
        offset,
      );
    return this.output(name);
  }

  /** Reads text that the user did not write, so its faults are put at the place of what it stands for. */
  private readAt(text: string | undefined, subject: string, place: Place): Part {
    if (text === undefined)
      throw new ModelError(
        `${subject} is not a number; for a component write dot(${subject}, [1, 0]), say.`,
        place,
      );
    try {
      return this.read({ value: text, place: {} });
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      throw new ModelError(`An output cannot use ${subject}. ${error.reason}`, place);
    }
  }

  private unknown(name: string): string {
    if (FUNCTIONS.has(name) || this.callableNames().includes(name))
      return `${name} is a function; give its argument in brackets, as in ${name}(…).`;
    const { axes, fields } = this.scope;
    const known = [
      ...fields.keys(),
      ...axes.keys(),
      't',
      ...this.values.keys(),
      ...this.definitions.keys(),
      ...this.entries.keys(),
      ...(this.scope.data?.names ?? []),
    ];
    return `Unknown symbol ${quoted(name)}; ${suggestion(name, known)} A new name needs a value under [parameters].`;
  }

  private requireInside(name: string, { node, offset }: Operand, fail: OperatorContext['fail']): void {
    const [range, run] = [this.ranges?.get(name), this.ranges?.get('t')];
    if (!range || !run || !isPlain(node)) return;
    const path = lineOf(node).at;
    const slack = 1e-12 * Math.max(range.to - range.from, Math.abs(range.from), Math.abs(range.to));
    // A time after the end is let through, since a run may be cut short and resumed.
    const to = name === 't' ? Infinity : range.to;
    for (let k = 0; k <= (node.hasTime ? PATH_SAMPLES : 0); k++) {
      const time = run.from + ((run.to - run.from) * k) / PATH_SAMPLES;
      const position = path(time);
      if (position >= range.from - slack && position <= to + slack) continue;
      const when = node.hasTime ? ` at t = ${Number(time.toPrecision(6))}` : '';
      fail(
        `${name} = ${position}${when} is outside the ${name === 't' ? 'run' : 'box'}; give a value from ${range.from} to ${range.to}.`,
        offset,
      );
    }
  }
}
