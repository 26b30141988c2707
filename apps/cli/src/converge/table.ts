import { ruleOf } from '../solving/settings.js';
import type { Summary } from '../solving/summary.js';
import { aligned, counted, short } from '../terminal/text.js';
import type { Study } from './levels.js';
import { NORMS, type Measured } from './measure.js';

const HEADINGS = { l1: 'L1 error', l2: 'L2 error', linf: 'max error' };

const gridOf = (n: readonly number[]): string =>
  n.every((size) => size === n[0]) ? String(n[0]) : n.join('x');

export function studyTable(
  problem: string,
  study: Study,
  measured: readonly Measured[],
  reference?: Summary,
): string {
  const { settings } = study.levels[0];
  const [rule] = ruleOf(settings);
  const against = reference
    ? `a run with n = ${gridOf(reference.n)} and ${counted(reference.steps, 'step')}`
    : 'the exact solution';
  const title = `${problem}, ${settings.scheme} (order ${study.order}): errors at t = ${short(settings.end)} against ${against}`;
  const rows = measured.map(({ level, result, error, order }) => [
    gridOf(level.settings.n),
    ...(rule === 'steps' ? [] : [short(ruleOf(level.settings)[1], 4)]),
    String(result?.summary.steps ?? (rule === 'steps' ? ruleOf(level.settings)[1] : '-')),
    ...(result
      ? [
          ...NORMS.flatMap((norm) => [
            error?.[norm]?.toExponential(3) ?? '-',
            order?.[norm]?.toFixed(2).replace('-0.00', '0.00') ?? '-',
          ]),
          String(Math.max(...result.summary.maxRank)),
          result.summary.seconds.toFixed(2),
        ]
      : ['failed']),
  ]);
  const head = [
    'n',
    ...(rule === 'steps' ? [] : [rule]),
    'steps',
    ...NORMS.flatMap((norm) => [HEADINGS[norm], 'order']),
    'rank',
    'seconds',
  ];
  return `${title}\n\n${aligned([head, ...rows])}`;
}
