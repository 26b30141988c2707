// Time to accuracy: each solver goes down its ladder until it has met the tightest error, or has taken too long.
import {
  burgers,
  chain,
  dumbbell,
  errorOf,
  fiveAxes,
  inclusion,
  MOST_SECONDS,
  rotation,
  vanDerPol,
  type Contest,
} from './contests.js';
import { hasPeers, measure, runWithin, type Job } from './processes.js';
import { asError, digits, table, type Page } from './table.js';
import { workPrecision, type Ladder, type Panel } from './work-precision.js';

const GOALS = [1e-3, 1e-6];
const RTOLS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/** A ladder whose runs have taken this long together starts no other. */
const LADDER_SECONDS = 20;
/** On the trains' usual grid of 32 points, the grid's own error is above the tightest goal. */
const TRAIN_POINTS = 40;

function climb(solver: string, jobs: readonly Job[], expected: readonly number[]): Ladder {
  const runs: { error: number; seconds: number }[] = [];
  let spent = 0;
  for (const job of jobs) {
    if (spent > LADDER_SECONDS) return { solver, runs, over: runs[runs.length - 1].seconds };
    const result = runWithin(job, MOST_SECONDS);
    if (!result) return { solver, runs, over: MOST_SECONDS };
    const error = errorOf(expected, result.values);
    runs.push({ error, seconds: result.seconds });
    spent += result.seconds;
    if (error <= Math.min(...GOALS)) break;
  }
  return { solver, runs };
}

function laddersOf(contest: Contest): Ladder[] {
  const { rail, numpy, numpyLadder = numpy && RTOLS.map(numpy), fullGridLadder, fullGridReference } = contest;
  const expected = contest.expected();
  const ladders = [climb('rail', RTOLS.map(rail), expected)];
  if (!hasPeers) return ladders;
  if (numpyLadder) ladders.push(climb('NumPy', numpyLadder, expected));
  if (fullGridLadder) ladders.push(climb('Full grid', fullGridLadder, expected));
  if (fullGridReference)
    ladders.push({ solver: 'Full grid', runs: [{ error: 0, seconds: measure(fullGridReference).seconds }] });
  return ladders;
}

/** The seconds and the error of the quickest run that meets the goal. */
function cellsFor(goal: number, { runs, over }: Ladder): string[] {
  const [best] = runs.filter(({ error }) => error <= goal).sort((a, b) => a.seconds - b.seconds);
  if (best) return [digits(best.seconds, 2), best.error ? asError(best.error) : 'the reference'];
  return [over ? `over ${digits(over, 2)} s` : 'not reached', ''];
}

export function accuracy(page: Page): void {
  const contests = [
    ...[128, 512, 4096].map(rotation),
    dumbbell(),
    inclusion(),
    ...(hasPeers ? [vanDerPol()] : []),
    burgers(),
    fiveAxes(TRAIN_POINTS),
    chain(10, TRAIN_POINTS),
  ];
  const heads = GOALS.flatMap((goal) => [`Seconds to ${goal.toExponential()}`, 'Its error']);
  const row = table(page, 'Problem', 'Solver', ...heads);
  const panels = contests
    .filter(({ title }) => page.wants(title))
    .map((contest): Panel => {
      const ladders = laddersOf(contest);
      ladders.forEach((ladder, index) =>
        row(index ? '' : contest.title, ladder.solver, ...GOALS.flatMap((goal) => cellsFor(goal, ladder))),
      );
      return { title: contest.title.replaceAll('`', ''), ladders };
    });
  page.saveImage('work-precision.svg', workPrecision(panels));
}
