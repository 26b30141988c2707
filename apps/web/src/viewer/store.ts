import { writeSnapshot } from '@rail/io';
import { FlatMatrix } from '@rail/linalg';
import type { ColorScale } from '@rail/plot';
import { DenseTensor, Tucker, type Triple } from '@rail/tensor';
import type { PackedAxis, PackedTucker } from '../packed.js';
import { clampTo, contains, perMode, zoomed, type Box } from '../space.js';
import { interpolationOf, type Interpolation } from './interpolate.js';
import { centreOf, colored, firstFocus, sampled, scaleFor, type Picture } from './picture.js';
import { principalOf, type Principal } from './principal.js';
import { Sampler } from './sampler.js';

/** A kept solution: the number of its run, and its own number within the run. */
export type Address = readonly [run: number, frame: number];

export interface Request {
  readonly frames: readonly Address[];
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

interface Shelf {
  readonly axes: Triple<PackedAxis>;
  readonly interpolations: Triple<Interpolation>;
  readonly box: Box;
  readonly frames: Map<number, Tucker>;
  last?: {
    readonly frame: number;
    readonly principal: Principal;
    readonly view: string;
    readonly sampler: Sampler;
  };
}

/** The histories of the runs on the page. */
export class Store {
  private readonly shelves: Shelf[] = [];

  addRun(run: number, axes: Triple<PackedAxis>): Box {
    const box = {
      ranges: perMode((mode) => axes[mode].range),
      n: perMode((mode) => axes[mode].points.length),
    };
    const interpolations = perMode((mode) => interpolationOf(axes[mode]));
    this.shelves[run] = { axes, box, interpolations, frames: new Map() };
    return box;
  }

  keep([run, frame]: Address, { rank, core, factors }: PackedTucker, dropped: readonly number[] = []): void {
    const { box, frames } = this.shelves[run];
    const matrices = perMode((mode) => new FlatMatrix(box.n[mode], rank[mode], factors[mode]));
    frames.set(frame, new Tucker(new DenseTensor(rank, core), matrices));
    for (const each of dropped) frames.delete(each);
  }

  snapshot(address: Address, time: number): Uint8Array<ArrayBuffer> {
    return writeSnapshot({ time, solution: this.solution(address), grid: this.shelves[address[0]].axes });
  }

  draw({ frames, resolution, zoom, scales, ...wanted }: Request): Reply {
    const boxes = frames.map(([run]) => this.shelves[run].box);
    const whole = (): Sampler => this.sampler(frames[0], boxes[0], resolution);
    const focus = wanted.focus === 'peak' ? whole().peak().place : (wanted.focus ?? firstFocus(whole()));
    const through = focus ?? centreOf(boxes[0]);
    const holdsFocus = (middle: Triple<number>): boolean =>
      boxes.every((box) => contains(zoomed(box, zoom, middle), clampTo(box, through)));
    const centre = wanted.centre && holdsFocus(wanted.centre) ? wanted.centre : through;
    const plain = frames.map((address, i) =>
      sampled(this.sampler(address, zoomed(boxes[i], zoom, centre), resolution), through),
    );
    const scaleAt = (i: number): ColorScale =>
      typeof scales === 'object' ? (scales[i] ?? scales[0]) : scaleFor(scales === 'own' ? [plain[i]] : plain);
    return { pictures: plain.map((picture, i) => colored(picture, scaleAt(i))), focus, centre };
  }

  private solution([run, frame]: Address): Tucker {
    return this.shelves[run].frames.get(frame) as Tucker;
  }

  /** Moving the slices, the commonest request, finds the last one still good. */
  private sampler(address: Address, box: Box, resolution: number): Sampler {
    const [run, frame] = address;
    const shelf = this.shelves[run];
    const [last, view] = [shelf.last, String([resolution, box.ranges])];
    if (last?.frame === frame && last.view === view) return last.sampler;
    const principal =
      last?.frame === frame ? last.principal : principalOf(this.solution(address), shelf.axes);
    shelf.last = {
      frame,
      principal,
      view,
      sampler: new Sampler(principal, shelf.interpolations, box, resolution),
    };
    return shelf.last.sampler;
  }
}
