// An axis without walls is periodic, which a user who forgot the walls does not expect.
import type { FlatMatrix } from '@rail/linalg';
import type { AnyRun } from '@rail/model';
import { explanationOf, type Seam } from '@rail/model/internal';
import { leverages } from '@rail/tensor/internal';
import { linesAlongAxes } from '../solution/along-axes.js';
import type { AnyStep } from '../solution/any-solution.js';
import { topicOnAxis } from './warnings.js';

/** How large a field may be at the ends of an axis, relative to its peak, before its coefficients matter there. */
const EDGE_LIMIT = 1e-2;

function reachesEnds(lines: FlatMatrix): boolean {
  const squares = leverages(lines);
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
export function seamWarnings(run: AnyRun, step?: AnyStep): string[] {
  const lines = new Map<string, FlatMatrix[]>();
  return run.axes.flatMap((_, mode) => {
    const seams = explanationOf(run).seams.filter(({ axis }) => axis === run.axisNames[mode]);
    const isReached = ({ field }: Seam): boolean => {
      if (!step || topicOnAxis('edge', step, mode) in step.state.warnings) return false;
      const along = lines.get(field) ?? linesAlongAxes(step.fields[field]);
      lines.set(field, along);
      return reachesEnds(along[mode]);
    };
    const found = seams.find(({ data }) => data) ?? seams.find(isReached);
    return found ? [warningOf(found)] : [];
  });
}
