import { htmlPage, type PageBlock, type PageCell, type PageDownload, type PageFigure } from '@rail/plot';
import { formatNumber } from '@rail/study';
import { counted } from '@rail/study/internal';
import { railVersion } from '../locations.js';
import { failedRuns, type Results } from './execute.js';
import type { Figure } from './figures.js';
import type { Plan } from './plan.js';
import { nameOf, type Run } from './run.js';
import type { Study } from './study.js';
import { claimsCsv, judgeAll, runsCsv, tally } from './tables.js';
import { judge, type Check, type Traces, type Verdict } from './verdict.js';

export const CLAIMS_FILE = 'claims.csv';
export const RUNS_FILE = 'runs.csv';

export const fileOf = ({ name }: Figure): string => `${name}.csv`;

const TONES: Record<Verdict, 'good' | 'bad' | 'warning'> = {
  holds: 'good',
  'does not hold': 'bad',
  'holds so far': 'warning',
  'not judged': 'warning',
};

/** The width of a figure in pixels, by the number in a row. */
const WIDTHS = { 1: 620, 2: 484, 3: 312 };

const SOURCE =
  'The numerical experiments of Joseph Nakao, Gianluca Ceruti and Lukas Einkemmer, “A low-rank, high-order ' +
  'implicit-explicit integrator for three-dimensional convection-diffusion equations”, computed afresh.';

const READING = [
  'The claims are paraphrased from the paper’s text. The criteria are rail’s, and each verdict is computed from this run’s data. It says nothing about the authors’ own code.',
  'N is the number of points on an axis, ε the tolerance, λ the CFL number and s the sharpness of LoMaC’s weight. ε bounds the relative L² error of one truncation; another reading of ε would give other ranks.',
  'A run has one step size, from the paper’s CFL formula with the highest speeds of the whole run. L¹ norms are not divided by the volume.',
  'The paper’s text gives no end times for its histories, no time for its slices and only the ends of each range of λ. rail chose the rest.',
];

const QUICK =
  'This is a quick run. Grids, tolerances and steps are those of the full run, and the error plots and the decay to ' +
  'equilibrium are complete. The other histories stop early, and the runs that have no figure are left out. A claim ' +
  'that is true up to the early stop is marked “holds so far”, and may fail later. One that needs more is “not judged”. ' +
  'Every “holds” and “does not hold” is also the full run’s verdict.';

const METHODS = {
  residual:
    'rail’s default method, which solves each stage to the tolerance, and not by Algorithm 1 as printed',
  paper: 'Algorithm 1 as printed',
};

/** Keeps a number, an equation or a chain of values on one line. */
function typeset(text: string): string {
  return text.replace(/(\d)e-(\d)/g, '$1e−$2').replace(/ ([=→]) /g, '\u00a0$1\u00a0');
}

function claimsTable(checks: readonly Check[], traces: Traces): PageBlock {
  const rows = checks.map((check, i): PageCell[] => {
    const { measured, verdict } = judge(check, traces);
    const { statement, criterion } = check.claim;
    const claim = check.claim === checks[i - 1]?.claim ? ['', ''] : [statement, criterion];
    // A verdict that wraps is hard to scan.
    return [
      ...[...claim, check.label, measured].map(typeset),
      { text: verdict.replaceAll(' ', '\u00a0'), tone: TONES[verdict] },
    ];
  });
  return { table: { columns: ['Claim', 'Criterion', 'Case', 'Measured', 'Verdict'], rows } };
}

/** Failures, and the solver's warnings with the runs that gave each. */
function notices(runs: readonly Run[], { traces, crashes }: Results): PageBlock[] {
  const byText = new Map<string, string[]>();
  for (const run of runs) {
    const trace = traces.get(run);
    const failure = crashes.get(run) ?? trace?.breakdown;
    for (const text of failure ? [failure] : (trace?.warnings ?? []))
      byText.set(text, [...(byText.get(text) ?? []), nameOf(run)]);
  }
  return [...byText].map(([text, [first, ...others]]) => ({
    warning: `${first}${others.length ? ` and ${counted(others.length, 'other run')}` : ''}: ${text}`,
  }));
}

