// The operator and the right-hand side, projected on the bases to one side of a bond.
import { FlatMatrix, multiply } from '@rail/linalg';
import type { Workspace } from '@rail/linalg/internal';
import { START } from '../operator/automaton.js';
import { fibresOf, type Fibres } from '../operator/fibres.js';
import type { Link } from '../operator/operator.js';
import { stageAlong, stageBlock, withWorkspace, type Pointer } from '../operator/staged.js';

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

/** The matrix applied to the left bond. */
export function timesLeft(matrix: FlatMatrix, core: Fibres): Fibres {
  const { size, right } = core;
  return withWorkspace((space) => {
    const result = space.reserve(size * matrix.rows * right);
    stageAlong(space, matrix, size, right)(space.push(core.values), result, false);
    return fibresOf(size, space.readMatrix(result, size * matrix.rows, right));
  });
}

export function timesTransposed(a: FlatMatrix, b: FlatMatrix): FlatMatrix {
  return multiply(a, b, { transposeB: true });
}

/** `run` applies the left projection and the links to a core, and leaves one image for each state after the mode. */
export function stageLeftAction(
  space: Workspace,
  left: Projection,
  links: readonly Link[],
  size: number,
  right: number,
): { images: Map<number, Pointer>; run: (core: Pointer) => void } {
  const count = left.rank * right;
  const projected = space.reserve(size * count);
  const images = new Map<number, Pointer>();
  const groups = Array.from(left.operator, ([state, overlap]) => ({
    project: overlap === 'identity' ? undefined : stageAlong(space, overlap, size, right),
    steps: links
      .filter(({ from }) => from === state)
      .map(({ to, block }) => {
        const add = images.has(to);
        const image = images.get(to) ?? space.reserve(size * count);
        images.set(to, image);
        return { apply: stageBlock(space, block, size, count), image, add };
      }),
  }));
  const run = (core: Pointer): void => {
    for (const { project, steps } of groups) {
      project?.(core, projected, false);
      for (const { apply, image, add } of steps) apply(project ? projected : core, image, add);
    }
  };
  return { images, run };
}

/** The images of {@link stageLeftAction}, as (size·rank) × right matrices. */
export function leftAction(left: Projection, links: readonly Link[], core: Fibres): Map<number, FlatMatrix> {
  const { size, right } = core;
  return withWorkspace((space) => {
    const { images, run } = stageLeftAction(space, left, links, size, right);
    run(space.push(core.values));
    return new Map(
      Array.from(images, ([state, image]) => [state, space.readMatrix(image, size * left.rank, right)]),
    );
  });
}
