// The operator of a term, from its coefficient and the weight of its operand.
import type { Line } from '../../operator/general/lines.js';
import type { AxisFactor } from '../../operator/kronecker.js';
import { fibreColumns } from '@rail/train/internal';
import { lineTimes } from '../../operator/general/lines.js';
import type { LinearTerm, Link } from './linear-operator.js';
import type { ShapedProduct } from './train-coefficients.js';

/** What a term does along one mode, for one line of each of its products. */
export type FactorOf = (
  mode: number,
  lines: readonly (Line | undefined)[],
) => { factor?: AxisFactor; scale?: number };

/** A product along one mode: a line for each pair of indices of its two bonds. */
interface Lines {
  readonly left: number;
  readonly right: number;
  readonly links: readonly { from: number; to: number; line?: Line }[];
}

function linesAlong({ lines, shape }: ShapedProduct, mode: number): Lines {
  const k = shape?.modes.findIndex((each) => each >= mode) ?? -1;
  const core = shape?.train.cores[k];
  if (!shape || !core || shape.modes[k] > mode) {
    const rank = core?.left ?? 1;
    return {
      left: rank,
      right: rank,
      links: Array.from({ length: rank }, (_, a) => ({ from: a, to: a, line: lines[mode] })),
    };
  }
  const { left, right, size } = core;
  const { data } = fibreColumns(core);
  const links = Array.from({ length: left * right }, (_, j) => {
    const own = {
      name: `${shape.name}.${j}`,
      isSteady: shape.isSteady,
      values: () => data.subarray(size * j, size * (j + 1)),
    };
    return { from: j % left, to: Math.floor(j / left), line: lineTimes(own, lines[mode]) };
  });
  return { left, right, links };
}

/** Without shapes it is a Kronecker product. With them it is a chain, whose ranks are the products of theirs. */
export function productOperator(products: readonly ShapedProduct[], factorOf: FactorOf): LinearTerm {
  let weight = products.reduce((all, product) => all * product.weight, 1);
  const modes = [...products[0].lines.keys()];
  const plainFactor = (mode: number): AxisFactor | undefined => {
    const { factor, scale = 1 } = factorOf(
      mode,
      products.map(({ lines }) => lines[mode]),
    );
    weight *= scale;
    return factor;
  };
  if (products.every(({ shape }) => !shape)) {
    const factors = modes.map(plainFactor);
    return { weight, factors };
  }
  const links = modes.map((mode): Link[] | undefined => {
    const paths = products.reduce(
      (all, product) => {
        const { left, right, links: own } = linesAlong(product, mode);
        return all.flatMap(({ from, to, lines }) =>
          own.map((link) => ({
            from: from * left + link.from,
            to: to * right + link.to,
            lines: [...lines, link.line],
          })),
        );
      },
      [{ from: 0, to: 0, lines: [] as (Line | undefined)[] }],
    );
    if (!products.some(({ shape }) => shape?.modes.includes(mode))) {
      const factor = plainFactor(mode);
      return factor && paths.map(({ from, to }) => ({ from, to, weight: 1, factor }));
    }
    return paths.map(({ from, to, lines }) => {
      const { factor, scale = 1 } = factorOf(mode, lines);
      return { from, to, weight: scale, factor };
    });
  });
  return { weight, links };
}
