import { ruleOf } from '../simulation/settings.js';
import { aligned } from '../text/columns.js';
import { counted, formatNumber } from '../text/numbers.js';
import { NORMS } from './measure.js';
import type { ConvergenceLevel, ConvergenceTable } from './table.js';

const ERROR_HEADINGS = { l1: 'L1 error', l2: 'L2 error', linf: 'max error' };
/** Levels may agree in many digits. */
const VALUE_DIGITS = 12;

const gridText = (n: readonly number[]): string =>
  n.every((size) => size === n[0]) ? String(n[0]) : n.join('x');
const errorText = (error?: number | null): string => error?.toExponential(3) ?? '-';
const orderText = (order?: number | null): string => order?.toFixed(2).replace('-0.00', '0.00') ?? '-';

function titleOf({ problem, scheme, schemeOrder, time, reference, levels }: ConvergenceTable): string {
  const hasStopped = levels.some((level) => level.time !== null && level.time !== time);
  const when = hasStopped ? "each run's stop time" : `t = ${formatNumber(time)}`;
  const against =
    reference === 'exact'
      ? 'the exact solution'
      : `a run with n = ${gridText(reference.n)} and ${counted(reference.steps, 'step')}`;
  return `${problem}, ${scheme} (order ${schemeOrder}): errors at ${when} against ${against}`;
}

/** The cells that say which level a row is. */
function levelCells(level: ConvergenceLevel): string[] {
  const [rule, value] = ruleOf(level);
  if (rule === 'steps') return [gridText(level.n), String(level.steps ?? value)];
  return [gridText(level.n), formatNumber(value, 4), String(level.steps ?? '-')];
}

/** A row for each level, with these results. */
function levelTable(
  levels: readonly ConvergenceLevel[],
  headings: readonly string[],
  cellsOf: (level: ConvergenceLevel) => string[],
): string {
  const [rule] = ruleOf(levels[0]);
  return aligned([
    ['n', ...(rule === 'steps' ? [] : [rule]), 'steps', ...headings],
    ...levels.map((level) => [
      ...levelCells(level),
      ...(level.failure === null ? cellsOf(level) : ['failed']),
    ]),
  ]);
}

function errorTable(levels: readonly ConvergenceLevel[]): string {
  // Only the L² norm can be found on more than three axes.
  const norms = levels[0].n.length > 3 ? (['l2'] as const) : NORMS;
  const headings = [...norms.flatMap((norm) => [ERROR_HEADINGS[norm], 'order']), 'rank', 'seconds'];
  return levelTable(levels, headings, ({ error, order, maxRank, seconds }) => [
    ...norms.flatMap((norm) => [errorText(error?.[norm]), orderText(order?.[norm])]),
    String(Math.max(...(maxRank ?? []))),
    seconds?.toFixed(2) ?? '-',
  ]);
}

function outputTable(levels: readonly ConvergenceLevel[], name: string): string {
  return levelTable(levels, [name, 'difference', 'order'], ({ outputs }) => {
    const { value, difference, order } = outputs[name];
    return [
      value === null ? 'none' : formatNumber(value, VALUE_DIGITS),
      errorText(difference),
      orderText(order),
    ];
  });
}

/** The table as `rail converge` prints it: the errors, then each output, then the floor if there is one. */
export function formatConvergence(table: ConvergenceTable): string {
  const { levels, floor } = table;
  const outputNames = new Set(levels.flatMap(({ outputs }) => Object.keys(outputs)));
  return [
    titleOf(table),
    errorTable(levels),
    ...[...outputNames].map((name) => outputTable(levels, name)),
    ...(floor ? [floor.message] : []),
  ].join('\n\n');
}
