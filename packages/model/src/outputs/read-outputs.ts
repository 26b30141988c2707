import type { Axis } from '@rail/spectral';
import { membersOf, unwanted, type Entry } from '../entry.js';
import { ModelError, quoted } from '../errors.js';
import type { Values } from '../formula/formula.js';
import { axisNames, requireCondition } from './operators.js';
import { OutputReader, type OutputScope } from './output-reader.js';
import { TREE, type Output } from './output.js';
import { descendants, type OutputNode } from './tree.js';

/** A run's outputs, in the file's order, and its condition to stop. */
export interface Outputs {
  readonly outputs: readonly Output[];
  readonly stop?: Output;
}

/** The run that outputs are prepared for. */
export interface OutputSetup {
  readonly values: Values;
  readonly axes: readonly Axis[];
  readonly start: number;
  readonly end: number;
}

const MOST_OUTPUTS = 1000;
const MOST_PROFILE_AXES = 2;
/** A result over time that varies in space is carried at each point of the grid, also in checkpoints. */
const MOST_HISTORY_POINTS = 2 ** 20;

/** A profile's name becomes that of a file, so it holds no signs that a path gives a meaning. */
function namedEntries(entry: Entry | undefined): Map<string, Entry> {
  const named = new Map<string, Entry>();
  for (const [written, member] of entry ? membersOf(entry, 'a table of names and formulas') : []) {
    const name = written.normalize('NFKC');
    const place = member.keyPlace ?? member.place;
    if (!/^[\p{L}_][\p{L}\d_-]{0,59}$/u.test(name)) {
      const reason = `An output cannot be named ${quoted(written)}; use a letter, and then letters, digits, _ and -.`;
      throw new ModelError(reason, place);
    }
    if (named.has(name)) throw new ModelError('This output is given twice; remove one of them.', place);
    if (named.set(name, member).size > MOST_OUTPUTS)
      throw new ModelError(`The outputs are over the limit of ${MOST_OUTPUTS}; use fewer.`, place);
  }
  return named;
}

function requireSmallHistories(root: OutputNode, axes: readonly Axis[], { place }: Entry): void {
  for (const node of descendants([root])) {
    const points = node.axes.reduce((count, axis) => count * axes[axis].n, 1);
    if (node.kind !== 'history' || points <= MOST_HISTORY_POINTS) continue;
    throw new ModelError(
      `This follows ${points} points through time, over the limit of ${MOST_HISTORY_POINTS}; fix or reduce an axis first.`,
      place,
    );
  }
}

/** Checks the formulas with the file's own parameters. The result prepares them for a run, and checks their points. */
export function readOutputs(
  section: Entry | undefined,
  stop: Entry | undefined,
  scope: OutputScope,
  defaults: Values,
): (setup: OutputSetup) => Outputs {
  const entries = namedEntries(section);
  if (stop && typeof stop.value !== 'string') throw unwanted(stop, 'a condition in quotes');

  function outputOf(
    name: string,
    entry: Entry,
    node: OutputNode,
    mostAxes: number,
    grid?: readonly Axis[],
  ): Output {
    const axes = axisNames(scope, node.axes);
    if (axes.length > mostAxes) {
      const wanted = mostAxes === 0 ? 'a number' : 'a number, or a profile along one or two axes';
      const [field] = scope.fields.keys();
      throw new ModelError(
        `This still depends on ${axes.join(', ')}, and must be ${wanted}; give coordinates, as in ` +
          `${field}(${[...scope.axes.keys()].map((axis) => `${axis} = …`).join(', ')}), or take an integral, mean, maximum or minimum.`,
        entry.place,
      );
    }
    if (grid) requireSmallHistories(node, grid, entry);
    return { name, formula: String(entry.value), axes, [TREE]: node };
  }

  function readAll(reader: OutputReader, grid?: readonly Axis[]): Outputs {
    const outputs = [...entries].map(([name, entry]) =>
      outputOf(name, entry, reader.output(name).node, MOST_PROFILE_AXES, grid),
    );
    if (!stop) return { outputs };
    const { node } = reader.read(stop);
    requireCondition(reader.contextOf(stop), node, 0);
    return { outputs, stop: outputOf('stop', stop, node, 0, grid) };
  }

  readAll(new OutputReader(entries, scope, defaults));
  return ({ values, axes, start, end }) => {
    const ranges = new Map<string, { from: number; to: number }>([['t', { from: start, to: end }]]);
    for (const [name, index] of scope.axes) ranges.set(name, axes[index]);
    return readAll(new OutputReader(entries, scope, values, ranges), axes);
  };
}
