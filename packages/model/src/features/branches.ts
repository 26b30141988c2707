import { ORDERINGS } from '../formula/operations.js';
import { tableNamed, type Table } from '../formula/tables.js';
import { numberOf, type Graph, type Node } from './graph.js';

/** How a part of a formula chooses between smooth pieces. */
export interface Branching {
  readonly owner: Node;
  /** The quantity that decides. */
  readonly guard: Node;
  /** Constant on each piece, and a monotone function of the guard. */
  readonly branch: Node;
  readonly kind: 'jump' | 'kink';
  /** Set for the knots of data that are no edges of layers, and only bracket what it does. */
  readonly isMark?: boolean;
}

const STAIRS = ['sign', 'step', 'floor', 'ceil', 'round'];
const TRUTH_VALUED = [...ORDERINGS, '==', '!=', '&&', '||'];

/** Data along several axes of space is put on the grid whole, so only its knots in time are sought. */
function knotsOf(graph: Graph, owner: Node, table: Table): Branching[] {
  const inSpace = owner.args.filter(({ variables }) => variables.some((name) => name !== 't'));
  return owner.args.flatMap((guard, k) => {
    const knots = (inSpace.length <= 1 || !inSpace.includes(guard)) && table.knots(k);
    if (!knots) return [];
    const kind = knots.kind === 'jump' ? 'jump' : 'kink';
    return [
      { owner, guard, branch: graph.call(knots.counter.name, guard), kind, isMark: knots.kind === 'mark' },
    ];
  });
}

/** The ways in which the node's own operation can jump or bend. */
export function branchingsOf(graph: Graph, owner: Node): Branching[] {
  const { name, args } = owner;
  const [a, b] = args;
  const by = (operation: string, guard: Node, kind: Branching['kind']): Branching => {
    const branch = operation === '<' ? graph.call('<', guard, graph.number(0)) : graph.call(operation, guard);
    return { owner, guard, branch, kind };
  };
  const table = tableNamed(name);
  if (table) return knotsOf(graph, owner, table);
  if (ORDERINGS.includes(name)) return [{ owner, guard: graph.call('-', a, b), branch: owner, kind: 'jump' }];
  if (STAIRS.includes(name)) return [{ owner, guard: a, branch: owner, kind: 'jump' }];
  switch (name) {
    case '==':
    case '!=':
      return [by('sign', graph.call('-', a, b), 'jump')];
    case 'if':
    case '&&':
    case '||':
      return (name === 'if' ? [a] : args)
        .filter((condition) => !TRUTH_VALUED.includes(condition.name))
        .map((condition) => by('sign', condition, 'jump'));
    case 'mod':
      return [by('floor', graph.call('/', a, b), 'jump')];
    case 'atan2':
      return [by('<', a, 'jump')];
    case 'abs':
      return [by('<', a, 'kink')];
    case 'min':
    case 'max':
      return [by('<', graph.call('-', a, b), 'kink')];
    case 'sqrt':
    case 'cbrt':
      return [by('sign', a, 'kink')];
    case 'hypot':
      return [by('sign', owner, 'kink')];
    case '^':
      return Number.isInteger(numberOf(b)) ? [] : [by('sign', a, 'kink')];
    case 'asin':
    case 'acos':
      return [by('sign', graph.call('-', graph.call('abs', a), graph.number(1)), 'kink')];
    default:
      return [];
  }
}
