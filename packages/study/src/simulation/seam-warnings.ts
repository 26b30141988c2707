// An axis without walls is periodic, which a user who forgot the walls does not expect.
import type { Solution, Step } from '@rail/integrator';
import type { PreparedRun } from '@rail/model';
import { explanationOf, type Seam } from '@rail/model/internal';
import type { Mode } from '@rail/tensor';
import { leverages, MODE_NAMES, MODES, orthonormalParts, weightedFactor } from '@rail/tensor/internal';

/** How large a field may be at the ends of an axis, relative to its peak, before its coefficients matter there. */
const EDGE_LIMIT = 1e-2;

function reachesEnds(field: Solution, mode: Mode): boolean {
  const { core, factors } = orthonormalParts(field);
  const squares = leverages(weightedFactor(core, mode, factors[mode]));
  const largest = squares.reduce((most, square) => Math.max(most, square));
  return Math.max(squares[0], squares[squares.length - 1]) > EDGE_LIMIT ** 2 * largest;
}

function warningOf({ axis, field, data }: Seam): string {
  const cause = data
    ? `${data} is far from periodic along ${axis}`
    : `${field} reaches the ends of ${axis}, and the coefficients of its equation are far from periodic there`;
  return `${cause}. That axis has no walls, so its ends are joined. Give it walls, as in ${axis} = "neumann" under [boundary], or write ${axis} = "periodic" there if you mean that.`;
}

/** At most one warning for each axis. Without a step, only the data can be at fault. */
export function seamWarnings(run: PreparedRun, step?: Step): string[] {
  return MODES.flatMap((mode) => {
    const seams = explanationOf(run).seams.filter(({ axis }) => axis === run.axisNames[mode]);
    const isNews = (): boolean => !!step && !(`edge-${MODE_NAMES[mode]}` in step.state.warnings);
    const found =
      seams.find(({ data }) => data) ??
      seams.find(({ field }) => step && reachesEnds(step.fields[field], mode) && isNews());
    return found ? [warningOf(found)] : [];
  });
}