function figureRow(row: readonly Figure[], traces: Traces): PageBlock[] {
  const columns = Math.min(row.length, 3) as keyof typeof WIDTHS;
  const figures: PageFigure[] = [];
  const gaps: PageBlock[] = [];
  for (const figure of row) {
    const { caption } = figure;
    const drawn = figure.draw(traces, WIDTHS[columns]);
    if (drawn) figures.push({ svg: drawn.svg, caption, download: { name: fileOf(figure), csv: drawn.csv } });
    else gaps.push({ warning: `No data for this figure. ${caption}` });
  }
  return figures.length > 0 ? [{ figures, columns }, ...gaps] : gaps;
}

/** Ranks and moments can look right while the solution is wrong, so the page gives the error of each history. */
function finalErrors(runs: readonly Run[], traces: Traces): PageBlock[] {
  const errors = runs.flatMap((run) => {
    const trace = traces.get(run);
    return trace ? [`${formatNumber(trace.error, 2)} (${run.label})`] : [];
  });
  return errors.length > 0
    ? [{ paragraph: typeset(`L¹ error against the exact solution, at the last step: ${errors.join(', ')}.`) }]
    : [];
}

function studyBlocks(study: Study, quick: boolean, results: Results): PageBlock[] {
  const { description, rows, checks, runs, plotsErrors } = study;
  const [{ quickEnd, end }] = runs;
  const cut = quick && quickEnd < end ? ` This quick run stops at t = ${formatNumber(quickEnd, 3)}.` : '';
  return [
    { paragraph: typeset(description + cut) },
    ...rows.flatMap((row) => figureRow(row, results.traces)),
    claimsTable(checks, results.traces),
    ...(plotsErrors ? [] : finalErrors(runs, results.traces)),
    ...notices(runs, results),
  ];
}

function caveats({ quick, omitted }: Plan, results: Results): PageBlock[] {
  const failed = failedRuns(results).length;
  return [
    quick && QUICK,
    omitted.length > 0 && `These experiments were not asked for: ${omitted.join(', ')}.`,
    results.isInterrupted && 'The command was interrupted, so runs are missing.',
    failed > 0 && `${counted(failed, 'run')} failed. The reasons stand below each experiment.`,
  ].flatMap((warning) => (warning ? [{ warning }] : []));
}

function downloadsOf(block: PageBlock): PageDownload[] {
  if ('download' in block) return [block.download];
  return 'figures' in block ? block.figures.flatMap(({ download }) => download ?? []) : [];
}

/** The page, and the CSV files that it holds. */
export function pageOf(plan: Plan, results: Results): { html: string; files: PageDownload[] } {
  const judged = judgeAll(plan, results.traces);
  const refuted = judged
    .filter(({ verdict }) => verdict === 'does not hold')
    .map(({ experiment, claim, label, measured }) =>
      [experiment, claim.statement, label, measured].map(typeset),
    );
  const columns = ['Experiment', 'Claim', 'Case', 'Measured'];
  const blocks: PageBlock[] = [
    { paragraph: `${SOURCE} They are solved by ${METHODS[plan.method]}.` },
    ...caveats(plan, results),
    { heading: 'Summary' },
    { paragraph: tally(judged) },
    ...(refuted.length > 0
      ? [{ table: { caption: 'What does not hold as measured', columns, rows: refuted } }]
      : []),
    { list: READING },
    { download: { name: CLAIMS_FILE, csv: claimsCsv(judged) } },
    { download: { name: RUNS_FILE, csv: runsCsv(plan, results) } },
    ...plan.experiments.flatMap(({ heading, studies }) => [
      { heading },
      ...studies.flatMap((study) => [
        { subheading: study.title },
        ...studyBlocks(study, plan.quick, results),
      ]),
    ]),
  ];
  const subtitle = `rail ${railVersion()}, ${plan.method} method, ${plan.quick ? 'quick' : 'full'} run`;
  return {
    html: htmlPage({ title: 'The 3d-RAIL paper, repeated', subtitle, blocks }),
    files: blocks.flatMap(downloadsOf),
  };
}
