import { colorScale, slicePixels, type ColorScale, type Pixels } from '@rail/plot';
import type { Mode, Triple } from '@rail/tensor';
import { along, clampTo, MODES, modesOf, perMode, type Box, type FieldBox, type Range } from '../space.js';
import type { BasisFunction, Sampler, Volume } from './sampler.js';

/** Values at even points from edge to edge of the box, along one axis or two; the first varies fastest. */
export interface Cut {
  readonly modes: readonly Mode[];
  readonly values: Float64Array;
  /** For a plane. */
  readonly pixels?: Pixels;
}

/** All that the page draws of one solution. */
export interface Picture {
  /** The part of the problem's box that is drawn. */
  readonly box: FieldBox;
  readonly resolution: number;
  /** The point that the cuts pass through, and u there. */
  readonly focus: Triple<number>;
  readonly value: number;
  readonly cuts: readonly Cut[];
  readonly volume: Volume;
  readonly basis: Triple<BasisFunction[]>;
  /** The least and the greatest of the values drawn. */
  readonly extent: Range;
  readonly scale: ColorScale;
}

export type Uncolored = Omit<Picture, 'scale'>;

/** A field that varies by less than this part of its size is constant but for rounding. */
const ROUNDING = 1e-12;

function cutModes(box: Box): Mode[][] {
  const modes = modesOf(box);
  const [first, second, third] = modes;
  if (modes.length === 3)
    return [
      [first, second],
      [first, third],
      [second, third],
    ];
  if (modes.length === 2) return [modes, [first], [second]];
  return modes.map((mode) => [mode]);
}

function extentOf(lists: readonly ArrayLike<number>[]): Range {
  let [least, most] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (list[i] < least) least = list[i];
      if (list[i] > most) most = list[i];
    }
  }
  return [least, most];
}

export function scaleFor(pictures: readonly Uncolored[]): ColorScale {
  const [least, most] = extentOf(pictures.map(({ extent }) => extent));
  return colorScale(most - least > ROUNDING * Math.abs(most) ? [least, most] : [most]);
}

export const centreOf = ({ ranges }: Box): Triple<number> => perMode((mode) => along(ranges[mode], 0.5));

/** The centre, if each cut through it shows a good part of the peak, and else the peak. Undefined while u is 0. */
export function firstFocus(sampler: Sampler): Triple<number> | undefined {
  const { box } = sampler;
  const { place, value } = sampler.peak();
  if (value === 0) return undefined;
  const centre = centreOf(box);
  const isTelling = (modes: Mode[]): boolean =>
    sampler.cut(modes, centre).some((each) => Math.abs(each) >= Math.abs(value) / 2);
  if (cutModes(box).every(isTelling)) return centre;
  // A peak that is a ridge or a plane may have been found at its edge.
  return MODES.reduce((best, mode) => {
    const centred = perMode((each) => (each === mode ? centre : best)[each]);
    return Math.abs(sampler.cut([], centred)[0]) > 0.99 * Math.abs(value) ? centred : best;
  }, place);
}

export function sampled(sampler: Sampler, wanted: Triple<number>): Uncolored {
  const { box } = sampler;
  const focus = clampTo(box, wanted);
  const cuts = cutModes(box).map((modes) => ({ modes, values: sampler.cut(modes, focus) }));
  const volume = sampler.volume();
  return {
    box,
    resolution: sampler.resolution,
    focus,
    value: sampler.cut([], focus)[0],
    cuts,
    volume,
    basis: perMode((mode) => sampler.basis(mode)),
    extent: extentOf([volume.values, ...cuts.map(({ values }) => values)]),
  };
}

export function colored(picture: Uncolored, scale: ColorScale): Picture {
  const side = picture.resolution;
  const even = Float64Array.from({ length: side }, (_, i) => i);
  const pixelsOf = (values: Float64Array): Pixels =>
    slicePixels({ x: even, y: even, values }, { width: side, height: side, scale, smooth: false });
  const cuts = picture.cuts.map((cut) =>
    cut.modes.length === 2 ? { ...cut, pixels: pixelsOf(cut.values) } : cut,
  );
  return { ...picture, cuts, scale };
}
