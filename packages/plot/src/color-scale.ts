import { rgb } from 'd3-color';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { extentOf } from './axis.js';
import { InputError, requireOneOf } from './checks.js';

/** How values become colours. Values beyond the ends get the ends' colours, and NaN is grey. */
export interface ColorScale {
  /** `sequential` is viridis. `diverging` runs from blue through white to red. */
  readonly map: 'sequential' | 'diverging';
  readonly min: number;
  readonly max: number;
}

/** Odd, so that zero has a colour of its own. With the grey of NaN, a byte holds any level. */
export const LEVELS = 255;

/** Both signs count once the lesser reaches this part of the greater. Below it, it is taken for noise. */
const SIGNED = 0.01;
const GREY = [128, 128, 128];
const MAPS = { sequential: interpolateViridis, diverging: (t: number): string => interpolateRdBu(1 - t) };
const palettes: Partial<Record<ColorScale['map'], number[][]>> = {};

/**
 * The scale that suits the values: diverging and centred on zero if they have both signs, and else
 * sequential. Give it `[least, greatest]` of several slices for a scale that they share.
 */
export function colorScale(values: ArrayLike<number>): ColorScale {
  const [min, max] = extentOf([values]) ?? [0, 0];
  const size = Math.max(-min, max);
  if (Math.min(-min, max) > SIGNED * size) return { map: 'diverging', min: -size, max: size };
  if (min < max) return { map: 'sequential', min, max };
  return { map: 'sequential', min: Math.min(min, 0), max: min < 0 ? 0 : max || 1 };
}

export function requireScale({ map, min, max }: ColorScale): void {
  requireOneOf(map ?? null, Object.keys(MAPS), 'colour map');
  if (Number.isFinite(min) && Number.isFinite(max) && min < max) return;
  throw new InputError(`The colour scale runs from ${min} to ${max}; give a finite min below a finite max.`);
}

/** Red, green and blue for each level. */
export function paletteOf({ map }: ColorScale): number[][] {
  return (palettes[map] ??= Array.from({ length: LEVELS + 1 }, (_, level) => {
    if (level === LEVELS) return GREY;
    const { r, g, b } = rgb(MAPS[map](level / (LEVELS - 1)));
    return [r, g, b];
  }));
}

/** Where a value lies from `low` (0) to `high` (1), also if their difference overflows. */
export function fractionOf(value: number, low: number, high: number): number {
  return high - low < Infinity ? (value - low) / (high - low) : (value / 2 - low / 2) / (high / 2 - low / 2);
}

export function levelOf(fraction: number): number {
  return Number.isNaN(fraction) ? LEVELS : Math.round((LEVELS - 1) * Math.min(1, Math.max(0, fraction)));
}
