import { ruleOf } from '../simulation/settings.js';
import { aligned } from '../text/columns.js';
import { formatNumber } from '../text/numbers.js';
import type { AxisExplanation, Explanation, FieldExplanation, TermExplanation } from './explanation.js';

const MOST_LISTED = 12;

const GRIDS = {
  periodic: 'periodic',
  legendre: 'Legendre',
  fd2: 'differences of order 2',
  fd4: 'differences of order 4',
};

function listText(values: readonly number[]): string {
  const rest = values.length > MOST_LISTED ? ` and ${values.length - MOST_LISTED} more` : '';
  const listed = values.slice(0, MOST_LISTED).map((value) => formatNumber(value));
  return (listed.join(', ') || 'none') + rest;
}

function axisRow(axis: AxisExplanation): string[] {
  const { name, from, to, n, isAutomatic, grid, isPeriodicByDefault, geometry, breaks } = axis;
  const notes = [
    GRIDS[grid],
    ...(isPeriodicByDefault ? ['as it has no walls'] : []),
    ...(geometry === 'cartesian' ? [] : [geometry]),
  ];
  const range = `${formatNumber(from)} to ${formatNumber(to)}`;
  return [name, range, isAutomatic ? `auto, from ${n}` : String(n), notes.join(', '), listText(breaks)];
}

/** The formula comes last, since it may be long. */
function termRow({ text, kind, wall, rank, isExact, treatment }: TermExplanation): string[] {
  const size = (rank?.join(' × ') ?? 'unknown') + (isExact ? '' : ', approximated');
  return [kind, treatment, size, wall ? `${text}, into the ${wall.side} ${wall.axis} wall` : text];
}

function fieldText({ name, axes, left, terms, walls }: FieldExplanation): string {
  const place = axes.length > 0 ? `on ${axes.join(', ')}` : 'is one number';
  const tables = [
    ...(terms.length > 0 ? [[['kind', 'taken as', 'rank', 'term'], ...terms.map(termRow)]] : []),
    ...(walls.length > 0
      ? [[['wall', 'condition'], ...walls.map(({ axis, side, text }) => [`${side} ${axis}`, text])]]
      : []),
  ];
  const heading = `field ${name} ${place}: ${left} = ${terms.length > 0 ? 'the sum of these terms' : '0'}`;
  return [heading, ...tables.map((rows) => aligned(rows).replace(/^/gm, '  '))].join('\n\n');
}

function timeText({ settings }: Explanation): string {
  const [rule, value] = ruleOf(settings);
  const span = settings.steady
    ? 'steady state'
    : `${formatNumber(settings.start)} to ${formatNumber(settings.end)}`;
  return `${span}, ${rule} ${formatNumber(value)}`;
}

/** The explanation as `rail explain` prints it. It leaves out the warnings. */
export function formatExplanation(explanation: Explanation): string {
  const { problem, axes, fields, switchTimes, outputs, settings } = explanation;
  const parameters = Object.entries(settings.parameters).map(
    ([name, value]) => `${name} = ${formatNumber(value)}`,
  );
  const hasAuto = fields.some(({ terms }) => terms.some(({ treatment }) => treatment === 'auto'));
  return [
    aligned([
      ['problem', [problem, ...parameters].join(', ')],
      ...(settings.format ? [['format', 'tensor train']] : []),
      ['time', timeText(explanation)],
      ...(settings.steady ? [] : [['switches', listText(switchTimes)]]),
      ...(explanation.data ?? []).map((note) => ['data', note]),
    ]),
    aligned([['axis', 'range', 'n', 'grid', 'breaks'], ...axes.map(axisRow)]),
    ...fields.map(fieldText),
    ...(hasAuto ? ['A term taken as "auto" is explicit until fully implicit steps prove cheaper.'] : []),
    ...(outputs.length > 0
      ? [aligned([['output', 'formula'], ...outputs.map(({ name, formula }) => [name, formula])])]
      : []),
  ].join('\n\n');
}
