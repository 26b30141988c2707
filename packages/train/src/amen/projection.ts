// The operator and the right-hand side, projected on the bases to one side of a bond.
import { FlatMatrix } from '@rail/linalg';
import type { MatrixStack, Staged } from '@rail/linalg/internal';
import { START } from '../operator/automaton.js';
import type { Link } from '../operator/operator.js';
import { stageAlong, stageBlock, type Pointer } from '../operator/staged.js';

/** A test basis against the solution's basis. The solution's own basis is orthonormal, which gives 'identity'. */
export type Overlap = FlatMatrix | 'identity';

export interface Projection {
  /** The size of the test basis. */
  readonly rank: number;
  /** For each state of the operator. States that no term is in are missing. */
  readonly operator: ReadonlyMap<number, Overlap>;
  /** The test basis against the basis of the right-hand side. */
  readonly load: FlatMatrix;
}

/** For each state after a mode, the operator on a core and projected on the left, as a (size·rank) × right matrix. */
export type Images = Map<number, Staged>;

/** Beyond either end of the train. Each side calls START the state of terms that are identities on that side. */
export const EDGE: Projection = {
  rank: 1,
  operator: new Map([[START, 'identity']]),
  load: new FlatMatrix(1, 1, Float64Array.of(1)),
};

/** The same state, seen from the other side: START and DONE change places. */
export function opposite(state: number): number {
  return state < 2 ? 1 - state : state;
}

/** The matrix applied to the left bond of a core's fibres. */
export function timesLeft(stack: MatrixStack, matrix: FlatMatrix, fibres: Staged): Staged {
  const size = fibres.rows / matrix.columns;
  const result = stack.blank(size * matrix.rows, fibres.columns);
  stageAlong(stack, matrix, size, fibres.columns)(fibres.at, result.at, false);
  return result;
}

/** `run` applies the left projection and the links to a core's fibres, and fills the images. */
export function stageLeftAction(
  stack: MatrixStack,
  left: Projection,
  links: readonly Link[],
  size: number,
  right: number,
): { images: Images; run: (core: Pointer) => void } {
  const count = left.rank * right;
  const projected = stack.reserve(size * count);
  const images: Images = new Map();
  const steps: ((core: Pointer) => void)[] = [];
  for (const [state, overlap] of left.operator) {
    if (overlap !== 'identity') {
      const project = stageAlong(stack, overlap, size, right);
      steps.push((core) => project(core, projected, false));
    }
    for (const { from, to, block } of links) {
      if (from !== state) continue;
      const add = images.has(to);
      const image = images.get(to) ?? stack.blank(size * left.rank, right);
      images.set(to, image);
      const apply = stageBlock(stack, block, size, count);
      steps.push((core) => apply(overlap === 'identity' ? core : projected, image.at, add));
    }
  }
  return { images, run: (core) => steps.forEach((step) => step(core)) };
}

export function leftAction(
  stack: MatrixStack,
  left: Projection,
  links: readonly Link[],
  size: number,
  fibres: Staged,
): Images {
  const { images, run } = stageLeftAction(stack, left, links, size, fibres.columns);
  run(fibres.at);
  return images;
}
