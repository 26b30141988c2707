// The work of a fully implicit step depends on how fast GMRES converges, which no estimate from sizes can tell.
// So each way's estimate is corrected by what it was last seen to take, and a step that overruns is given to the other.
import { ChangeOfWay, type Experience } from '../seams/format.js';
import { WorkMeter } from '../seams/work-meter.js';

/** A step is given up after this many times the work that is expected of the other way. */
const MOST_EXCESS = 2;
/** A step that was given up is taken to cost this many times the larger of what it had taken, and that. */
const UNFINISHED = 3;
/** In each step, this part is forgotten of how the other way overran, so that it is tried again in time. */
const FORGOTTEN = 0.02;

/** Chooses the way of one fully implicit step, and counts its work. */
export class Race extends WorkMeter {
  readonly isOnGrid: boolean;
  private readonly own: keyof Experience;
  private readonly estimate: number;
  private readonly rival: number;

  /** The estimates are for one stage. That of the grid is infinite where it is out of the question. */
  constructor(
    private readonly meter: WorkMeter,
    private readonly experience: Experience,
    estimates: { readonly compressed: number; readonly grid: number },
    stages: number,
    prefersGrid = false,
  ) {
    super();
    const [compressed, grid] = [
      stages * estimates.compressed * Math.exp(experience.compressedExcess),
      stages * estimates.grid * Math.exp(experience.gridExcess),
    ];
    const isOnGrid = (this.isOnGrid = grid < (prefersGrid ? Infinity : compressed));
    this.own = isOnGrid ? 'gridExcess' : 'compressedExcess';
    this.estimate = stages * (isOnGrid ? estimates.grid : estimates.compressed);
    this.rival = isOnGrid ? (prefersGrid ? Infinity : compressed) : grid;
    experience[isOnGrid ? 'compressedExcess' : 'gridExcess'] *= 1 - FORGOTTEN;
  }

  override get left(): number {
    return Math.min(this.meter.left, MOST_EXCESS * this.rival - this.spent);
  }

  override add(work: number): void {
    this.spent += work;
    this.note(this.spent);
    this.meter.add(work);
    if (this.spent > MOST_EXCESS * this.rival) this.giveUp();
  }

  giveUp(): never {
    this.note(UNFINISHED * Math.max(this.spent, this.rival < Infinity ? this.rival : 0));
    throw new ChangeOfWay();
  }

  private note(work: number): void {
    if (work > 0) this.experience[this.own] = Math.log(work / this.estimate);
  }
}
