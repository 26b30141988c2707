// Linear operators on trains: Kronecker products, and chains for coefficients that are trains themselves.
import { zeros } from '@rail/linalg/internal';
import { Train, type ChainLink, type Summand } from '@rail/train';
import { coreOfFibres, fibreColumns } from '@rail/train/internal';
import type { AxisFactor, KroneckerTerm } from '../../operator/kronecker.js';
import type { AxisGrid } from '../../space/grid.js';
import { mapFibres } from '../space/map-cores.js';
import type { Sum } from '../space/sums.js';

export interface Link extends ChainLink {
  readonly factor?: AxisFactor;
}

/** An `OperatorChain` with a list, or undefined, for every mode. */
export interface Chain {
  readonly weight: number;
  readonly links: readonly (readonly Link[] | undefined)[];
}

export type LinearTerm = KroneckerTerm | Chain;
export type LinearOperator = readonly LinearTerm[];

/** An operator on the field with this index. */
export interface TrainCoupling {
  readonly from: number;
  readonly operator: LinearOperator;
}

export const IDENTITY: LinearOperator = [{ weight: 1, factors: [] }];

export const scaledOperator = (scale: number, operator: LinearOperator): LinearTerm[] =>
  operator.map((term) => ({ ...term, weight: scale * term.weight }));

const rankAfter = (links: readonly Link[]): number =>
  1 + links.reduce((most, { to }) => Math.max(most, to), 0);

/** Replaces each factor, also the identities that a term leaves out. */
export function mapFactors(
  operator: LinearOperator,
  modes: number,
  map: (factor: AxisFactor | undefined, mode: number) => AxisFactor | undefined,
): LinearTerm[] {
  return operator.map((term) => {
    const { weight } = term;
    if ('factors' in term)
      return { weight, factors: Array.from({ length: modes }, (_, mode) => map(term.factors[mode], mode)) };
    let rank = 1;
    const links = term.links.map((own, mode) => {
      if (own) {
        rank = rankAfter(own);
        return own.map((link) => ({ ...link, factor: map(link.factor, mode) }));
      }
      const factor = map(undefined, mode);
      return (
        factor && Array.from({ length: rank }, (_, index) => ({ from: index, to: index, weight: 1, factor }))
      );
    });
    return { weight, links };
  });
}

/** The operator from the unknowns of one grid to those of another, as if the field were zero on its walls. */
export function onUnknowns(operator: LinearOperator, from: AxisGrid, to: AxisGrid): LinearOperator {
  if (!from.hasDirichletWalls && !to.hasDirichletWalls) return operator;
  return mapFactors(operator, to.axes.length, (factor, mode) => {
    if (!from.hasFixedPoints(mode) && !to.hasFixedPoints(mode)) return factor;
    if (!factor && from === to) return undefined;
    return {
      name: factor?.name ?? 'identity',
      apply(columns) {
        const whole = from.embed(columns, mode);
        return to.restrict(factor ? factor.apply(whole) : whole, mode);
      },
    };
  });
}

/** The ranks multiply. The train's own index varies fastest along each bond. */
function appliedChain({ links }: Chain, u: Train): Train {
  let before = 1;
  const cores = u.cores.map((core, mode) => {
    const own: readonly Link[] =
      links[mode] ?? Array.from({ length: before }, (_, index) => ({ from: index, to: index, weight: 1 }));
    const columns = fibreColumns(core);
    const images = own.map(({ factor }) => factor?.apply(columns) ?? columns);
    const { rows } = images[0];
    const [left, block] = [core.left * before, rows * core.left];
    before = rankAfter(own);
    const result = zeros(rows, left * core.right * before);
    own.forEach(({ from, to, weight }, k) => {
      const { data } = images[k];
      for (let b = 0; b < core.right; b++) {
        const start = block * from + rows * left * (b + core.right * to);
        for (let i = 0; i < block; i++) result.data[start + i] += weight * data[i + block * b];
      }
    });
    return coreOfFibres(result, left);
  });
  return new Train(cores);
}

/** operator·sum, with one train for each pair of terms. The factors need not be square. */
export function applied(operator: LinearOperator, sum: Sum): Summand[] {
  return operator.flatMap((term) =>
    sum.map(([weight, u]): Summand => {
      if ('links' in term) return [weight * term.weight, appliedChain(term, u)];
      const image = mapFibres(u, (mode) => {
        const factor = term.factors[mode];
        return factor && ((columns) => factor.apply(columns));
      });
      return [weight * term.weight, image];
    }),
  );
}
