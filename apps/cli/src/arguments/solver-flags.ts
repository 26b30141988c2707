import { Option, type Command } from 'commander';

export const STEP_RULES = ['steps', 'dt', 'cfl', 'rtol'] as const;

/** The flags that override a problem's settings, by the name of the override. */
export const SOLVER_FLAGS = {
  n: ['--n', '<n>', 'points on each axis: 100, 96x48x64, or auto'],
  end: ['--end', '<T>', 'the time to stop at'],
  scheme: ['--scheme', '<name>', 'imex111, imex222, imex443, ark436, sbdf2, sbdf3 or sdirk4'],
  implicit: ['--implicit', '<terms>', 'the terms to take implicitly: diffusion, all or auto'],
  steps: ['--steps', '<K>', 'take this many even steps'],
  dt: ['--dt', '<H>', 'take steps of this size'],
  cfl: ['--cfl', '<number>', 'take steps of this CFL number'],
  rtol: ['--rtol', '<E>', 'adapt the steps to this relative error'],
  tolerance: ['--tol', '<eps>', 'the relative error of one truncation'],
  maxRank: ['--max-rank', '<R>', 'stop if the rank passes this (default: what fits in 2 GB)'],
  method: ['--method', '<name>', 'residual, or paper for Algorithm 1 as printed'],
  conserve: ['--conserve', '<what>', 'none, mass, momentum or energy; each includes those before it'],
  weight: ['--weight', '<s>', 'the s of the conserving weight exp(-s|x|^2)'],
  format: ['--format', '<name>', 'tucker, or train, which more than three axes always use'],
  saveEvery: ['--save-every', '<T>', 'write a snapshot at each multiple of this time'],
} as const;

export type Setting = keyof typeof SOLVER_FLAGS;

export const SETTINGS = Object.keys(SOLVER_FLAGS) as Setting[];

/** What was typed for each solver flag, once for each time that it was given. */
export type SolverFlags = Partial<Record<Exclude<Setting, 'tolerance'> | 'tol' | 'set', string[]>> & {
  readonly steady?: boolean;
};

export function typedFor(flags: SolverFlags, setting: Setting): string[] | undefined {
  return flags[setting === 'tolerance' ? 'tol' : setting];
}

export const collect = (text: string, before: string[] = []): string[] => [...before, text];

export function addSolverFlags(command: Command, settings: readonly Setting[] = SETTINGS): Command {
  command.argument('<problem>', 'a name from `rail list`, or a TOML or JSON problem file');
  for (const setting of settings) {
    const [flag, value, description] = SOLVER_FLAGS[setting];
    const option = new Option(`${flag} ${value}`, description).argParser(collect);
    const otherRules = STEP_RULES.filter((rule) => rule !== setting);
    command.addOption(otherRules.length < STEP_RULES.length ? option.conflicts(otherRules) : option);
  }
  command.option('--steady', 'find the steady state');
  return command.option('--set <name=value>', 'set a parameter; may be repeated', collect);
}
