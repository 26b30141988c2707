import { contract, type TuckerParts } from '@rail/tensor/internal';
import type { RankCap } from '../space/rank-cap.js';
import { asTerm, normOf, total } from '../space/term.js';
import { ROUGH_TOLERANCE } from '../tolerances.js';
import type { EquationSystem } from './equation-system.js';
import { termsOf } from './kronecker.js';
import type { MeasuredField } from './measured-field.js';
import { typicalRate } from './typical-rate.js';

export function measuredFields(
  system: EquationSystem,
  rankCaps: readonly RankCap[],
): MeasuredField<TuckerParts>[] {
  const core = { shape: [1, 1, 1] as const, data: Float64Array.of(1) };
  return system.equations.map(({ grid, evolves, isDriven }, row) => ({
    grid,
    evolves,
    isDriven,
    norm: normOf,
    mass: (u) => contract(u, grid.ones).data[0],
    distance: (u, level) => normOf(total([asTerm(u), { core, factors: grid.ones, weight: -level }])),
    plus: (first, weight, second) => total([asTerm(first), asTerm(second, weight)]),
    rate(fields, time) {
      const accuracy = { budget: 0, tolerance: ROUGH_TOLERANCE, cap: rankCaps[row] };
      const explicit = system.explicitRate(row, system.wholes(fields, time), time, accuracy);
      return total([explicit, system.diffusiveRate(row, time)].flatMap((rate) => termsOf(rate, fields[row])));
    },
    timesCapacity: (u, time) =>
      total(termsOf({ linear: system.capacity(row, time).operator, others: [] }, u)),
    typicalRate: (time) => typicalRate(system, row, time),
  }));
}
