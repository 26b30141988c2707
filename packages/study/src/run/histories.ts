/** One quantity, `y`, against time, `x`. It can be passed to `lineChart` of @rail/plot as it is. */
export interface History {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** By the names of the columns of diagnostics.csv. */
export type Histories = Readonly<Record<string, History>>;

type Point = readonly [time: number, value: number];

const MOST_STRETCHES = 1024;

/** The first, least, greatest and last of some points, in the order of time. A plot of these loses no spike. */
function outlineOf(points: readonly Point[]): Point[] {
  let [least, greatest] = [0, 0];
  points.forEach(([, value], i) => {
    if (value < points[least][1]) least = i;
    if (value > points[greatest][1]) greatest = i;
  });
  return points.filter((_, i) => i === 0 || i === least || i === greatest || i === points.length - 1);
}

/** Keeps the outline of each stretch of points. Stretches are joined in pairs whenever there are too many. */
class ThinnedHistory {
  private stretches: Point[][] = [];
  private stretchLength = 1;
  private count = 0;

  add(point: Point): void {
    if (this.count === MOST_STRETCHES * this.stretchLength) this.joinPairs();
    const index = Math.floor(this.count / this.stretchLength);
    this.stretches[index] = outlineOf([...(this.stretches[index] ?? []), point]);
    this.count++;
  }

  history(): History {
    const points = this.stretches.flat();
    return { x: points.map(([time]) => time), y: points.map(([, value]) => value) };
  }

  private joinPairs(): void {
    const { stretches } = this;
    this.stretches = Array.from({ length: MOST_STRETCHES / 2 }, (_, i) =>
      outlineOf([...stretches[2 * i], ...stretches[2 * i + 1]]),
    );
    this.stretchLength *= 2;
  }
}

/** Turns rows of diagnostics into histories, in memory that does not grow with the number of steps. */
export class HistoryRecorder {
  private readonly thinned: ThinnedHistory[];
  private readonly timeColumn: number;

  constructor(private readonly columns: readonly string[]) {
    this.thinned = columns.map(() => new ThinnedHistory());
    this.timeColumn = columns.indexOf('t');
  }

  add(row: readonly (number | null)[]): void {
    const time = row[this.timeColumn] as number;
    this.thinned.forEach((history, i) => {
      const value = row[i];
      if (typeof value === 'number') history.add([time, value]);
    });
  }

  histories(): Histories {
    return Object.fromEntries(this.columns.map((name, i) => [name, this.thinned[i].history()]));
  }
}
