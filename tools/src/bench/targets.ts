// The ratios that rail means to keep. Each compares runs of one sitting, in which rail's error is no larger.
import {
  BURGERS,
  byCommand,
  byLibrary,
  CASES,
  inNumpy,
  LARGE_ROTATION,
  onFullGrid,
  ROTATION,
} from './cases.js';
import { chain, dumbbell, errorOf, fiveAxes, rotation, vanDerPol, type Contest } from './contests.js';
import { beginRound, hasPeers, measure, valuesOf, type Job } from './processes.js';
import { asError, digits, table, type Page } from './table.js';

interface Finding {
  readonly value: number;
  readonly figures: string;
  /** Set if rail's error is the larger, in the two digits that are shown. */
  readonly isLessAccurate?: boolean;
}

type Target = readonly [title: string, bound: 'at least' | 'at most', goal: number, find: () => Finding];

interface Run {
  readonly seconds: number;
  readonly error: number;
}

/** A shared machine is slow for minutes at a time, so all ratios are measured in turn, this many times over. */
const ROUNDS = 3;
const PEER_RTOL = 1e-4;
const RTOLS = [
  1e-3, 7e-4, 5e-4, 3e-4, 2e-4, 1.5e-4, 1e-4, 7e-5, 5e-5, 3e-5, 2e-5, 1.5e-5, 1e-5, 7e-6, 5e-6, 3e-6,
];
const TRAIN_POINTS = 32;
/** The integral of x²·u for van der Pol, on a full grid that was refined until it settled. */
const SPREAD = 5.5716;
/** That figure has five digits, so it cannot tell errors below this apart. */
const SPREAD_RESOLUTION = 1e-5;

const isLarger = (error: number, other: number): boolean =>
  !(Number(asError(error)) <= Number(asError(other)));

function speedUp(rail: Run, peer: Run, resolution = 0): Finding {
  const text = ({ seconds, error }: Run): string => `${digits(seconds)} s at ${asError(error)}`;
  return {
    value: peer.seconds / rail.seconds,
    figures: `${text(rail)}, against ${text(peer)}`,
    isLessAccurate: isLarger(rail.error, Math.max(peer.error, resolution)),
  };
}

/** The peer's run against that of rail with the loosest rtol that is as accurate. */
function atEqualError(
  { rail }: Contest,
  peerJob: Job,
  expected: readonly number[],
  rtols = RTOLS,
  resolution = 0,
): Finding {
  const runOf = (job: Job): Run => ({
    seconds: measure(job).seconds,
    error: errorOf(expected, measure(job).values),
  });
  const peer = runOf(peerJob);
  const isAsAccurate = (rtol: number): boolean =>
    !isLarger(errorOf(expected, valuesOf(rail(rtol))), Math.max(peer.error, resolution));
  const job = rail(rtols.slice(0, -1).find(isAsAccurate) ?? rtols[rtols.length - 1]);
  const finding = speedUp(runOf({ ...job, asCommand: true }), peer, resolution);
  return { ...finding, figures: `${finding.figures}; ${digits(runOf(job).seconds)} s in plain \`node\`` };
}

const againstNumpy = (contest: Contest): Finding =>
  atEqualError(contest, (contest.numpy as Contest['rail'])(PEER_RTOL), contest.expected());

function equalSteps(name: string, run: typeof byCommand): Target[] {
  const over = (reduce: (ratios: number[]) => number) => (): Finding => {
    const ratios = CASES.map((each) => inNumpy(each).seconds / run(each).seconds);
    return { value: reduce(ratios), figures: ratios.map((ratio) => digits(ratio, 2)).join(', ') };
  };
  const mean = (ratios: number[]): number => ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
  return [
    [`Equal steps, NumPy over ${name}: geometric mean`, 'at least', 5, over(mean)],
    [`Equal steps, NumPy over ${name}: least`, 'at least', 4, over((ratios) => Math.min(...ratios))],
  ];
}

function vanDerPolTarget(): Finding {
  const contest = vanDerPol();
  // Here the grid's error counts, and a loose rtol could cancel it by chance.
  return atEqualError(contest, contest.fullGridReference, [SPREAD], [1e-4, 5e-5, 2e-5], SPREAD_RESOLUTION);
}

function burgersTarget(): Finding {
  const [rail, peer] = [byCommand({ ...BURGERS, tolerance: 1e-7 }), onFullGrid(BURGERS)].map(
    ({ seconds, l1 = NaN }) => ({ seconds, error: l1 }),
  );
  return speedUp(rail, peer);
}

function ratio(larger: number, smaller: number, unit: string): Finding {
  return { value: larger / smaller, figures: `${digits(larger)} ${unit} against ${digits(smaller)} ${unit}` };
}

const chainRun = (length: number): ReturnType<typeof measure> =>
  measure(chain(length, TRAIN_POINTS).rail(PEER_RTOL));

const WITH_PEERS: readonly Target[] = [
  ...equalSteps('the `rail` command', byCommand),
  ...equalSteps('a library call', byLibrary),
  ['`rotation`, n = 512: NumPy over rail', 'at least', 4, () => againstNumpy(rotation(512))],
  ['Dumbbell, n = 512: NumPy over rail', 'at least', 4, () => againstNumpy(dumbbell())],
  ['Van der Pol: RK4 on the full grid over rail', 'at least', 2, vanDerPolTarget],
  ['`burgers`, tolerance 1e-7: the full grid over rail', 'at least', 2, burgersTarget],
  ['Ornstein-Uhlenbeck in 5d: NumPy over rail', 'at least', 3, () => againstNumpy(fiveAxes(TRAIN_POINTS))],
  ['Chain in 10d: NumPy over rail', 'at least', 3, () => againstNumpy(chain(10, TRAIN_POINTS))],
];

const ALONE: readonly Target[] = [
  ['Chain in 20d over 10d: time', 'at most', 5, () => ratio(chainRun(20).seconds, chainRun(10).seconds, 's')],
  [
    'Chain in 20d: peak MB',
    'at most',
    1000,
    () => ({
      value: chainRun(20).megabytes,
      figures: `error ${asError(errorOf(chain(20, TRAIN_POINTS).expected(), chainRun(20).values))}; ${digits(chainRun(10).megabytes)} MB in 10d`,
    }),
  ],
  [
    'Ten times the steps: memory',
    'at most',
    1,
    () =>
      ratio(
        byCommand({ ...ROTATION, steps: 10_000 }).megabytes,
        byCommand({ ...ROTATION, steps: 1000 }).megabytes,
        'MB',
      ),
  ],
  [
    'Ten times n: time',
    'at most',
    12,
    () =>
      ratio(
        byCommand({ ...LARGE_ROTATION, n: 10240 }).seconds,
        byCommand({ ...LARGE_ROTATION, n: 1024 }).seconds,
        's',
      ),
  ],
];

export function targets(page: Page): void {
  const row = table(page, 'Ratio', 'Goal', 'Measured', 'Met', 'From');
  const wanted = [...(hasPeers ? WITH_PEERS : []), ...ALONE].filter(([title]) => page.wants(title));
  for (let round = 1; round < ROUNDS; round++) {
    for (const [, , , find] of wanted) find();
    beginRound();
  }
  for (const [title, bound, goal, find] of wanted) {
    const { value, figures, isLessAccurate } = find();
    const isMet = !isLessAccurate && (bound === 'at least' ? value >= goal : value <= goal);
    row(title, `${bound} ${goal}`, value, isMet ? 'yes' : 'no', figures);
  }
}
