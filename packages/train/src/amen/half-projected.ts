// From a core and the projections to its left: the residual, and the projections one bond further.
import type { MatrixStack, Staged } from '@rail/linalg/internal';
import { START } from '../operator/automaton.js';
import { opposite, type Images, type Overlap, type Projection } from './projection.js';

/** The operator on a core of the solution, and the load, both projected on the left only. */
export interface HalfProjected {
  readonly images: Images;
  readonly load: Staged;
}

/** The residual of core·coordinates, projected on the right too. */
export function residualOf(
  stack: MatrixStack,
  { images, load }: HalfProjected,
  coordinates: Staged,
  right: Projection,
  shift: number,
): Staged {
  const residual = stack.timesTransposed(load, stack.stage(right.load));
  const subtract = (state: number, rightState: number, weight: number): void => {
    const image = images.get(state);
    const overlap = right.operator.get(rightState);
    if (!image || !overlap) return;
    const closing =
      overlap === 'identity' ? coordinates : stack.timesTransposed(coordinates, stack.stage(overlap));
    stack.addProduct(residual, -weight, image, closing);
  };
  for (const state of images.keys()) subtract(state, opposite(state), 1);
  subtract(START, START, shift);
  return residual;
}

export function withMoreColumns(
  stack: MatrixStack,
  { images, load }: HalfProjected,
  more: Images,
): HalfProjected {
  const joined: Images = new Map();
  for (const [state, image] of images) joined.set(state, stack.joined(image, more.get(state)));
  return { images: joined, load };
}

/** The projection on a test basis, with the solution's basis turned by `rotation`. Its own needs no overlap for START. */
export function extended(
  stack: MatrixStack,
  test: Staged,
  { images, load }: HalfProjected,
  rotation: Staged | undefined,
  isOwn: boolean,
): Projection {
  const operator = new Map<number, Overlap>();
  for (const [state, image] of images) {
    if (isOwn && state === START) operator.set(state, 'identity');
    else {
      const overlap = stack.project(test, image);
      operator.set(state, stack.take(rotation ? stack.times(overlap, rotation) : overlap));
    }
  }
  return { rank: test.columns, operator, load: stack.take(stack.project(test, load)) };
}
