import { aligned } from '../text/columns.js';
import { counted, formatNumber, withError } from '../text/numbers.js';
import { enforcedMoments, isMassKept, type KineticMoment } from './conserved.js';
import { ruleOf } from './settings.js';
import type { FieldSummary, Summary } from './summary.js';

type Row = [label: string, value: string];

const CONSERVED = { mass: 'mass', momentum: 'mass and momentum', energy: 'mass, momentum and energy' };

const MOST_LISTED = 9;

function problemText({ problem, settings }: Summary): string {
  const parameters = Object.entries(settings.parameters);
  return [problem, ...parameters.map(([name, value]) => `${name} = ${formatNumber(value)}`)].join(', ');
}

function gridText({ n, settings }: Summary): string {
  const isLong = n.length > 3 && n.every((size) => size === n[0]);
  return (
    (isLong ? `${n[0]} on each of ${n.length} axes` : n.join(' × ')) +
    (settings.autoN ? ' (chosen by rail)' : '')
  );
}

function formatText({ axes, order }: Summary): string {
  if (!order) return '';
  return `tensor train, ${String(order) === String(axes) ? "with the axes in the file's order" : `in the order ${order.join(', ')}`}`;
}

/** Many bonds are summed up by the least and the largest of their ranks. */
export function rankText(rank: readonly number[]): string {
  const [least, largest] = [Math.min(...rank), Math.max(...rank)];
  if (rank.length <= MOST_LISTED) return rank.join(', ');
  return least === largest ? String(least) : `${least} to ${largest}`;
}

function schemeText({ scheme, method, settings }: Summary): string {
  const [rule, value] = ruleOf(settings);
  const name = settings.steady ? 'steady state' : `${scheme}, ${method} method`;
  return `${name}${rule === 'steps' ? '' : `, ${rule} ${formatNumber(value)}`}`;
}

function implicitText({ implicit, implicitSteps, steps }: Summary): string {
  if (implicit === null) return '';
  if (implicit === 'all') return 'all terms';
  if (implicitSteps === 0) return implicit === 'auto' ? 'auto: the diffusion, in every step' : '';
  if (implicit !== 'auto') return 'all terms, as this equation needs';
  return `auto: all terms in ${implicitSteps} of ${counted(steps, 'step')}, by sdirk4`;
}

function tightenedText({ tightened }: Summary): string {
  const values = Object.entries(tightened ?? {}).map(([name, value]) => `${name} ${formatNumber(value, 2)}`);
  return values.length > 0 ? `to ${values.join(' and ')}, after a first check` : '';
}

function estimateText({ estimatedError }: Summary): string {
  return estimatedError === null ? '' : `${estimatedError.toExponential(1)} (relative L2)`;
}

function secondsText({ seconds, checkSeconds }: Summary): string {
  return (
    formatNumber(seconds, 3) + (checkSeconds ? ` (and ${formatNumber(checkSeconds, 3)} for the check)` : '')
  );
}

function truncationText({ settings: { tolerance, conserve } }: Summary): string {
  const size = tolerance ? `tolerance ${formatNumber(tolerance)}` : 'default tolerance';
  return conserve === 'none' ? size : `${size}, conserves ${CONSERVED[conserve]}`;
}

function timeText({ time, steps, rejectedSteps, residual }: Summary): string {
  if (residual !== null) return `${formatNumber(residual, 2)} after ${counted(steps, 'iteration')}`;
  const rejected = rejectedSteps ? ` (and ${rejectedSteps} rejected)` : '';
  return `${formatNumber(time)} after ${counted(steps, 'step')}${rejected}`;
}

function stopText({ stopped, status, time }: Summary): string {
  if (stopped) return `the condition first held at t = ${formatNumber(time)}`;
  return stopped === false && status === 'done' ? 'the end came before the condition held' : '';
}

function momentText(values: readonly number[], drift?: number, word = 'drift'): string {
  const text = values.map((value) => formatNumber(value)).join(', ');
  return drift === undefined ? text : `${text} (${word} ${formatNumber(drift, 2)})`;
}

function errorText({ error }: Pick<Summary, 'error'>): string {
  return Object.entries({ L1: error?.l1, L2: error?.l2, max: error?.linf })
    .flatMap(([name, norm]) => (typeof norm === 'number' ? [`${name} ${norm.toExponential(3)}`] : []))
    .join(', ');
}

function solutionRows(summary: Summary, conserved: readonly KineticMoment[]): Row[] {
  const drift = summary.settings.steady ? undefined : summary.drift;
  return [
    [
      'rank',
      `${rankText(summary.rank)} (at most ${summary.order ? Math.max(...summary.maxRank) : summary.maxRank.join(', ')})`,
    ],
    ['L2 norm', formatNumber(summary.norm)],
    ['mass', momentText([summary.mass], drift?.mass, isMassKept(summary) ? 'drift' : 'changed by')],
    ['momentum', conserved.includes('momentum') ? momentText(summary.momentum, drift?.momentum) : ''],
    ['energy', conserved.includes('energy') ? momentText([summary.energy], drift?.energy) : ''],
    ['error', errorText(summary)],
  ];
}

function fieldRow(field: FieldSummary): Row {
  const { name, rank, norm, mass, error } = field;
  const parts = [`rank ${rankText(rank)}`, `L2 norm ${formatNumber(norm)}`, `mass ${formatNumber(mass)}`];
  return [`field ${name}`, [...parts, ...(error ? [`error ${errorText(field)}`] : [])].join('; ')];
}

/** The summary as labels and values, without the outputs. Momentum and energy appear only if they are `conserved`. */
export function summaryRows(summary: Summary, conserved = enforcedMoments(summary.settings)): Row[] {
  const rows: Row[] = [
    ['problem', problemText(summary)],
    ['grid', gridText(summary)],
    ['format', formatText(summary)],
    ...(summary.data ?? []).map((note): Row => ['data', note]),
    ['scheme', schemeText(summary)],
    ['implicit', implicitText(summary)],
    ['truncation', truncationText(summary)],
    ['tightened', tightenedText(summary)],
    [summary.settings.steady ? 'residual' : 'time', timeText(summary)],
    ['stop', stopText(summary)],
    ...(summary.fields?.map(fieldRow) ?? solutionRows(summary, conserved)),
    ['estimated error', estimateText(summary)],
    ['seconds', secondsText(summary)],
  ];
  return rows.filter(([, text]) => text !== '');
}

const OUTPUT_DIGITS = 8;

export function formatOutput(value: number | null): string {
  return value === null ? 'none' : formatNumber(value, OUTPUT_DIGITS);
}

export function outputRows({ outputs, outputErrors }: Summary): Row[] {
  return Object.entries(outputs).map(([name, value]) => {
    const error = outputErrors?.[name] ?? null;
    return [name, value === null || error === null ? formatOutput(value) : withError(value, error)];
  });
}

/** The rows in two columns, and under them the outputs. */
export function withOutputs(rows: readonly Row[], outputs: readonly Row[]): string {
  if (outputs.length === 0) return aligned(rows);
  return `${aligned(rows)}\n\n${aligned([['output', 'value'], ...outputs])}`;
}

/** The summary as `rail run` prints it. It leaves out the warnings. */
export function formatSummary(summary: Summary): string {
  return withOutputs(summaryRows(summary), outputRows(summary));
}
