import { writeSnapshotFields } from '@rail/io';
import { FlatMatrix } from '@rail/linalg';
import type { ColorScale } from '@rail/plot';
import { DenseTensor, Tucker, type Triple } from '@rail/tensor';
import { boxOf, type PackedAxis, type PackedGrid, type PackedTucker } from '../packed.js';
import { chosenIndex, clampTo, contains, perMode, zoomed, type FieldBox } from '../space.js';
import { interpolationOf, type Interpolation } from './interpolate.js';
import { centreOf, colored, firstFocus, sampled, scaleFor, type Picture } from './picture.js';
import { principalOf, type Principal } from './principal.js';
import { Sampler } from './sampler.js';

/** A kept solution: the number of its run, and its own number within the run. */
export type Address = readonly [run: number, frame: number];

export interface Request {
  readonly frames: readonly Address[];
  /** A run that has no field of this name shows its first. */
  readonly field?: string;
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

/** The history of one field of one run. */
interface Shelf {
  readonly axes: Triple<PackedAxis>;
  readonly interpolations: Triple<Interpolation>;
  readonly box: FieldBox;
  readonly frames: Map<number, Tucker>;
  last?: {
    readonly frame: number;
    readonly principal: Principal;
    readonly view: string;
    readonly sampler: Sampler;
  };
}

/** Moving the slices, the commonest request, finds the last one still good. */
function samplerOf(shelf: Shelf, frame: number, box: FieldBox, resolution: number): Sampler {
  const [last, view] = [shelf.last, String([resolution, box.ranges])];
  if (last?.frame === frame && last.view === view) return last.sampler;
  const principal =
    last?.frame === frame ? last.principal : principalOf(shelf.frames.get(frame) as Tucker, shelf.axes);
  const sampler = new Sampler(principal, shelf.interpolations, box, resolution);
  shelf.last = { frame, principal, view, sampler };
  return sampler;
}

/** The histories of the runs on the page. */
export class Store {
  /** By run, and then by field. */
  private readonly shelves: Shelf[][] = [];

  addRun(run: number, grids: readonly PackedGrid[]): void {
    this.shelves[run] = grids.map((grid) => ({
      axes: grid.axes,
      box: boxOf(grid),
      interpolations: perMode((mode) => interpolationOf(grid.axes[mode])),
      frames: new Map(),
    }));
  }

  keep([run, frame]: Address, solutions: readonly PackedTucker[], dropped: readonly number[] = []): void {
    solutions.forEach(({ rank, core, factors }, k) => {
      const { box, frames } = this.shelves[run][k];
      const matrices = perMode((mode) => new FlatMatrix(box.n[mode], rank[mode], factors[mode]));
      frames.set(frame, new Tucker(new DenseTensor(rank, core), matrices));
      for (const each of dropped) frames.delete(each);
    });
  }

  snapshot([run, frame]: Address, time: number): Uint8Array<ArrayBuffer> {
    return writeSnapshotFields(
      this.shelves[run].map(({ box: { field, axisNames }, axes, frames }) => ({
        time,
        solution: frames.get(frame) as Tucker,
        grid: axes,
        field,
        axisNames,
      })),
    );
  }

  draw({ frames, field, resolution, zoom, scales, ...wanted }: Request): Reply {
    const shelves = frames.map(([run]) => this.shelf(run, field));
    const boxes = shelves.map(({ box }) => box);
    const whole = (): Sampler => samplerOf(shelves[0], frames[0][1], boxes[0], resolution);
    const focus = wanted.focus === 'peak' ? whole().peak().place : (wanted.focus ?? firstFocus(whole()));
    const through = focus ?? centreOf(boxes[0]);
    const holdsFocus = (middle: Triple<number>): boolean =>
      boxes.every((box) => contains(zoomed(box, zoom, middle), clampTo(box, through)));
    const centre = wanted.centre && holdsFocus(wanted.centre) ? wanted.centre : through;
    const plain = frames.map(([, frame], i) =>
      sampled(samplerOf(shelves[i], frame, zoomed(boxes[i], zoom, centre), resolution), through),
    );
    const scaleAt = (i: number): ColorScale =>
      typeof scales === 'object' ? (scales[i] ?? scales[0]) : scaleFor(scales === 'own' ? [plain[i]] : plain);
    return { pictures: plain.map((picture, i) => colored(picture, scaleAt(i))), focus, centre };
  }

  private shelf(run: number, field?: string): Shelf {
    const shelves = this.shelves[run];
    return shelves[
      chosenIndex(
        shelves.map(({ box }) => box),
        field,
      )
    ];
  }
}
