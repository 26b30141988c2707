import { signal } from '@preact/signals';
import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

export const INK = '#1c2430';
export const MUTED = '#56606e';
export const RULE = '#8b95a2';
export const GRID = '#e8ebef';
export const SANS = "'IBM Plex Sans', system-ui, sans-serif";
export const TICK_FONT = `11px ${SANS}`;

/** For x, y and z, or any three lines. They also differ for readers who do not tell red from green. */
export const LINE_COLORS = ['#0b63b5', '#d1560a', '#1a9a77'];

/** A canvas does not redraw itself when a font arrives, so drawing depends on this. */
export const fontsLoaded = signal(0);
document.fonts.addEventListener('loadingdone', () => fontsLoaded.value++);

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** An element's size in CSS pixels, or undefined while it has no room. */
export function useSize(element: RefObject<HTMLElement | null>): Size | undefined {
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const [width, height] = [contentRect.width, contentRect.height].map(Math.floor);
      setSize(width > 0 && height > 0 ? { width, height } : undefined);
    });
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  return size;
}

/** Clears a canvas, and sets it up for drawing in CSS pixels at the screen's resolution. */
export function freshContext(canvas: HTMLCanvasElement, { width, height }: Size): CanvasRenderingContext2D {
  const scale = devicePixelRatio;
  const [columns, rows] = [Math.round(width * scale), Math.round(height * scale)];
  if (canvas.width !== columns || canvas.height !== rows)
    Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.setTransform(scale, 0, 0, scale, 0, 0);
  context.clearRect(0, 0, width, height);
  return Object.assign(context, { font: TICK_FONT, fillStyle: MUTED, strokeStyle: RULE, lineWidth: 1 });
}

const scratch = document.createElement('canvas');

/** Stretches pixels over a rectangle. */
export function drawPixels(
  context: CanvasRenderingContext2D,
  image: ImageData,
  ...rectangle: [left: number, top: number, width: number, height: number]
): void {
  if (scratch.width !== image.width || scratch.height !== image.height)
    Object.assign(scratch, { width: image.width, height: image.height });
  scratch.getContext('2d')?.putImageData(image, 0, 0);
  context.drawImage(scratch, ...rectangle);
}

/** The room that the longest of an axis's ticks needs. */
export const widthOfTicks = (ticks: readonly { text: string }[]): number =>
  Math.ceil(6.3 * Math.max(1, ...ticks.map(({ text }) => text.length)));
