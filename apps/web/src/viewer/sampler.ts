import { peakOf } from '@rail/study';
import { Tucker, type DenseTensor, type Mode, type Triple } from '@rail/tensor';
import { evenPoints, perMode, type FieldBox, type Range } from '../space.js';
import type { Interpolation } from './interpolate.js';
import type { Principal } from './principal.js';

/** Values at even points of a part of the box, x fastest. */
export interface Volume {
  readonly ranges: Triple<Range>;
  readonly shape: Triple<number>;
  readonly values: Float64Array;
}

export interface BasisFunction {
  /** Its singular value over the largest. */
  readonly strength: number;
  readonly values: Float64Array;
}

const BASIS_SHOWN = 3;
/** Weaker basis functions are rounding noise. */
const LEAST_STRENGTH = 1e-13;
/** The volume leaves out planes whose norm is below this part of the largest, and so resolves a small blob. */
const FAINT = 2e-3;
/** Points on each side of a volume, by the number of dimensions. */
const VOLUME_SIDE = [1, 1024, 128, 48];

/** One solution in a box, at the screen's resolution. Its work does not grow with n. */
export class Sampler {
  private readonly points: Triple<Float64Array>;
  private readonly screen: Tucker;
  private sampledVolume?: Volume;

  constructor(
    private readonly principal: Principal,
    private readonly interpolations: Triple<Interpolation>,
    readonly box: FieldBox,
    readonly resolution: number,
  ) {
    this.points = perMode((mode) => evenPoints(box.ranges[mode], resolution));
    this.screen = this.at(this.points);
  }

  /** The plane, line or point through `focus` that runs along these axes. */
  cut(modes: readonly Mode[], focus: Triple<number>): Float64Array {
    const point = this.at(perMode((mode) => [focus[mode]]));
    const factors = perMode((mode) => (modes.includes(mode) ? this.screen : point).factors[mode]);
    return new Tucker(point.core, factors).toDense().data.slice();
  }

  basis(mode: Mode): BasisFunction[] {
    const { rows, data } = this.screen.factors[mode];
    return Array.from(this.principal.strengths[mode].slice(0, BASIS_SHOWN), (strength, j) => ({
      strength,
      values: data.slice(j * rows, (j + 1) * rows),
    })).filter(({ strength }) => strength > LEAST_STRENGTH);
  }

  /** In three dimensions it holds only the part of the box where there is something to see. */
  volume(): Volume {
    if (this.sampledVolume) return this.sampledVolume;
    const dimensions = this.points.filter((points) => points.length > 1).length;
    const ranges = perMode((mode) => (dimensions === 3 ? this.support(mode) : this.box.ranges[mode]));
    const { shape, data }: DenseTensor = this.at(
      perMode((mode) => evenPoints(ranges[mode], VOLUME_SIDE[dimensions])),
    ).toDense();
    return (this.sampledVolume = { ranges, shape, values: data.slice() });
  }

  /** Where |u| is largest, among the points of the screen. */
  peak(): { place: Triple<number>; value: number } {
    const { at, value } = peakOf(this.screen);
    return { place: perMode((mode) => this.points[mode][at[mode]]), value };
  }

  private at(places: Triple<ArrayLike<number>>): Tucker {
    const { core, factors } = this.principal.tensor;
    return new Tucker(
      core,
      perMode((mode) => this.interpolations[mode](factors[mode], places[mode])),
    );
  }

  private support(mode: Mode): Range {
    const [points, strengths] = [this.points[mode], this.principal.strengths[mode]];
    const { rows, data } = this.screen.factors[mode];
    const squares = points.map((_, i) =>
      strengths.reduce((sum, strength, j) => sum + (strength * data[i + j * rows]) ** 2, 0),
    );
    const least = FAINT ** 2 * Math.max(...squares);
    const first = squares.findIndex((square) => square >= least);
    const last = squares.findLastIndex((square) => square >= least);
    return [points[Math.max(0, first - 1)], points[Math.min(rows - 1, last + 1)]];
  }
}
