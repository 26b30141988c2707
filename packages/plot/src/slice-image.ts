import { encode } from 'fast-png';
import { requireOptions, requirePixels } from './checks.js';
import { colorScale, fractionOf, levelOf, paletteOf, requireScale, type ColorScale } from './color-scale.js';
import { endsOf, fitSlice, requireSlice, type Slice } from './slice.js';

/** How a slice becomes pixels. */
export interface SliceImageOptions {
  /** In pixels. Default: the slice's shape, up to a ratio of three, with 512 pixels on its longer side. */
  readonly width?: number;
  /** In pixels. Default: as for `width`. */
  readonly height?: number;
  /** Default: `colorScale(slice.values)`. */
  readonly scale?: ColorScale;
  /** Interpolate between points; otherwise a pixel shows the nearest point. Default: true. */
  readonly smooth?: boolean;
}

/** A picture that spans a slice from its first point to its last, with y upward. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha, by rows from the top, as `ImageData` takes them. */
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  /** The scale that was used. */
  readonly scale: ColorScale;
}

const DEFAULT_SIDE = 512;

/** For each pixel's centre, the grid points on either side and the weight of the upper one. */
function neighbours(
  points: ArrayLike<number>,
  pixels: number,
  smooth: boolean,
): { lower: number; upper: number; weight: number }[] {
  const [first, last] = endsOf(points);
  const position = (i: number): number => fractionOf(points[i], first, last);
  let lower = 0;
  return Array.from({ length: pixels }, (_, pixel) => {
    if (points.length === 1) return { lower, upper: lower, weight: 0 };
    const centre = (pixel + 0.5) / pixels;
    while (position(lower + 1) < centre) lower++;
    const weight = fractionOf(centre, position(lower), position(lower + 1));
    const nearest = lower + Math.round(weight);
    return smooth ? { lower, upper: lower + 1, weight } : { lower: nearest, upper: nearest, weight: 0 };
  });
}

function rasterize(slice: Slice, options: SliceImageOptions): Omit<Pixels, 'data'> & { levels: Uint8Array } {
  requireSlice(slice);
  requireOptions(options, ['width', 'height', 'scale', 'smooth']);
  const { x, y, values } = slice;
  const free = options.width === undefined && options.height === undefined ? DEFAULT_SIDE : Infinity;
  const fitted = fitSlice(slice, options.width ?? free, options.height ?? free);
  const { width = fitted[0], height = fitted[1], scale = colorScale(values), smooth = true } = options;
  requirePixels(width, 'width', 1);
  requirePixels(height, 'height', 1);
  requireScale(scale);
  const fraction = (at: number): number =>
    Number.isFinite(values[at]) ? fractionOf(values[at], scale.min, scale.max) : NaN;
  const columns = neighbours(x, width, smooth);
  const resample = (j: number): Float64Array => {
    const line = new Float64Array(width);
    for (let i = 0; i < width; i++) {
      const { lower, upper, weight } = columns[i];
      line[i] = (1 - weight) * fraction(lower + j * x.length) + weight * fraction(upper + j * x.length);
    }
    return line;
  };
  const levels = new Uint8Array(width * height);
  let [j, below, above] = [-1, resample(0), resample(0)];
  neighbours(y, height, smooth).forEach(({ lower, upper, weight }, row) => {
    if (lower !== j) [j, below, above] = [lower, resample(lower), resample(upper)];
    const start = (height - 1 - row) * width;
    for (let i = 0; i < width; i++) levels[start + i] = levelOf((1 - weight) * below[i] + weight * above[i]);
  });
  return { width, height, scale, levels };
}

/** Colours a slice, for a canvas or a texture. Needs no document, so it also runs in a worker. */
export function slicePixels(slice: Slice, options: SliceImageOptions = {}): Pixels {
  const { levels, ...picture } = rasterize(slice, options);
  const palette = new Uint32Array(
    Uint8Array.from(paletteOf(picture.scale).flatMap((color) => [...color, 255])).buffer,
  );
  const words = new Uint32Array(levels.length);
  for (let i = 0; i < words.length; i++) words[i] = palette[levels[i]];
  return { ...picture, data: new Uint8ClampedArray(words.buffer) };
}

/** The picture of {@link slicePixels} as a PNG file, without axes. */
export function slicePng(slice: Slice, options: SliceImageOptions = {}): Uint8Array<ArrayBuffer> {
  const { width, height, scale, levels } = rasterize(slice, options);
  return new Uint8Array(
    encode({ width, height, data: levels, channels: 1, depth: 8, palette: paletteOf(scale) }),
  );
}
