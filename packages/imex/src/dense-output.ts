// The solution inside a Runge-Kutta step, from the order conditions of a continuous extension.
//
// It combines the stages themselves and the explicit slopes. The implicit slopes are left out, because a
// stiff one magnifies the noise in its stage.
import { dot, treesBySize } from './order-conditions.js';
import type { CheckedTableau } from './scheme.js';

/** u = start·u₀ + end·u₁ + Σₖ stages[k]·Uₖ + h·Σₖ explicitSlopes[k]·E(Uₖ). */
export interface DenseWeights {
  readonly start: number;
  readonly end: number;
  readonly stages: readonly number[];
  readonly explicitSlopes: readonly number[];
}

interface Tables {
  readonly order: number;
  readonly implicit: CheckedTableau;
  readonly explicit?: CheckedTableau;
}

/** row·weights = Σₚ target[p]·θᵖ. The unknowns are the weights of the end, of the stages and of the slopes. */
interface Condition {
  readonly row: number[];
  readonly target: number[];
}

/** A row shorter than this, after those before it are taken out, depends on them. */
const DEPENDENT = 1e-7;

const lengthOf = (values: readonly number[]): number => Math.sqrt(dot(values, values));

/** Gram-Schmidt on the conditions. Nothing if the new ones contradict the rest. */
function withConditions(known: readonly Condition[], added: readonly Condition[]): Condition[] | undefined {
  const all = [...known];
  for (let { row, target } of added) {
    for (const other of [...all, ...all]) {
      const along = dot(row, other.row);
      row = row.map((value, j) => value - along * other.row[j]);
      target = target.map((value, p) => value - along * other.target[p]);
    }
    const length = lengthOf(row);
    if (length > DEPENDENT)
      all.push({ row: row.map((value) => value / length), target: target.map((value) => value / length) });
    else if (lengthOf(target) > DEPENDENT) return undefined;
  }
  return all;
}

/** Orthonormal conditions, of the highest order that the stages can meet. */
function attainableConditions({ order, implicit, explicit }: Tables): Condition[] {
  const tables = explicit ? [implicit, explicit] : [implicit];
  // A step evaluates only the slopes that it uses.
  const isEvaluated = implicit.b.map(
    (_, k) => !!explicit && [explicit.b, ...explicit.a].some((row) => row[k] !== 0),
  );
  let conditions: Condition[] = [];
  for (const trees of treesBySize(tables)) {
    if (trees[0].size > order) break;
    const added = trees.flatMap(({ size, density, stages }) =>
      tables.map((table) => ({
        row: [
          ...[table.b, ...table.a].map((weights) => dot(weights, stages)),
          ...stages.map((value, k) => (table !== implicit && isEvaluated[k] ? value : 0)),
        ],
        target: Array.from({ length: order + 1 }, (_, power) => (power === size ? 1 / density : 0)),
      })),
    );
    const extended = withConditions(conditions, added);
    if (!extended) break;
    conditions = extended;
  }
  return conditions;
}

function interpolant(scheme: Tables): (fraction: number) => DenseWeights {
  const conditions = attainableConditions(scheme);
  const count = scheme.implicit.b.length;
  /** The smallest weights that meet the conditions. */
  const smallest = (fraction: number): number[] => {
    const amounts = conditions.map(({ target }) =>
      target.reduceRight((sum, value) => sum * fraction + value, 0),
    );
    return Array.from({ length: 2 * count + 1 }, (_, j) =>
      dot(
        amounts,
        conditions.map(({ row }) => row[j]),
      ),
    );
  };
  // The step's own end meets the conditions too, so moving towards it keeps the order and makes the interpolant continuous.
  const towardsEnd = smallest(1).map((weight, j) => Number(j === 0) - weight);
  return (fraction) => {
    const [end, ...others] = smallest(fraction).map((weight, j) => weight + fraction ** 2 * towardsEnd[j]);
    const stages = others.slice(0, count);
    return {
      start: stages.reduce((rest, weight) => rest - weight, 1 - end),
      end,
      stages,
      explicitSlopes: others.slice(count),
    };
  };
}

/** Schemes are frozen, so each one's interpolant is worked out once. */
const interpolants = new WeakMap<Tables, (fraction: number) => DenseWeights>();

/** The weights that give the solution after a fraction of a step. */
export function denseOutput(scheme: Tables): (fraction: number) => DenseWeights {
  const known = interpolants.get(scheme) ?? interpolant(scheme);
  interpolants.set(scheme, known);
  return known;
}
