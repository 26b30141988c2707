import type { CheckedTableau } from './scheme.js';

/** Conditions are checked up to this order. */
export const HIGHEST_ORDER = 6;

const ALLOWED_DEFECT = 1e-9;

/** A rooted tree whose nodes, but for the root, each belong to one of the two tables. */
export interface Tree {
  readonly size: number;
  readonly density: number;
  /** The tree's elementary weight at each stage. */
  readonly stages: readonly number[];
}

/** The order that some weights reach, and how badly they miss the next. */
export interface Attained {
  readonly order: number;
  readonly defect: number;
}

export const dot = (x: readonly number[], y: readonly number[]): number =>
  x.reduce((sum, value, i) => sum + value * y[i], 0);

/** Every way to hang branches, from index `first` on, with `room` nodes in all on the tree. */
function graft(tree: Tree, branches: readonly Tree[], first: number, room: number): Tree[] {
  if (room === 0) return [{ ...tree, density: tree.density * tree.size }];
  return branches.slice(first).flatMap((branch, offset) => {
    if (branch.size > room) return [];
    const grown = {
      size: tree.size + branch.size,
      density: tree.density * branch.density,
      stages: tree.stages.map((value, i) => value * branch.stages[i]),
    };
    return graft(grown, branches, first + offset, room - branch.size);
  });
}

/** The trees of one node, then those of two, and so on up to the highest order. */
export function* treesBySize(tables: readonly CheckedTableau[]): Generator<Tree[], void> {
  const root: Tree = { size: 1, density: 1, stages: tables[0].b.map(() => 1) };
  const branches: Tree[] = [];
  for (let size = 1; size <= HIGHEST_ORDER; size++) {
    const trees = graft(root, branches, 0, size - 1);
    yield trees;
    for (const tree of trees) {
      for (const { a } of tables) branches.push({ ...tree, stages: a.map((row) => dot(row, tree.stages)) });
    }
  }
}

/** Tests each set of weights on all two-coloured trees, so that the coupling conditions count too. */
export function attainedOrder(
  tables: readonly CheckedTableau[],
  weights: readonly (readonly number[])[],
): Attained {
  for (const trees of treesBySize(tables)) {
    const defect = Math.max(
      ...trees.flatMap((tree) => weights.map((b) => Math.abs(dot(b, tree.stages) - 1 / tree.density))),
    );
    if (!(defect <= ALLOWED_DEFECT)) return { order: trees[0].size - 1, defect };
  }
  return { order: HIGHEST_ORDER, defect: 0 };
}
