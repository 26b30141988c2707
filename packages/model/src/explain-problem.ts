// The explanation of a problem with fixed slots: a built-in one, or that of [equation].
import type { Field, Problem } from '@rail/integrator';
import type { Axis, Wall } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES } from '@rail/tensor/internal';
import {
  countsOf,
  type ExplainedAxis,
  type ExplainedTerm,
  type ExplainedWall,
  type Explanation,
} from './explanation.js';

/** The formulas behind a problem's keys, where they are known. One that is "0" makes no term. */
export type SlotTexts = Partial<
  Record<'diffusion' | 'velocity' | 'flux', Triple<string | undefined>> &
    Record<'source' | 'reactionRate' | 'reaction', string> &
    Record<'walls', Triple<readonly (string | undefined)[] | undefined>>
>;

const isZero = (value: unknown): boolean => !value || (Array.isArray(value) && value.every(isZero));

function textOf(value: unknown, written: string | undefined, name: string): string {
  return written ?? (typeof value === 'number' ? String(Number(value.toPrecision(6))) : name);
}

const asFactor = (text: string): string => (/^-| /.test(text) ? `(${text})` : text);

function transportTerms(problem: Problem, texts: SlotTexts, mode: Mode): ExplainedTerm[] {
  const d = `d${MODE_NAMES[mode]}`;
  const diffusion = typeof problem.diffusion === 'number' ? problem.diffusion : problem.diffusion?.[mode];
  const [velocity, flux] = [problem.velocity?.[mode], problem.flux?.[mode]];
  const terms: ExplainedTerm[] = [];
  if (diffusion) {
    const factor = asFactor(textOf(diffusion, texts.diffusion?.[mode], 'diffusion'));
    terms.push({ text: `${d}(${factor}*${d}(u))`, key: 'diffusion', kind: 'linear', ...countsOf() });
  }
  if (!isZero(velocity)) {
    const factor = asFactor(textOf(velocity, texts.velocity?.[mode], 'velocity'));
    terms.push({ text: `-${d}(${factor}*u)`, key: 'velocity', kind: 'linear', ...countsOf(velocity) });
  }
  if (flux && texts.flux?.[mode] !== '0') {
    const text = `-${d}(${texts.flux?.[mode] ?? 'flux(u)'})`;
    terms.push({ text, key: 'flux', kind: 'nonlinear', ...countsOf() });
  }
  return terms;
}

function localTerms({ reactionRate, reaction, source }: Problem, texts: SlotTexts): ExplainedTerm[] {
  const terms: ExplainedTerm[] = [];
  if (!isZero(reactionRate)) {
    const text = `${asFactor(textOf(reactionRate, texts.reactionRate, 'reactionRate'))}*u`;
    terms.push({ text, key: 'reactionRate', kind: 'linear', ...countsOf(reactionRate) });
  }
  if (reaction)
    terms.push({ text: texts.reaction ?? 'reaction(u)', key: 'reaction', kind: 'nonlinear', ...countsOf() });
  if (!isZero(source))
    terms.push({
      text: textOf(source, texts.source, 'source'),
      key: 'source',
      kind: 'source',
      ...countsOf(source),
    });
  return terms;
}

function conditionText(wall: Wall, axis: string, data: string): string {
  if (typeof wall === 'object')
    return `${wall.robin[0]}*u + ${asFactor(String(wall.robin[1]))}*d${axis}(u) = ${data}`;
  if (wall === 'open') return `open, with inflow ${data}`;
  return `${{ dirichlet: 'u', neumann: `d${axis}(u)`, 'no-flux': 'flux' }[wall]} = ${data}`;
}

function wallsOf({ axes, boundary }: Problem, texts: SlotTexts, mode: Mode): ExplainedWall[] {
  const axis = MODE_NAMES[mode];
  return (axes[mode].walls ?? []).map((wall, k) => {
    const side = k === 0 ? 'lower' : 'upper';
    const data: Field = boundary?.[axis]?.[side] ?? 0;
    return {
      axis,
      side,
      wall,
      text: conditionText(wall, axis, textOf(data, texts.walls?.[mode]?.[k], 'data')),
    };
  });
}

function gridOf({ walls, bandwidth = Infinity, n }: Axis): ExplainedAxis['grid'] {
  if (!walls) return 'periodic';
  if (bandwidth > Math.min(3, n - 2)) return 'legendre';
  return bandwidth === 1 ? 'fd2' : 'fd4';
}

export function explainProblem(
  problem: Problem & { readonly warnings?: readonly string[] },
  texts: SlotTexts = {},
): Explanation {
  const modes = MODES.filter((mode) => problem.axes[mode].n > 1);
  const axes = modes.map((mode) => {
    const axis = problem.axes[mode];
    const { from, to, n, breaks = [] } = axis;
    return { name: MODE_NAMES[mode], from, to, n, grid: gridOf(axis), isPeriodicByDefault: false, breaks };
  });
  const field = {
    name: 'u',
    axes: axes.map(({ name }) => name),
    left: 'dt(u)',
    terms: [...modes.flatMap((mode) => transportTerms(problem, texts, mode)), ...localTerms(problem, texts)],
    walls: modes.flatMap((mode) => wallsOf(problem, texts, mode)),
  };
  return {
    axes,
    fields: [field],
    switchTimes: problem.switchTimes ?? [],
    warnings: problem.warnings ?? [],
    seams: [],
  };
}
