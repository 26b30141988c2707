import type { Method } from '@rail/integrator';
import { formatNumber } from '@rail/study';
import { conservesMass, reachesItsOrder } from './claims.js';
import { errorFigure, historyFigure, stepwise, type Figure, type Quantity } from './figures.js';
import { drifts } from './measures.js';
import { runOf, SCHEMES, type Run } from './run.js';
import type { Sample } from './trace.js';
import { onAll, onEach, type Check } from './verdict.js';

/** Runs that belong together, with what is drawn and judged from them. */
export interface Study {
  readonly title: string;
  /** What is solved, and at which settings. */
  readonly description: string;
  readonly runs: readonly Run[];
  readonly checks: readonly Check[];
  /** Otherwise the page lists the runs' errors. */
  readonly plotsErrors?: boolean;
  /** Each row of figures is laid out on its own. */
  readonly rows: readonly (readonly Figure[])[];
}

/** One section of the page. */
export interface Experiment {
  /** For `--only`. */
  readonly name: string;
  readonly heading: string;
  readonly studies: readonly Study[];
}

const KEPT = { mass: 'mass', momentum: 'mass and momentum', energy: 'mass, momentum and energy' };

/** The settings in words, taken from the run itself so that the page cannot misstate them. */
export function settingsOf({ n, tolerance, conserve, weight, end }: Run, cfl: number | string): string {
  const truncation = conserve === 'none' ? 'plain HOSVD' : `LoMaC for ${KEPT[conserve]} with s = ${weight}`;
  return `N = ${n}, ε = ${tolerance.toExponential()}, λ = ${cfl}, ${truncation}, up to t = ${formatNumber(end, 4)}.`;
}

/** An error plot. */
export function accuracyStudy(
  method: Method,
  setup: { problem: string; about: string; figure: string; cfls: readonly number[] },
): Study {
  const { problem, about, figure, cfls } = setup;
  const ladders = SCHEMES.map(({ scheme }) => cfls.map((cfl) => runOf({ problem, method, scheme, cfl })));
  const caption = `${figure}: the error at the end, with a dashed line of each scheme’s order.`;
  return {
    title: 'Accuracy',
    description: `${about} ${settingsOf(ladders[0][0], `${cfls[0]} to ${cfls[cfls.length - 1]}`)}`,
    runs: ladders.flat(),
    plotsErrors: true,
    checks: ladders.map((runs) => onAll(reachesItsOrder, runs, runs[0].label)),
    rows: [[errorFigure({ name: `${problem}-errors`, caption }, ladders)]],
  };
}

export function changeOf(name: string, moment: (sample: Sample) => number): Quantity {
  return stepwise(`${name}_change`, { label: `${name} change / mass` }, ({ history }) =>
    drifts(history, moment),
  );
}

/** The mass history of a rotation. */
export function massOf(figure: string, runs: readonly Run[]): { checks: Check[]; row: Figure[] } {
  const title = { name: `${runs[0].problem}-mass`, caption: `${figure}: the relative change of the mass.` };
  const quantity = changeOf('mass', ({ mass }) => mass);
  return { checks: onEach(conservesMass, runs), row: [historyFigure(title, runs, quantity)] };
}
