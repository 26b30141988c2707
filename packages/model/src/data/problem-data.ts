// All the data that a problem file names, under [data] or in place of a formula.
import { DenseTensor } from '@rail/tensor';
import { isTable, membersOf, type Entry } from '../entry.js';
import { ModelError, quoted, type Place } from '../errors.js';
import { call, constant, substitute, symbol, type Expression } from '../formula/expression.js';
import type { DataScope } from '../formula/data-scope.js';
import { CONSTANTS, type Scope, type Values } from '../formula/formula.js';
import { ALIASES, FUNCTIONS } from '../formula/operations.js';
import { newTableName } from '../formula/tables.js';
import { OPERATOR_NAMES } from '../outputs/operators.js';
import type { StatedAxis } from '../sections/make-axis.js';
import type { FileReader } from './files.js';
import { Interpolant } from './interpolant.js';
import { placeSource, requireAxes } from './place-source.js';
import { readSource, type Source } from './read-source.js';
import { requireCovered, reviewSource, requireGridSize, type DataReview, type Span } from './review.js';

const MOST_SOURCES = 1000;

/** What data needs to know of a problem. */
export interface DataSetting {
  /** In the order of the problem. */
  readonly axisNames: readonly string[];
  /** The other names that formulas know: fields, definitions and operators. */
  readonly taken: readonly string[];
  boxOf(values: Values): readonly StatedAxis[];
}

export type DataReader = (setting: DataSetting) => ProblemData;

export class ProblemData implements DataScope {
  readonly names: string[] = [];
  private readonly sources = new Map<string, Source>();
  private readonly inline = new Map<Entry, string>();
  private readonly tables = new Map<Source, { key: string; table: Interpolant }>();
  /** The data that is handed to the solver as it is. */
  private readonly arrays = new Set<Source>();
  private running?: { readonly span: Span; readonly held: Set<Source> };

  constructor(
    section: Entry | undefined,
    private readonly scope: Scope,
    private readonly open: FileReader,
    private readonly setting: DataSetting,
  ) {
    const { axisNames, taken } = setting;
    const reserved = [
      ...taken,
      ...OPERATOR_NAMES,
      ...[...axisNames, 't'].flatMap((axis) => [axis, `d${axis}`]),
      'pi',
      ...scope.parameters,
      ...FUNCTIONS.keys(),
      ...ALIASES.keys(),
    ];
    for (const [written, entry] of section ? membersOf(section, 'a table of names and files') : []) {
      const name = written.normalize('NFKC');
      const fail = (reason: string): never => {
        throw new ModelError(reason, entry.keyPlace ?? entry.place);
      };
      if (!/^[\p{L}_][\p{L}\d_]{0,59}$/u.test(name) || /[π⁰¹²³⁴-⁹]/.test(written))
        fail(`A formula cannot name ${quoted(written)}; use a letter, and then letters, digits and _.`);
      if (reserved.includes(name) || this.sources.has(name))
        fail(`${name} has a meaning in formulas; choose another name.`);
      if (name === 'file' && typeof entry.value === 'string')
        fail(`The data needs a name; write k = { file = ${quoted(entry.value)} }, say.`);
      const table = typeof entry.value === 'string' ? { ...entry, value: new Map([['file', entry]]) } : entry;
      this.add(name, table, { name, usual: axisNames, isAlongUsual: false });
      this.names.push(name);
    }
  }

  /** Whether some data has values on one grid only. */
  get fixesGrid(): boolean {
    return [...this.sources.values()].some(({ placements, shape }) => !placements && shape.length > 0);
  }

  has(name: string): boolean {
    return this.sources.has(name);
  }

  declare(entry: Entry, axes = this.setting.axisNames): string {
    const known = this.inline.get(entry);
    if (known) return known;
    const { key = '' } = entry.place;
    const wall = /(?:^|\.)boundary\.([^.]+)\./.exec(key)?.[1];
    const onWall = axes.filter((axis) => axis !== wall);
    const name = `$data${this.inline.size}`;
    // The wall of a 1d problem is a point, so its data can only vary in time.
    this.add(name, entry, {
      usual: onWall.length > 0 ? onWall : ['t'],
      isAlongUsual: onWall.length === 0 || /\.initial$/.test(key),
    });
    this.inline.set(entry, name);
    return name;
  }

  axesOf(name: string): readonly string[] {
    return requireAxes(this.sources.get(name) as Source, this.setting.axisNames);
  }

