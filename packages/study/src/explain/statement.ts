import { explanationOf } from '@rail/model/internal';
import type { Simulation } from '../simulation/simulation.js';
import { formatNumber } from '../text/numbers.js';

/** A problem as rail understood it, in short. */
export interface Statement {
  /** For each field its equation, and under it the conditions at its walls. */
  readonly equations: string;
  /** A sentence on the axes, and on the time that the run was to cover. */
  readonly domain: string;
  /** The formula of each output. */
  readonly formulas: Readonly<Record<string, string>>;
}

type Explained = ReturnType<typeof explanationOf>;

const LINE_LENGTH = 110;

/** `left` = the sum of the terms, broken between terms where it is long. */
function sumText(left: string, terms: readonly string[]): string {
  const [first = '0', ...rest] = terms;
  const lines = [`${left} = ${first}`];
  for (const term of rest) {
    const signed = term.startsWith('-') ? `- ${term.slice(1)}` : `+ ${term}`;
    if (lines[lines.length - 1].length + signed.length < LINE_LENGTH) lines[lines.length - 1] += ` ${signed}`;
    else lines.push(`${' '.repeat(left.length + 1)}${signed}`);
  }
  return lines.join('\n');
}

function fieldText({ left, terms, walls }: Explained['fields'][number], axes: Explained['axes']): string {
  const inside = terms.filter(({ wall }) => !wall).map(({ text }) => text);
  const places = new Map<string, string[]>();
  for (const { axis, side, text } of walls) {
    const { from, to, geometry } = axes.find(({ name }) => name === axis) as Explained['axes'][number];
    if (geometry && side === 'lower' && from === 0) continue;
    places.set(text, [
      ...(places.get(text) ?? []),
      `${axis} = ${formatNumber(side === 'lower' ? from : to)}`,
    ]);
  }
  const conditions = [...places].map(([text, where]) => `    ${text}   at ${where.join(', ')}`);
  return [sumText(left, inside), ...conditions].join('\n');
}

function domainText(axes: Explained['axes'], { steady, start, end }: Simulation['settings']): string {
  const names = new Map<string, string[]>();
  for (const { name, from, to, grid, geometry } of axes) {
    const kind = geometry ? `, a ${geometry} radius` : grid === 'periodic' ? ', periodic' : '';
    const range = `from ${formatNumber(from)} to ${formatNumber(to)}${kind}`;
    names.set(range, [...(names.get(range) ?? []), name]);
  }
  const time = steady ? 'the steady state' : `t from ${formatNumber(start)} to ${formatNumber(end)}`;
  return `${[...[...names].map(([range, all]) => `${all.join(', ')} ${range}`), time].join('; ')}.`;
}

/** Unlike `explain`, this computes nothing. */
export function statementOf(simulation: Simulation): Statement {
  const { run, settings } = simulation;
  const { axes, fields } = explanationOf(run);
  return {
    equations: fields.map((field) => fieldText(field, axes)).join('\n'),
    domain: domainText(axes, settings),
    formulas: Object.fromEntries(run.outputs.map(({ name, formula }) => [name, formula])),
  };
}
