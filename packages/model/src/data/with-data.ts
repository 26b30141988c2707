// Adds the checks of a problem's data, and what there is to say of it, to the making of a run.
import type { Definition } from '../model.js';
import type { ProblemData } from './problem-data.js';

type Makers = Required<Pick<Definition, 'build' | 'outputs'>>;

export function withData(
  { build, outputs }: Makers,
  data: ProblemData,
  axisNames: Definition['axisNames'],
): Makers {
  return {
    outputs: (setup) => data.reviewed(setup, () => outputs(setup)).result,
    build(setup) {
      const { result: built, held } = data.reviewed(setup, () => build(setup));
      const { notes, warnings } = data.review(setup.values, (axis) => setup.n[axisNames.indexOf(axis)], held);
      const { problem, explanation } = built;
      if (notes.length === 0 || !explanation) return built;
      const all = [...warnings, ...explanation.warnings];
      return {
        ...built,
        problem: all.length > 0 ? { ...problem, ...{ warnings: all } } : problem,
        explanation: { ...explanation, warnings: all, data: notes, isGridFixed: data.fixesGrid },
      };
    },
  };
}