  requireArguments(name: string, count: number, place: Place): void {
    const { shape, axes } = this.sources.get(name) as Source;
    if (count === shape.length) return;
    const example = axes ?? [...this.setting.axisNames, 't'].slice(-shape.length);
    const remedy =
      shape.length > 0 ? `give it ${shape.length}, as in ${name}(${example.join(', ')})` : 'it is one number';
    throw new ModelError(`${name} has ${count} in its brackets; ${remedy}.`, place);
  }

  valueOf(name: string, values: Values, given?: readonly Expression[]): Expression {
    const source = this.sources.get(name) as Source;
    if (source.shape.length === 0) return constant(source.core.data[0]);
    const args = given ?? this.axesOf(name).map((axis) => symbol(axis, 0));
    const box = this.setting.boxOf(values);
    const table = this.tableOf(source, box, values);
    if (this.running) {
      const plain = args.map((each) => substitute(substitute(each, values), CONSTANTS));
      if (!requireCovered(source, table.gridded, plain, box, this.running.span))
        this.running.held.add(source);
    }
    return call(table.name, ...args);
  }

  /** The values of an array that says nothing of its points, for a grid of its own size. Undefined for all else. */
  arrayOf(entry: Entry, axes?: readonly string[]): ((n: readonly number[]) => DenseTensor) | undefined {
    if (!isTable(entry)) return undefined;
    const source = this.sources.get(this.declare(entry, axes)) as Source;
    if (source.placements || membersOf(entry, 'a table').has('axes')) return undefined;
    this.arrays.add(source);
    return (n) => {
      const sizes = n.filter((size) => size > 1);
      requireGridSize(source, sizes, n);
      return new DenseTensor([n[0], n[1], n[2]], source.core.data);
    };
  }

  /** Prepares something for a run, and meanwhile checks that the data covers what its formulas ask for. */
  reviewed<T>(setup: Span, prepare: () => T): { result: T; held: Set<Source> } {
    const held = new Set<Source>();
    this.running = { span: setup, held };
    try {
      return { result: prepare(), held };
    } finally {
      this.running = undefined;
    }
  }

  /** What rail made of each file, in words. Throws if an array does not fit the grid that it is tied to. */
  review(values: Values, sizeOf: (axis: string) => number, held: ReadonlySet<Source>): DataReview {
    const box = this.setting.boxOf(values);
    const reviews = [...this.sources.values()].map((source) => {
      if (source.placements)
        return reviewSource(source, box, this.tableOf(source, box, values).gridded, held.has(source));
      const isArray = this.arrays.has(source);
      const axes = isArray
        ? (source.axes ?? this.setting.axisNames.filter((axis) => sizeOf(axis) > 1))
        : requireAxes(source, this.setting.axisNames);
      if (!isArray) requireGridSize(source, axes.map(sizeOf));
      return reviewSource({ ...source, axes }, box);
    });
    return {
      notes: reviews.flatMap(({ notes }) => notes),
      warnings: reviews.flatMap(({ warnings }) => warnings),
    };
  }

  private add(
    key: string,
    entry: Entry,
    context: { name?: string; usual: readonly string[]; isAlongUsual: boolean },
  ): void {
    if (this.sources.size >= MOST_SOURCES)
      throw new ModelError(`The data is over the limit of ${MOST_SOURCES} arrays; use fewer.`, entry.place);
    const { scope, open, setting } = this;
    this.sources.set(
      key,
      readSource(entry, { ...context, scope, open, variables: [...setting.axisNames, 't'] }),
    );
  }

  /** The last table is kept, since the box seldom changes from run to run. */
  private tableOf(source: Source, box: readonly StatedAxis[], values: Values): Interpolant {
    const spans = source.placements?.flatMap((each) =>
      each.kind === 'span' ? [each.from.at(values), each.to.at(values)] : [],
    );
    const key = `${box.flatMap(({ from, to }) => [from, to])} ${spans}`;
    const known = this.tables.get(source);
    if (known?.key === key) return known.table;
    const stem = source.path
      .replace(/^.*[/\\]|\.\w*$/g, '')
      .replace(/\W/g, '_')
      .replace(/^(?=\d|$)/, '_');
    const table = new Interpolant(
      newTableName(source.name ?? stem.slice(0, 40)),
      placeSource(source, box, values),
    );
    this.tables.set(source, { key, table });
    return table;
  }
}
