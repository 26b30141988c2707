// Data from a file is a function that formulas call, like sin. Trees, their text and the trees of outputs all know a
// function by its name alone, so each table gets a name that no other has, such as wind$000003.

type Interval = readonly [lower: number, upper: number];

/** What an argument's knots are to a table: jumps, a few kinks, or places that only bracket its features. */
export type KnotKind = 'jump' | 'kink' | 'mark';

/** A function of up to three arguments that is known from data. */
export interface Table {
  readonly name: string;
  /** The number of its arguments. A counter of knots has one, but no dimension. */
  readonly dimensions: number;
  readonly at: (a: number, b: number, c: number) => number;
  /** Bounds its values over a box. */
  enclose(box: readonly Interval[]): Interval;
  /** Its derivative by one argument. Undefined where that is zero between the jumps. */
  partial(argument: number): Table | undefined;
  /** Undefined if it is smooth in this argument. */
  roughness(argument: number): 'jump' | 'kink' | undefined;
  /** `counter` takes the one argument, and counts the knots up to it. Undefined if there are none. */
  knots(argument: number): { readonly counter: Table; readonly kind: KnotKind } | undefined;
}

const SERIAL = /\$\d{6,}/g;

/** A table lives as long as a model or a tree refers to it. */
const tables = new Map<string, WeakRef<Table>>();
const forgetting = new FinalizationRegistry((name: string) => tables.delete(name));
const holders = new WeakMap<object, Table>();
let serial = 0;

/** The serial number has a fixed width, so that names sort alike however many tables came before. */
export const newTableName = (label: string): string => `${label}$${String(++serial).padStart(6, '0')}`;

export function registerTable(table: Table): void {
  tables.set(table.name, new WeakRef(table));
  forgetting.register(table, table.name);
}

export const tableNamed = (name: string): Table | undefined => tables.get(name)?.deref();

/** Keeps the table that a node calls, if it calls one, for as long as the node lives. */
export function holdingTable<Node extends { readonly name: string }>(node: Node): Node {
  const table = tables.size > 0 && tableNamed(node.name);
  if (table) holders.set(node, table);
  return node;
}

/** Text for a reader, with the tables' own labels. */
export const withoutSerials = (text: string): string => text.replace(SERIAL, '');
