import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { DIAGNOSTICS_COLUMNS } from './diagnostics.js';

/** One quantity against time. */
export interface History {
  readonly x: number[];
  readonly y: number[];
}

export type Histories = Record<(typeof DIAGNOSTICS_COLUMNS)[number], History>;

const STRETCHES = 1000;

/** Keeps the first, least, greatest and last value of each stretch of rows, so that no spike is lost. */
class ThinnedHistory implements History {
  readonly x: number[] = [];
  readonly y: number[] = [];
  private kept: (readonly [time: number, value: number])[] = [];

  add(time: number, value: number): void {
    const point = [time, value] as const;
    const [first = point, least = point, greatest = point] = this.kept;
    this.kept = [first, value < least[1] ? point : least, value > greatest[1] ? point : greatest, point];
  }

  endStretch(): void {
    for (const [time, value] of [...new Set(this.kept)].sort((a, b) => a[0] - b[0])) {
      this.x.push(time);
      this.y.push(value);
    }
    this.kept = [];
  }
}

/** The columns of diagnostics.csv, in memory that does not grow with the number of steps. */
export async function readHistories(path: string, steps: number): Promise<Histories> {
  const histories = DIAGNOSTICS_COLUMNS.map(() => new ThinnedHistory());
  const stretch = Math.ceil((steps + 1) / STRETCHES);
  let row = 0;
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (row++ === 0) continue;
    const cells = line.split(',');
    const time = Number(cells[DIAGNOSTICS_COLUMNS.indexOf('t')]);
    histories.forEach((history, i) => {
      if (cells[i]) history.add(time, Number(cells[i]));
      if (row % stretch === 0) history.endStretch();
    });
  }
  for (const history of histories) history.endStretch();
  return Object.fromEntries(
    DIAGNOSTICS_COLUMNS.map((name, i) => [name, { x: histories[i].x, y: histories[i].y }]),
  ) as Histories;
}
