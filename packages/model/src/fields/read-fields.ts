// From [fields], [definitions] and [sde] to a `Problem` or a `TrainProblem`. The folders below depend one way:
// train → lower → read → sort → text → algebra.
import type { DataReader } from '../data/problem-data.js';
import { required } from '../entry.js';
import { TUCKER_AXES } from '../format.js';
import type { Scope, Values } from '../formula/formula.js';
import type { Setup, Statement } from '../model.js';
import type { Vocabulary } from '../outputs/output-reader.js';
import { exactText } from '../formula/print.js';
import { Layout } from './lower/layout.js';
import { lowerSystem } from './lower/lower-system.js';
import { readSystem, type FieldSections, type FieldText } from './read/read-system.js';
import { stateSystem } from './read/state-system.js';
import { sortSystem } from './sort/sort-system.js';
import { requireUnique } from './sort/uniqueness.js';
import { parseValue } from './text/syntax.js';
import { isScalar, type Value } from './text/values.js';
import { lowerTrain } from './train/lower-train.js';

/**
 * Reads a file's equations, and checks their syntax, symbols and shapes. `build` checks what depends on the values
 * of the parameters, such as the sign of the diffusion. Both throw a ModelError with the place of the fault.
 *
 * @param defaults - The file's own values of its parameters.
 */
export function readFields(
  sections: FieldSections,
  scope: Scope,
  defaults: Values,
  readData: DataReader,
): Statement {
  const text = readSystem(sections, scope, readData);
  const { space } = stateSystem(text, defaults, 0, 0);
  const inTime = text.fields.filter(({ name }) => space.unknown(`dt(${name})`));
  const isSteady = inTime.length === 0;
  const files = text.fields.map(({ initialFile }) => initialFile);
  const periodicByDefault = text.axes.filter((axis) => axis.isPeriodicByDefault).map(({ name }) => name);
  const given = text.axes.map(({ name }) => name);
  const layout = given.length > TUCKER_AXES ? undefined : Layout.of(given);
  const axisNames = layout?.names ?? given;

  function build(setup: Setup): ReturnType<Statement['build']> {
    const system = stateSystem(text, setup.values, setup.start, setup.end);
    const sorted = sortSystem(system);
    const hasInitial = ({ name, initialFile }: FieldText): boolean =>
      system.initials.has(name) || !!initialFile;
    const started = text.fields.filter(hasInitial).map(({ name }) => name);
    requireUnique(system, sorted, started, periodicByDefault);
    const stages = { text, system, sorted, files, isSteady };
    return layout ? lowerSystem(stages, layout, setup) : lowerTrain(stages, setup);
  }

  function vocabulary(values: Values): Vocabulary {
    const { definitions, evaluator } = stateSystem(text, values, 0, 0);
    const textOf = (value: Value): string | undefined => (isScalar(value) ? exactText(value) : undefined);
    return {
      definitions: new Map([...definitions].map(([name, value]) => [name, textOf(value)])),
      writtenOut: (call) => exactText(evaluator.scalar(parseValue(call, text.names))),
    };
  }

  return {
    axisNames,
    isSteady,
    data: text.names.data,
    outputScope: {
      axes: new Map(text.axes.map(({ name }) => [name, axisNames.indexOf(name)])),
      fields: new Map(
        text.fields.map(({ name, axes }) => [name, axes.map((axis) => axisNames.indexOf(axis))]),
      ),
      vocabulary,
    },
    requireInitial() {
      const lacking = inTime.find(({ initial, initialFile }) => !initial && !initialFile);
      if (lacking) required(undefined, lacking.section, 'initial', 'initial = 0, say');
    },
    build,
  };
}
