import { writeSnapshot } from '@rail/io';
import { FlatMatrix } from '@rail/linalg';
import type { ColorScale } from '@rail/plot';
import { DenseTensor, Tucker, type Triple } from '@rail/tensor';
import type { PackedAxis, PackedTucker } from '../packed.js';
import { perMode, type Box } from '../space.js';
import { interpolationOf } from './interpolate.js';
import { centreOf, colored, firstFocus, sampled, scaleFor, type Picture } from './picture.js';
import { Sampler, type Grid } from './sampler.js';

/** A kept solution: the number of its run, and its own number within the run. */
export type Address = readonly [run: number, frame: number];

export interface Request {
  readonly frames: readonly Address[];
  /** Samples on each axis. */
  readonly resolution: number;
  /** "peak" finds that of the first frame. Without it, a telling point is chosen. */
  readonly focus?: Triple<number> | 'peak';
  /** One for each frame, or whether to find one for all or one for each. */
  readonly scales: readonly ColorScale[] | 'shared' | 'own';
}

export interface Reply {
  readonly pictures: readonly Picture[];
  /** Missing while there is nothing to choose it by. */
  readonly focus?: Triple<number>;
}

interface Shelf extends Grid {
  readonly box: Box;
  readonly frames: Map<number, Tucker>;
  last?: { readonly frame: number; readonly sampler: Sampler };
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

  draw({ frames, resolution, focus: wanted, scales }: Request): Reply {
    const samplers = frames.map((address) => this.sampler(address, resolution));
    const boxes = frames.map(([run]) => this.shelves[run].box);
    const focus =
      wanted === 'peak' ? samplers[0].peak().place : (wanted ?? firstFocus(samplers[0], boxes[0]));
    const plain = samplers.map((sampler, i) => sampled(sampler, boxes[i], focus ?? centreOf(boxes[i])));
    const scaleAt = (i: number): ColorScale =>
      typeof scales === 'object' ? (scales[i] ?? scales[0]) : scaleFor(scales === 'own' ? [plain[i]] : plain);
    return { pictures: plain.map((picture, i) => colored(picture, scaleAt(i))), focus };
  }

  private solution([run, frame]: Address): Tucker {
    return this.shelves[run].frames.get(frame) as Tucker;
  }

  private sampler(address: Address, resolution: number): Sampler {
    const [run, frame] = address;
    const shelf = this.shelves[run];
    if (shelf.last?.frame !== frame || shelf.last.sampler.resolution !== resolution)
      shelf.last = { frame, sampler: new Sampler(this.solution(address), shelf, resolution) };
    return shelf.last.sampler;
  }
}
