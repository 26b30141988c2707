import type { Overrides } from '@rail/model';
import { UsageError } from '../errors.js';
import { listOf } from './lists.js';
import { overrideOf } from './overrides.js';
import { STEP_RULES, type SolverFlags } from './solver-flags.js';

export interface LevelFlags extends SolverFlags {
  readonly refine?: 'time' | 'n';
  readonly levels?: number;
}

/** The levels of `rail converge`, where a flag lists them. */
export interface ListedLevels {
  readonly refine: 'time' | 'n';
  readonly levels: readonly Overrides[];
  /** To be added to an error, since `rail run` reads a list of n as one grid. */
  readonly hint: string;
}

export function listedLevels(flags: LevelFlags): ListedLevels | undefined {
  const lists = (['n', ...STEP_RULES] as const)
    .map((setting) => ({ setting, values: listOf(`--${setting}`, flags[setting] ?? []) }))
    .filter(({ values }) => values.length > 1);
  if (lists.length === 0) return undefined;
  const { setting, values } = lists[0];
  const refine = setting === 'n' ? 'n' : 'time';
  const hint = refine === 'n' ? ` For one grid, write --n ${values.join('x')}.` : '';
  if (lists.length > 1)
    throw new UsageError(`Both --n and --${lists[1].setting} list levels; refine one at a time.${hint}`);
  if (flags.levels !== undefined)
    throw new UsageError(`--${setting} lists the levels, so leave out --levels.${hint}`);
  if (flags.refine && flags.refine !== refine)
    throw new UsageError(`--${setting} lists levels, which does not fit --refine ${flags.refine}.${hint}`);
  return { refine, levels: values.map((text) => overrideOf(setting, text)), hint };
}
