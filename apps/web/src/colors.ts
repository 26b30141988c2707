import { slicePixels, type ColorScale } from '@rail/plot';

/** Red, green, blue and alpha of each value, as the slices colour it. */
export function colorsOf(values: ArrayLike<number>, scale: ColorScale): Uint8ClampedArray<ArrayBuffer> {
  const slice = { x: Array.from(values, (_, i) => i), y: [0], values };
  return slicePixels(slice, { width: values.length, height: 1, scale, smooth: false }).data;
}
