import { ModelError } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import { isZero, minus, scaled, sum, times, ZERO } from '../algebra/arithmetic.js';
import { divergenceOf, slopeOf } from '../algebra/derivatives.js';
import { simplified } from '../algebra/products.js';
import { mayJump } from '../algebra/smoothness.js';
import { placed, type Evaluator } from './evaluator.js';
import type { ParsedValue } from './syntax.js';
import { describeValue, isScalar, orderOf } from './values.js';

export const DENSITY = 'p';

/** dX = drift·dt + noise·dW */
export interface ParsedSde {
  readonly drift?: ParsedValue;
  readonly noise?: ParsedValue;
}

function driftOf(evaluator: Evaluator, drift: ParsedValue | undefined): readonly Expression[] {
  const { axes } = evaluator.space;
  if (!drift) return axes.map(() => ZERO);
  const value = evaluator.value(drift);
  const items = isScalar(value) ? (isZero(value) ? axes.map(() => value) : [value]) : value;
  if (items.length === axes.length && orderOf(items) === 1) return items as readonly Expression[];
  const names = axes.map(({ name }) => name).join(', ');
  throw new ModelError(
    `This is ${describeValue(value)}; give a list with one drift for each of ${names}.`,
    drift.place,
  );
}

/** One row for each axis, and one column for each Wiener process. */
function noiseOf(evaluator: Evaluator, noise: ParsedValue | undefined): readonly (readonly Expression[])[] {
  const { axes } = evaluator.space;
  const value = noise ? evaluator.value(noise) : ZERO;
  const rows = isScalar(value) ? axes.map(() => value) : value;
  if (rows.length !== axes.length) {
    const names = axes.map(({ name }) => name).join(', ');
    throw new ModelError(
      `This is ${describeValue(value)}; give a number, or a list with one number or one row for each of ${names}.`,
      noise?.place,
    );
  }
  return rows.map((row, i) =>
    isScalar(row) ? axes.map((_, j) => (i === j ? row : ZERO)) : (row as Expression[]),
  );
}

/** dt(p) + Σᵢ ∂ᵢ(driftᵢ·p − Σⱼ ∂ⱼ(Dᵢⱼ·p)), with D = noise·noiseᵀ/2. In Itô's sense it is zero. */
export function fokkerPlanck(evaluator: Evaluator, sde: ParsedSde): Expression {
  const { space } = evaluator;
  const density = space.value(DENSITY);
  const drift = driftOf(evaluator, sde.drift);
  const noise = noiseOf(evaluator, sde.noise);
  const noisePlace = sde.noise?.place ?? {};

  function spreading(i: number, j: number): Expression {
    const covariance = sum(noise[i].map((entry, k) => times(entry, noise[j][k])));
    if (isZero(covariance)) return ZERO;
    const diffusion = scaled(0.5, simplified(space, covariance));
    const { name } = space.axes[j];
    if (!mayJump(space, diffusion, name)) return slopeOf(space, times(diffusion, density), name);
    throw new ModelError(
      `The noise jumps along ${name}, so the density would jump too, which the grid cannot hold; smooth the jump with tanh.`,
      noisePlace,
    );
  }

  const divergences = space.axes.map(({ name }, i) => {
    const diffusive = placed(noisePlace, () => sum(space.axes.map((_, j) => spreading(i, j))));
    return divergenceOf(space, minus(times(drift[i], density), diffusive), name);
  });
  return sum([space.symbol({ kind: 'rate', field: DENSITY }), ...divergences]);
}
