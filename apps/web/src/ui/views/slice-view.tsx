import type { Pixels } from '@rail/plot';
import type { Triple } from '@rail/tensor';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { within } from '../../format.js';
import { along, clamp, fractionOf, modesOf, perMode, proportions } from '../../space.js';
import type { Cut, Picture } from '../../viewer/picture.js';
import { fontsLoaded, freshContext, useSize } from '../parts/canvas.js';
import { drawSlice, layOut } from './draw-slice.js';
import { useResolution } from './use-resolution.js';

/** A sample of a cut: the cut's place in the picture, and the sample's along each of its axes, from 0 to 1. */
export interface Probe {
  readonly cut: number;
  readonly at: readonly number[];
}

export interface ViewProps {
  readonly picture: Picture;
  readonly index: number;
  /** Moves the point that all slices pass through. */
  readonly onMove: (move: (from: Triple<number>) => Triple<number>) => void;
  readonly onProbe: (probe: Probe | undefined) => void;
}

const ARROWS: Record<string, readonly number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/** Such as "z = 0.25": the coordinates that are fixed along a cut. */
export function fixedText({ box, focus }: Picture, { modes }: Cut): string {
  const fixed = modesOf(box).filter((mode) => !modes.includes(mode));
  return fixed.map((mode) => `${box.axisNames[mode]} = ${within(focus[mode], box.ranges[mode])}`).join(', ');
}

export function SliceView({ picture, index, onMove, onProbe }: ViewProps): JSX.Element {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(frame);
  const cut = picture.cuts[index];
  const { modes } = cut;
  const ranges = modes.map((mode) => picture.box.ranges[mode]);
  const names = modes.map((mode) => picture.box.axisNames[mode]);
  const layout = useMemo(() => size && layOut(size, ranges, names), [size, String([ranges, names])]);

  useLayoutEffect(() => {
    if (!size || !layout || !canvas.current) return;
    const cross = modes.map((mode, i) => fractionOf(ranges[i], picture.focus[mode]));
    drawSlice(freshContext(canvas.current, size), size, layout, cut.pixels as Pixels, cross);
  }, [picture, layout, fontsLoaded.value]);

  useResolution(layout ? Math.max(layout.width, layout.height) : 0);

  const moved = (to: (i: number, old: number) => number) => (from: Triple<number>) =>
    perMode((mode) => {
      const i = modes.indexOf(mode);
      return i < 0 ? from[mode] : along(ranges[i], clamp(to(i, fractionOf(ranges[i], from[mode])), 0, 1));
    });

  function onPointer(event: PointerEvent): void {
    if (!layout || !canvas.current) return;
    const area = canvas.current.getBoundingClientRect();
    const at = [
      (event.clientX - area.left - layout.left) / layout.width,
      1 - (event.clientY - area.top - layout.top) / layout.height,
    ];
    const isInside = at.every((share) => share >= 0 && share <= 1);
    onProbe(isInside ? { cut: index, at } : undefined);
    // A finger may be about to scroll the page, so it moves the slices only when it lifts.
    if (event.pointerType === 'touch') {
      if (event.type === 'pointerup' && isInside) onMove(moved((i) => at[i]));
      return;
    }
    if (event.type === 'pointerdown' && event.button === 0 && isInside)
      canvas.current.setPointerCapture(event.pointerId);
    if (canvas.current.hasPointerCapture(event.pointerId)) onMove(moved((i) => at[i]));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    onProbe(undefined);
    onMove(moved((i, old) => old + arrow[i] * (event.shiftKey ? 0.1 : 0.01)));
  }

  const fixed = fixedText(picture, cut);
  return (
    <figure class="view slice">
      <figcaption>
        <b>{names.join('–')}</b> {fixed && `at ${fixed}`}{' '}
        {!proportions(ranges).isToScale && <small>not to scale</small>}
      </figcaption>
      <div class="frame" ref={frame}>
        <canvas
          ref={canvas}
          tabIndex={0}
          role="application"
          aria-label={`Slice in ${names.join(' and ')}. The arrow keys move the point that the slices pass through.`}
          onPointerDown={onPointer}
          onPointerMove={onPointer}
          onPointerUp={onPointer}
          onPointerLeave={() => onProbe(undefined)}
          onKeyDown={onKeyDown}
        />
      </div>
    </figure>
  );
}
