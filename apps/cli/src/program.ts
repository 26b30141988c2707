// Each command loads its code only when it is called, so that `rail --help` starts at once.
import { Command, Option } from 'commander';
import { path, seconds, shard, wholeNumber } from './arguments/parsers.js';
import { addSolverFlags, collect, SETTINGS } from './arguments/solver-flags.js';
import { railVersion } from './locations.js';
import { inert } from './terminal/output.js';

const JSON_FLAG = ['--json', 'print one JSON object'] as const;
const NO_ERROR_FLAG = ['--no-error', 'do not compare with the exact solution'] as const;
const CHECK_FLAG = [
  '--check',
  'estimate the whole error (default: under rtol, and for a steady state)',
] as const;
const NO_CHECK_FLAG = ['--no-check', 'do not estimate it'] as const;
const CHECKPOINT_FLAG = [
  '--checkpoint-every <seconds>',
  'the time on the clock between checkpoints (default: 10)',
  seconds,
] as const;

function addList(rail: Command): void {
  rail
    .command('list')
    .description('show the built-in problems')
    .option(...JSON_FLAG)
    .action(async (flags) => (await import('./commands/list.js')).list(flags));
}

function addRun(rail: Command): void {
  addSolverFlags(rail.command('run').description('solve a problem'))
    .option('--out <dir>', 'write snapshots, diagnostics, a report and a checkpoint here', path)
    .option('--force', "replace another run's results in that folder")
    .option(...CHECKPOINT_FLAG)
    .option(...NO_ERROR_FLAG)
    .option(...CHECK_FLAG)
    .option(...NO_CHECK_FLAG)
    .option(...JSON_FLAG)
    .addHelpText('after', '\nNumbers may be formulas:\n  rail run rotation --n 256 --end pi/4 --out results')
    .action(async (problem, flags) => (await import('./commands/run.js')).run(problem, flags));
}

function addExplain(rail: Command): void {
  addSolverFlags(
    rail.command('explain').description('show how rail reads a problem, without solving it'),
    SETTINGS.filter((setting) => setting !== 'saveEvery'),
  )
    .option(...JSON_FLAG)
    .action(async (problem, flags) => (await import('./commands/explain.js')).explain(problem, flags));
}

function addResume(rail: Command): void {
  rail
    .command('resume')
    .description('go on from a checkpoint')
    .argument('<dir>', 'the folder that `rail run --out` wrote', path)
    .option('--end <T>', 'a new time to stop at')
    .option('--max-rank <R>', 'a new cap on the rank')
    .option(...CHECKPOINT_FLAG)
    .option('--check', 'estimate the whole error (default: as the run was started)')
    .option(...NO_CHECK_FLAG)
    .option(...JSON_FLAG)
    .action(async (folder, flags) => (await import('./commands/resume.js')).resume(folder, flags));
}

function addExport(rail: Command): void {
  rail
    .command('export')
    .description('convert a snapshot for ParaView or NumPy, or slice it')
    .argument('<snapshot>', 'an .npz file, such as results/final.npz; for .pvd, the folder of a run', path)
    .argument(
      '<file>',
      '.vtr or .npy for the whole grid; .csv or .png for one plane; .pvd for a time series',
      path,
    )
    .option('--max-points <M>', 'coarsen to at most this many points on each axis', wholeNumber(1, 1e9))
    .option('--field <name>', 'which field of a system')
    .option('--keep <axes>', 'up to three axes, such as x1,x2; the others are integrated over', collect)
    .option('--at <axis=value>', 'fix an axis, such as x3=0; may be repeated', collect)
    .option('--slice <plane>', 'such as z=0.5, or x for the middle plane (default: the last axis)')
    .option('--force', 'replace the file if it exists')
    .action(async (from, to, flags) =>
      (await import('./commands/export.js')).exportSnapshot(from, to, flags),
    );
}

