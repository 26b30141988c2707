import type { AnySnapshot, TrainSnapshot } from '@rail/io';
import { FlatMatrix } from '@rail/linalg';
import { peakOfSnapshot, viewOfSnapshot } from '@rail/study';
import { DenseTensor, Tucker } from '@rail/tensor';
import { domainOf, type PackedAxis, type PackedGrid, type PackedSolution } from '../packed.js';
import { projectionOf } from '../projection.js';
import { freeAxisNames, perMode, type Domain, type FieldBox, type Projection } from '../space.js';
import { coreAt, interpolationOf, type Interpolation } from './interpolate.js';
import { principalOf } from './principal.js';
import { Sampler } from './sampler.js';

/** One kept solution on three axes. */
export interface View {
  readonly box: FieldBox;
  /** In a part of the box. */
  sampler(part: FieldBox, resolution: number): Sampler;
}

const NO_AXIS: PackedAxis = {
  points: Float64Array.of(0),
  weights: Float64Array.of(1),
  range: [0, 0],
  kind: 'local',
};

/** Keeps the last result, which the commonest request, moving the slices, finds still good. */
function remembering<Result>(): (key: unknown, make: () => Result) => Result {
  let last: { text: string; result: Result } | undefined;
  return (key, make) => {
    const text = JSON.stringify(key);
    if (last?.text !== text) last = { text, result: make() };
    return last.result;
  };
}

/** The history of one field of one run. */
export class Shelf {
  readonly domain: Domain;
  readonly frames = new Map<number, PackedSolution>();
  private readonly interpolations = new Map<PackedAxis, Interpolation>();
  private readonly lastView = remembering<View>();

  constructor(private readonly grid: PackedGrid) {
    this.domain = domainOf(grid);
  }

  snapshot(frame: number, time: number): AnySnapshot {
    const { field, axisNames, axes, order = [] } = this.grid;
    const packed = this.frames.get(frame) as PackedSolution;
    if ('cores' in packed) return { time, field, axisNames, grid: axes, order, cores: packed.cores };
    const { rank, core, factors } = packed;
    const matrices = perMode((mode) => new FlatMatrix(this.domain.n[mode], rank[mode], factors[mode]));
    return {
      time,
      field,
      axisNames: perMode((mode) => axisNames[mode]),
      grid: perMode((mode) => axes[mode]),
      solution: new Tucker(new DenseTensor(rank, core), matrices),
    };
  }

  view(frame: number, wanted?: Projection): View {
    const projection = projectionOf(this.domain, wanted);
    return this.lastView([frame, projection], () => {
      const stored = this.snapshot(frame, 0);
      return 'cores' in stored
        ? this.viewOfTrain(stored, projection)
        : this.viewOn(this.grid.axisNames, stored.solution);
    });
  }

  private viewOfTrain(train: TrainSnapshot, projection?: Projection): View {
    const free = freeAxisNames(this.domain);
    const kept = projection?.kept ?? free;
    const others = free.filter((name) => !kept.includes(name));
    if (!projection?.isSlice)
      return this.viewOn(
        kept,
        viewOfSnapshot(train, kept).solution,
        projection && { projection, integrated: others },
      );
    const at = projection.at ?? peakOfSnapshot(train);
    const fixed = Object.fromEntries(others.map((name) => [name, at[name]]));
    const { axisNames, axes } = this.grid;
    const isFixed = (axis: number): boolean => others.includes(axisNames[axis]);
    const slice: TrainSnapshot = {
      ...train,
      grid: axes.map((each, axis) => (isFixed(axis) ? NO_AXIS : each)),
      cores: train.order.map((axis, k) =>
        isFixed(axis)
          ? coreAt(train.cores[k], this.interpolation(axes[axis]), at[axisNames[axis]])
          : train.cores[k],
      ),
    };
    return this.viewOn(kept, viewOfSnapshot(slice, kept).solution, {
      projection: { ...projection, at },
      fixed,
    });
  }

  private interpolation(axis: PackedAxis): Interpolation {
    const interpolation = this.interpolations.get(axis) ?? interpolationOf(axis);
    this.interpolations.set(axis, interpolation);
    return interpolation;
  }

  private viewOn(names: readonly string[], tensor: Tucker, hidden?: FieldBox['hidden']): View {
    const { field, axisNames, axes: all } = this.grid;
    const axes = perMode((mode) => all[axisNames.indexOf(names[mode])] ?? NO_AXIS);
    const interpolations = perMode((mode) => this.interpolation(axes[mode]));
    const principal = principalOf(tensor, axes);
    const lastSampler = remembering<Sampler>();
    return {
      box: {
        field: hidden?.integrated ? `∫${field}` : field,
        axisNames: perMode((mode) => names[mode] ?? ''),
        ranges: perMode((mode) => axes[mode].range),
        n: perMode((mode) => axes[mode].points.length),
        hidden,
      },
      sampler: (part, resolution) =>
        lastSampler(
          [part.ranges, resolution],
          () => new Sampler(principal, interpolations, part, resolution),
        ),
    };
  }
}
