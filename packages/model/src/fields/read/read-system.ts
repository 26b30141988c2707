// Reads [fields], [definitions] and [sde] for any number of axes.
import type { DataReader, ProblemData } from '../../data/problem-data.js';
import { isTable, listOf, membersOf, required, tableOf, textOf, type Entry } from '../../entry.js';
import { ModelError, quoted, suggestion, type Place } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import type { Scope } from '../../formula/formula.js';
import type { Walls } from '../../sections/walls.js';
import type { Evaluator } from '../text/evaluator.js';
import { DENSITY, fokkerPlanck } from '../text/fokker-planck.js';
import { OPERATORS, parseEquation, parseValue, type Names, type ParsedValue } from '../text/syntax.js';
import { readBoundary, requireAxisKeys, type AxisBoundary } from './boundary.js';
import { readDomain, type DomainAxis } from './domain.js';
import { NameRegister } from './names.js';

const MOST_FIELDS = 100;
const MOST_DEFINITIONS = 1000;

/** The sections of a file that state its equations. It has `fields` or `sde`. */
export interface FieldSections {
  readonly domain: Entry;
  readonly fields?: Entry;
  readonly sde?: Entry;
  readonly definitions?: Entry;
  readonly boundary?: Entry;
}

/** A field whose text is parsed, and whose symbols are not yet checked. */
export interface FieldText {
  readonly name: string;
  readonly section: Entry;
  /** That of its equation. */
  readonly place: Place;
  readonly axes: readonly string[];
  readonly initial?: ParsedValue;
  /** Set in place of `initial` for an array that has the values at the grid's own points. */
  readonly initialFile?: ReturnType<ProblemData['arrayOf']>;
  readonly exact?: ParsedValue;
  /** Whether it is a probability density, whose steady state has mass 1 unless `initial` says otherwise. */
  readonly isDensity?: boolean;
  readonly boundary: ReadonlyMap<string, AxisBoundary>;
  residual(evaluator: Evaluator): Expression;
}

/** An axis with what the fields' walls make of it. */
export interface SystemAxis extends DomainAxis {
  /** Missing on a periodic axis. */
  readonly grid?: Walls['grid'];
  /** Whether it is periodic only because the file gives it no walls. */
  readonly isPeriodicByDefault: boolean;
}

export interface SystemText {
  readonly axes: readonly SystemAxis[];
  readonly fields: readonly FieldText[];
  readonly definitions: ReadonlyMap<string, ParsedValue>;
  readonly names: Names & { readonly data: ProblemData };
}

interface Context {
  readonly axes: readonly DomainAxis[];
  readonly names: SystemText['names'];
  readonly scope: Scope;
  readonly common?: Entry;
}

function readFieldAxes(entry: Entry | undefined, axes: readonly DomainAxis[]): DomainAxis[] {
  if (!entry) return [...axes];
  const known = axes.map(({ name }) => name);
  const chosen = new Set<string>();
  for (const item of listOf(entry, `a list of axes, such as ["${known[0]}"], or [] for one number`)) {
    const name = textOf(item, 'the name of an axis').normalize('NFKC');
    if (!known.includes(name))
      throw new ModelError(`The problem has no axis ${quoted(name)}; ${suggestion(name, known)}`, item.place);
    if (chosen.has(name)) throw new ModelError('This axis is named twice; remove one.', item.place);
    chosen.add(name);
  }
  return axes.filter(({ name }) => chosen.has(name));
}

function readData(
  { initial, exact }: { initial?: Entry; exact?: Entry },
  axes: readonly DomainAxis[],
  names: Context['names'],
): Partial<FieldText> {
  const own = axes.map(({ name }) => name);
  const initialFile = initial && names.data.arrayOf(initial, own);
  if (exact && isTable(exact)) names.data.declare(exact, own);
  return {
    ...(initial && (initialFile ? { initialFile } : { initial: parseValue(initial, names) })),
    exact: exact && parseValue(exact, names),
  };
}

function readField(name: string, section: Entry, context: Context): FieldText {
  const { names, scope } = context;
  const table = tableOf(section, ['equation', 'initial', 'boundary', 'axes', 'exact']);
  const example = `dt(${name}) = lap(${name})`;
  const entry = required(table.equation, section, 'equation', `equation = "${example}", say`);
  const equation = parseEquation(entry, names, example);
  const axes = readFieldAxes(table.axes, context.axes);
  return {
    ...readData(table, axes, names),
    name,
    section,
    place: entry.place,
    axes: axes.map((axis) => axis.name),
    boundary: readBoundary(table.boundary, context.common, axes, { field: name, names, scope }),
    residual: (evaluator) => evaluator.residual(equation),
  };
}

