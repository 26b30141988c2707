import { withStack } from '@rail/linalg/internal';
import { zeroCore, type Core } from '../core.js';
import { absorbExponent, balancedForm } from '../scaling.js';
import { requireTrain, Train } from '../train.js';
import { truncate, type TruncateOptions } from '../truncate.js';
import { DONE, START } from './automaton.js';
import { stageFibres } from './fibres.js';
import { operatorCores, type Link, type TrainOperator } from './operator.js';
import { stageBlock } from './staged.js';

/** The states of each bond, and of the two ends, that lie on a path from START to DONE. */
function statesInUse(links: readonly (readonly Link[])[]): number[][] {
  const reached = [new Set([START])];
  for (const each of links) {
    const before = reached[reached.length - 1];
    reached.push(new Set(each.filter(({ from }) => before.has(from)).map(({ to }) => to)));
  }
  const states = [[DONE]];
  for (let mode = links.length - 1; mode >= 0; mode--) {
    const useful = links[mode].filter(({ from, to }) => reached[mode].has(from) && states[0].includes(to));
    states.unshift([...new Set(useful.map(({ from }) => from))]);
  }
  return states;
}

function applyLinks(
  links: readonly Link[],
  before: readonly number[],
  after: readonly number[],
  core: Core,
): Core {
  const { left, size, right, data } = core;
  const result = zeroCore(left * before.length, size, right * after.length);
  withStack((space) => {
    const [source, target] = [stageFibres(space, core).at, space.reserve(data.length)];
    for (const { from, to, block } of links) {
      const [row, column] = [left * before.indexOf(from), right * after.indexOf(to)];
      if (row < 0 || column < 0) continue;
      stageBlock(space, block, size, left * right)(source, target, false);
      const image = space.view(target, data.length);
      for (let b = 0, at = 0; b < right; b++) {
        for (let a = 0; a < left; a++) {
          for (let i = 0; i < size; i++)
            result.data[row + a + result.left * (i + size * (column + b))] += image[at++];
        }
      }
    }
  });
  return result;
}

/** operator·train. Without options it is exact, and the ranks multiply; with them it is rounded. */
export function applyOperator(operator: TrainOperator, train: Train, options?: TruncateOptions): Train {
  const { links, constant } = operatorCores(operator);
  requireTrain(train, operator.shape);
  const multiple: Link = { from: START, to: DONE, block: { kind: 'identity', weight: constant } };
  const hasNoTerms = links.every((each) => each.every(({ from, to }) => from === to && from <= DONE));
  const all = constant !== 0 || hasNoTerms ? links.with(0, [...links[0], multiple]) : links;
  const states = statesInUse(all);
  const form = balancedForm(train);
  const cores = form.cores.map((core, mode) => applyLinks(all[mode], states[mode], states[mode + 1], core));
  const product = new Train(absorbExponent({ cores, exponent: form.exponent }));
  return options ? truncate(product, options) : product;
}
