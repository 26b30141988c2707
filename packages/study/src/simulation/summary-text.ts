import { aligned } from '../text/columns.js';
import { counted, formatNumber } from '../text/numbers.js';
import { ruleOf } from './settings.js';
import type { Summary } from './summary.js';

type Row = [label: string, value: string];

const CONSERVED = { mass: 'mass', momentum: 'mass and momentum', energy: 'mass, momentum and energy' };

function problemText({ problem, settings }: Summary): string {
  const parameters = Object.entries(settings.parameters);
  return [problem, ...parameters.map(([name, value]) => `${name} = ${formatNumber(value)}`)].join(', ');
}

function schemeText({ scheme, method, settings }: Summary): string {
  const [rule, value] = ruleOf(settings);
  return `${scheme}, ${method} method${rule === 'steps' ? '' : `, ${rule} ${formatNumber(value)}`}`;
}

function truncationText({ settings: { tolerance, conserve } }: Summary): string {
  const size = tolerance ? `tolerance ${formatNumber(tolerance)}` : 'default tolerance';
  return conserve === 'none' ? size : `${size}, conserves ${CONSERVED[conserve]}`;
}

function timeText({ time, steps, rejectedSteps }: Summary): string {
  const rejected = rejectedSteps ? ` (and ${rejectedSteps} rejected)` : '';
  return `${formatNumber(time)} after ${counted(steps, 'step')}${rejected}`;
}

function stopText({ stopped, status, time }: Summary): string {
  if (stopped) return `the condition first held at t = ${formatNumber(time)}`;
  return stopped === false && status === 'done' ? 'the end came before the condition held' : '';
}

function momentText(values: readonly number[], drift: number): string {
  return `${values.map((value) => formatNumber(value)).join(', ')} (drift ${formatNumber(drift, 2)})`;
}

function errorText({ error }: Summary): string {
  return Object.entries({ L1: error?.l1, L2: error?.l2, max: error?.linf })
    .flatMap(([name, norm]) => (typeof norm === 'number' ? [`${name} ${norm.toExponential(3)}`] : []))
    .join(', ');
}

/** The summary as labels and values, without the outputs. */
export function summaryRows(summary: Summary): Row[] {
  const { drift } = summary;
  const rows: Row[] = [
    ['problem', problemText(summary)],
    ['grid', summary.n.join(' × ')],
    ['scheme', schemeText(summary)],
    ['truncation', truncationText(summary)],
    ['time', timeText(summary)],
    ['stop', stopText(summary)],
    ['rank', `${summary.rank.join(', ')} (at most ${summary.maxRank.join(', ')})`],
    ['L2 norm', formatNumber(summary.norm)],
    ['mass', momentText([summary.mass], drift.mass)],
    ['momentum', momentText(summary.momentum, drift.momentum)],
    ['energy', momentText([summary.energy], drift.energy)],
    ['error', errorText(summary)],
    ['seconds', formatNumber(summary.seconds, 3)],
  ];
  return rows.filter(([, text]) => text !== '');
}

const OUTPUT_DIGITS = 8;

export function formatOutput(value: number | null): string {
  return value === null ? 'none' : formatNumber(value, OUTPUT_DIGITS);
}

export function outputRows({ outputs }: Summary): Row[] {
  return Object.entries(outputs).map(([name, value]) => [name, formatOutput(value)]);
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
