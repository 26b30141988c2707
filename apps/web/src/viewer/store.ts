import { writeSnapshotFields } from '@rail/io';
import type { ColorScale } from '@rail/plot';
import type { Triple } from '@rail/tensor';
import type { PackedGrid, PackedSolution } from '../packed.js';
import { chosenIndex, clampTo, contains, zoomed, type Projection } from '../space.js';
import { centreOf, colored, firstFocus, sampled, scaleFor, type Picture } from './picture.js';
import type { Sampler } from './sampler.js';
import { Shelf } from './shelf.js';

/** A kept solution: the number of its run, and its own number within the run. */
export type Address = readonly [run: number, frame: number];

export interface Request {
  readonly frames: readonly Address[];
  /** A run that has no field of this name shows its first. */
  readonly field?: string;
  /** For a field on more than three axes. */
  readonly projection?: Projection;
  /** Samples on each axis. */
  readonly resolution: number;
  /** "peak" finds that of the first frame. Without it, a telling point is chosen. */
  readonly focus?: Triple<number> | 'peak';
  /** How many times shorter the sides of the part drawn are than the box's. */
  readonly zoom: number;
  /** Of that part. It moves to the focus if it would not hold that. */
  readonly centre?: Triple<number>;
  /** One for each frame, or whether to find one for all or one for each. */
  readonly scales: readonly ColorScale[] | 'shared' | 'own';
}

export interface Reply {
  readonly pictures: readonly Picture[];
  /** Missing while there is nothing to choose it by. */
  readonly focus?: Triple<number>;
  readonly centre: Triple<number>;
}

/** The histories of the runs on the page. */
export class Store {
  /** By run, and then by field. */
  private readonly shelves: Shelf[][] = [];

  addRun(run: number, grids: readonly PackedGrid[]): void {
    this.shelves[run] = grids.map((grid) => new Shelf(grid));
  }

  keep([run, frame]: Address, solutions: readonly PackedSolution[], dropped: readonly number[] = []): void {
    solutions.forEach((solution, k) => {
      const { frames } = this.shelves[run][k];
      frames.set(frame, solution);
      for (const each of dropped) frames.delete(each);
    });
  }

  snapshot([run, frame]: Address, time: number): Uint8Array<ArrayBuffer> {
    return writeSnapshotFields(this.shelves[run].map((shelf) => shelf.snapshot(frame, time)));
  }

  draw({ frames, field, projection, resolution, zoom, scales, ...wanted }: Request): Reply {
    const views = frames.map(([run, frame]) => this.shelf(run, field).view(frame, projection));
    const boxes = views.map(({ box }) => box);
    const whole = (): Sampler => views[0].sampler(boxes[0], resolution);
    const focus = wanted.focus === 'peak' ? whole().peak().place : (wanted.focus ?? firstFocus(whole()));
    const through = focus ?? centreOf(boxes[0]);
    const holdsFocus = (middle: Triple<number>): boolean =>
      boxes.every((box) => contains(zoomed(box, zoom, middle), clampTo(box, through)));
    const centre = wanted.centre && holdsFocus(wanted.centre) ? wanted.centre : through;
    const plain = views.map((view) =>
      sampled(view.sampler(zoomed(view.box, zoom, centre), resolution), through),
    );
    const scaleAt = (i: number): ColorScale =>
      typeof scales === 'object' ? (scales[i] ?? scales[0]) : scaleFor(scales === 'own' ? [plain[i]] : plain);
    return { pictures: plain.map((picture, i) => colored(picture, scaleAt(i))), focus, centre };
  }

  private shelf(run: number, field?: string): Shelf {
    const shelves = this.shelves[run];
    return shelves[
      chosenIndex(
        shelves.map(({ domain }) => domain),
        field,
      )
    ];
  }
}
