import type { ErrorNorms } from '@rail/integrator';
import { solutionBytes } from '../packed.js';
import type { FieldReading, Reading, Verdict } from '../solver/reporter.js';
import type { Domain } from '../space.js';

/** A kept solution. The viewer holds its numbers. */
export interface Frame {
  readonly id: number;
  readonly bytes: number;
  /** A saved file tells only the time, and each field's rank and mass. */
  readonly reading: Pick<Reading, 'time'> &
    Partial<Omit<Reading, 'fields'>> & {
      readonly fields: readonly (Pick<FieldReading, 'rank' | 'mass'> & Partial<FieldReading>)[];
    };
  error?: ErrorNorms;
  /** Only the last frame of a run has one. */
  verdict?: Verdict;
}

export function frameOf(id: number, reading: Frame['reading'], domains: readonly Domain[]): Frame {
  const bytes = domains.reduce((sum, domain, k) => sum + solutionBytes(domain, reading.fields[k].rank), 0);
  return { id, reading, bytes };
}

/** For each run. */
export const HISTORY_BYTES = 128e6;
const MOST_FRAMES = 1000;

/** The frames of a run in the order of time, thinned to stay under a cap. */
export class History {
  readonly frames: Frame[] = [];
  bytes = 0;

  constructor(private readonly cap = HISTORY_BYTES) {}

  /** Returns the ids that made room. The newest always stays, and `shown` and the first stay longest. */
  add(frame: Frame, shown?: Frame): number[] {
    const { frames } = this;
    frames.push(frame);
    this.bytes += frame.bytes;
    const dropped: number[] = [];
    while (frames.length > 1 && (this.bytes > this.cap || frames.length > MOST_FRAMES)) {
      const [gone] = frames.splice(this.leastMissed(shown), 1);
      this.bytes -= gone.bytes;
      dropped.push(gone.id);
    }
    return dropped;
  }

  /** The last frame at or before a time, or else the first. */
  at(time: number): Frame | undefined {
    return this.frames.findLast(({ reading }) => reading.time <= time) ?? this.frames[0];
  }

  /** The frame whose loss leaves the shortest gap. */
  private leastMissed(shown: Frame | undefined): number {
    const { frames } = this;
    let [best, shortest] = [0, Infinity];
    for (let i = 1; i < frames.length - 1; i++) {
      const gap = frames[i + 1].reading.time - frames[i - 1].reading.time;
      if (gap < shortest && frames[i] !== shown) [best, shortest] = [i, gap];
    }
    return best;
  }
}
