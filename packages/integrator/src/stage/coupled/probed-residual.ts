import type { FlatMatrix } from '@rail/linalg';
import type { Random } from '@rail/linalg/internal';
import type { Block } from '@rail/tensor/internal';
import { ROUNDING_TOLERANCE } from '../../tolerances.js';
import type { Bases } from '../bases.js';
import type { StagePart } from './linear-stage.js';

/** A sweep finds at most one direction for each probe, so large bases get more than this least number. */
const LEAST_PROBES = 12;

/**
 * For each mode, the part of one field's residual that lies outside its basis, seen through random probes along the
 * other axes. Nothing where that is rounding, or within `least`. Each call has fresh probes, since probes that are
 * used twice miss the same directions twice. `operandOf` gives the cores that a part acts on.
 */
export function probedResiduals(
  bases: readonly Bases[],
  row: number,
  parts: readonly StagePart[],
  operandOf: (part: StagePart) => readonly Block[],
  least: number,
  random: Random,
): (FlatMatrix | undefined)[] {
  const { sizes, shape } = bases[row];
  const middleRank = shape.toSorted((a, b) => a - b)[1];
  const count = sizes.filter((n) => n > 1).length > 1 ? Math.max(LEAST_PROBES, middleRank >> 1) : 1;
  const leaving = parts.flatMap((part) => {
    const couplings = part.rows[row].filter(
      ({ from, operator }) => from !== row || operator.some(({ factors }) => factors.some(Boolean)),
    );
    const cores = couplings.length > 0 ? operandOf(part) : [];
    return couplings.map(({ from, operator }) => ({ operator, bases: bases[from], core: cores[from] }));
  });
  return bases[row].probeOutside(leaving, {
    count,
    seed: random() * 2 ** 32,
    least,
    rounding: ROUNDING_TOLERANCE,
  });
}