function readSde(section: Entry, { axes, names, scope, common }: Context): FieldText {
  const table = tableOf(section, ['drift', 'noise', 'initial', 'exact'], (key) =>
    key === 'boundary' ? 'a [boundary] section' : undefined,
  );
  required(table.drift ?? table.noise, section, 'drift', `drift = ["-${axes[0].name}"] and noise = 1, say`);
  const radius = axes.find(({ geometry }) => geometry);
  if (radius) {
    const reason = `The axes of an SDE are its variables, which have no geometry; remove it, and put the term in 1/${radius.name} into the drift.`;
    throw new ModelError(reason, radius.place);
  }
  const sde = {
    drift: table.drift && parseValue(table.drift, names),
    noise: table.noise && parseValue(table.noise, names),
  };
  return {
    ...readData(table, axes, names),
    name: DENSITY,
    isDensity: true,
    section,
    place: section.place,
    axes: axes.map(({ name }) => name),
    boundary: readBoundary(undefined, common, axes, { field: DENSITY, names, scope }),
    residual: (evaluator) => fokkerPlanck(evaluator, sde),
  };
}

/** All fields share an axis's points, so they must agree on whether it has walls, and on its grid. */
function agreedAxis(axis: DomainAxis, fields: readonly FieldText[]): SystemAxis {
  const given = fields.flatMap(({ boundary }) => boundary.get(axis.name) ?? []);
  const walled = given.filter(({ grid }) => grid);
  const periodic = given.find(({ grid }) => !grid);
  if (periodic && walled.length > 0) {
    const reason = `${axis.name} has walls for another field, and all fields share its points; give this field walls too.`;
    throw new ModelError(reason, periodic.entry.place);
  }
  const [first, ...others] = walled.filter(({ grid }) => grid !== 'legendre');
  const clash = others.find(({ grid }) => grid !== first.grid);
  if (clash) {
    const reason = `Another field has grid = "${first.grid}" on ${axis.name}, and all fields share its points; give one grid.`;
    throw new ModelError(reason, clash.entry.place);
  }
  const grid = first?.grid ?? (walled.length > 0 || axis.geometry ? 'legendre' : undefined);
  return { ...axis, grid, isPeriodicByDefault: !grid && !periodic };
}

function declared(
  section: Entry | undefined,
  register: NameRegister,
  kind: 'a field' | 'a definition',
  most: number,
): [string, Entry][] {
  const wanted =
    kind === 'a field' ? 'a section for each field, such as [fields.u]' : 'a table of names and formulas';
  const members = [...(section ? membersOf(section, wanted) : [])];
  if (members.length > most)
    throw new ModelError(`This is over the limit of ${most}; use fewer.`, members[most][1].place);
  const stray = kind === 'a field' && members.find(([, member]) => !isTable(member));
  if (stray)
    throw new ModelError(
      `This is not in a field's section; give ${wanted}.`,
      stray[1].keyPlace ?? stray[1].place,
    );
  return members.map(([key, member]) => [register.declare(key, member, kind), member]);
}

export function readSystem(sections: FieldSections, scope: Scope, openData: DataReader): SystemText {
  const { sde, boundary: common } = sections;
  if (sde && sections.fields)
    throw new ModelError(
      'A file has [fields] or [sde], and not both; remove one of them.',
      sde.keyPlace ?? sde.place,
    );
  const register = new NameRegister(scope.parameters);
  const axes = readDomain(sections.domain, scope, register);
  if (sde) register.declare(DENSITY, sde, 'a field');
  const fieldEntries = declared(sections.fields, register, 'a field', MOST_FIELDS);
  if (!sde && fieldEntries.length === 0)
    throw new ModelError(
      'There is no field; add [fields.u] with equation = "dt(u) = lap(u)", say.',
      sections.fields?.place,
    );
  const definitionEntries = declared(sections.definitions, register, 'a definition', MOST_DEFINITIONS);
  const axisNames = axes.map(({ name }) => name);
  const names = {
    axes: axisNames,
    data: openData({
      axisNames,
      taken: [...register.all('a field', 'a definition'), ...OPERATORS],
      boxOf: (values) => shared.map((axis) => ({ ...axis, ...axis.range(values) })),
    }),
    fields: register.all('a field'),
    others: register.all('a parameter', 'a definition'),
  };
  if (common) requireAxisKeys(common, names.axes, (axis) => `The problem has no axis ${axis}`);
  const definitions = new Map(definitionEntries.map(([name, entry]) => [name, parseValue(entry, names)]));
  const context = { axes, names, scope, common };
  const fields = sde
    ? [readSde(sde, context)]
    : fieldEntries.map(([name, entry]) => readField(name, entry, context));
  const shared: SystemAxis[] = axes.map((axis) => agreedAxis(axis, fields));
  return { axes: shared, fields, definitions, names };
}
