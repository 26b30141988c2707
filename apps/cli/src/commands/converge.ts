import { findFloor } from '../converge/floor.js';
import { planStudy, type ConvergeFlags } from '../converge/levels.js';
import { measure, type Measured, type Solver } from '../converge/measure.js';
import { studyTable } from '../converge/table.js';
import { Failure } from '../errors.js';
import { showStep } from '../solving/present.js';
import { loadProblem, modelOf, type ProblemSource } from '../solving/problem-source.js';
import { runModel } from '../solving/run-model.js';
import { interruptible } from '../terminal/interrupt.js';
import { print, printJson, tell } from '../terminal/output.js';
import { withProgressBar } from '../terminal/progress-bar.js';

function solverFor(source: ProblemSource, signal: AbortSignal): Solver {
  return (overrides, label, measuresError) =>
    withProgressBar((bar) =>
      runModel(
        { source, overrides, measuresError },
        { signal, onStep: (simulation) => showStep(bar, simulation, `${label}  `) },
      ),
    );
}

function levelJson({ level, result, failure, error, order }: Measured): object {
  const { n, step } = level.settings;
  const { steps = null, maxRank = null, seconds = null, warnings = [] } = result?.summary ?? {};
  return {
    n,
    step,
    steps,
    error: error ?? null,
    order: order ?? null,
    maxRank,
    seconds,
    warnings,
    failure: failure ?? null,
  };
}

export async function converge(problem: string, flags: ConvergeFlags): Promise<void> {
  const source = loadProblem(problem);
  const study = planStudy(modelOf(source), flags);
  await interruptible(async (signal) => {
    const solve = solverFor(source, signal);
    const { measured, reference } = await measure(study, solve);
    // Coarse levels are meant to be poor, so only the finest one's warnings are news.
    for (const warning of measured.at(-1)?.result?.summary.warnings ?? []) tell(`warning: ${warning}`);
    if (!flags.json) print(studyTable(problem, study, measured, reference));
    const floor = await findFloor(study, measured, solve);
    if (flags.json) {
      const { scheme, method, end } = study.levels[0].settings;
      printJson({
        problem,
        scheme,
        method,
        time: end,
        refine: study.refine,
        schemeOrder: study.order,
        reference: reference
          ? { n: reference.n, step: reference.settings.step, steps: reference.steps }
          : 'exact',
        levels: measured.map(levelJson),
        floor,
      });
    } else if (floor) {
      print(`\n${floor.message}`);
    }
    const failures = measured.flatMap(({ failure }, i) =>
      failure ? [`Level ${i + 1} failed. ${failure}`] : [],
    );
    if (failures.length > 0) throw new Failure(failures.join('\n'));
  });
}