function addInit(rail: Command): void {
  rail
    .command('init')
    .description('write a commented problem file to start from')
    .argument('[file]', 'its name', path, 'problem.toml')
    .option('--force', 'replace the file if it exists')
    .action(async (file, flags) => (await import('./commands/init.js')).init(file, flags));
}

function addConverge(rail: Command): void {
  addSolverFlags(
    rail.command('converge').description('measure errors and observed orders'),
    SETTINGS.filter((setting) => setting !== 'saveEvery'),
  )
    .addOption(
      new Option('--refine <what>', 'what to refine (default: time, or n if steady)').choices(['time', 'n']),
    )
    .option('--levels <L>', 'how many runs (default: 4)', wholeNumber(2, 12))
    .option('--no-exact', 'compare with a finer run, even if there is an exact solution')
    .option(...JSON_FLAG)
    .addHelpText(
      'after',
      '\nEach level halves the step or doubles n. A list gives the levels itself:\n  rail converge heat --steps 4,8,12\n  rail converge heat --n 32,48,64',
    )
    .action(async (problem, flags) => (await import('./commands/converge.js')).converge(problem, flags));
}

function addSweep(rail: Command): void {
  addSolverFlags(rail.command('sweep').description('solve for each combination of settings'))
    .option('--out <dir>', 'the folder for sweep.csv and the runs (default: <problem>-sweep)', path)
    .option('--jobs <J>', 'runs at once (default: one for each core)', wholeNumber(1, 1024))
    .option('--shard <i/n>', 'do only the i-th of n parts, counted from 1', shard)
    .addOption(new Option('--gather', 'run nothing, and only write sweep.csv').conflicts('shard'))
    .option('--force', 'do finished runs again')
    .option(...NO_ERROR_FLAG)
    .option(...CHECK_FLAG)
    .option(...NO_CHECK_FLAG)
    .option(...JSON_FLAG)
    .addHelpText(
      'after',
      '\nEach solver flag takes a list. So --n 64,128 is two grids, and --n 96x48x64 is one:\n  rail sweep rotation --set d=1,0.5,0.2 --n 64,128 --out study',
    )
    .action(async (problem, flags) => (await import('./commands/sweep.js')).sweep(problem, flags));
}

function addReproduce(rail: Command): void {
  rail
    .command('reproduce')
    .description("draw every figure of the paper, and test the paper's claims")
    .requiredOption('--out <dir>', 'the folder for index.html and the CSV files', path)
    .option('--quick', 'stop the long runs early')
    .addOption(
      new Option(
        '--method <name>',
        'paper is Algorithm 1 as printed, and far slower (default: residual)',
      ).choices(['residual', 'paper']),
    )
    .option('--only <names>', 'only these experiments', (names, before: string[] = []) => [...before, names])
    .option('--jobs <J>', 'runs at once (default: one for each core)', wholeNumber(1, 1024))
    .option('--force', "replace another run's files in that folder")
    .addHelpText(
      'after',
      '\nThe experiments are advection-diffusion, rotation, stall, rotation-diagonal, ramp,\nfokker-planck and burgers:\n  rail reproduce --only rotation,stall --out figures',
    )
    .action(async (flags) => (await import('./commands/reproduce.js')).reproduce(flags));
}

function addWeb(rail: Command): void {
  rail
    .command('web')
    .description('serve the browser app on this computer')
    .option('--port <P>', 'the port; 0 takes any free one', wholeNumber(0, 65535), 7245)
    .action(async (flags) => (await import('./commands/web.js')).web(flags));
}

export function program(): Command {
  const rail = new Command('rail')
    .description('Solves 3d convection-diffusion equations in low-rank form.')
    .version(railVersion())
    .configureOutput({ outputError: (text, write) => write(inert(text)) })
    .exitOverride();
  for (const add of [
    addList,
    addRun,
    addExplain,
    addResume,
    addExport,
    addInit,
    addConverge,
    addSweep,
    addReproduce,
    addWeb,
  ])
    add(rail);
  return rail;
}
