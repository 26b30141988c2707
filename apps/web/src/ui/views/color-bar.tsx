import { chartAxis, type ColorScale } from '@rail/plot';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { colorsOf } from '../../colors.js';
import { short } from '../../format.js';
import { evenPoints } from '../../space.js';
import { drawPixels, fontsLoaded, freshContext, INK, SANS, useSize } from '../parts/canvas.js';

const [TOP, THICKNESS, END] = [3, 10, 18];

export function ColorBar({ scale, name }: { scale: ColorScale; name: string }): JSX.Element {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(frame);
  const { map, min, max } = scale;
  useLayoutEffect(() => {
    if (!size || !canvas.current) return;
    const context = freshContext(canvas.current, size);
    const axisOf = (pixels: number): ReturnType<typeof chartAxis> =>
      chartAxis([[min, max]], { label: name, pixels: Math.max(1, pixels) });
    const left = Math.ceil(context.measureText(axisOf(size.width).label).width) + 14;
    const width = size.width - left - END;
    const { ticks, label } = axisOf(width);
    drawPixels(
      context,
      new ImageData(colorsOf(evenPoints([min, max], 255), scale), 255),
      left,
      TOP,
      width,
      THICKNESS,
    );
    context.beginPath();
    context.rect(left - 0.5, TOP - 0.5, width + 1, THICKNESS + 1);
    Object.assign(context, { textAlign: 'center', textBaseline: 'top' });
    for (const { at, text } of ticks) {
      const place = Math.round(left - 1 + at * (width + 1)) + 0.5;
      context.moveTo(place, TOP + THICKNESS);
      context.lineTo(place, TOP + THICKNESS + 4);
      context.fillText(text, place, TOP + THICKNESS + 6);
    }
    context.stroke();
    Object.assign(context, { font: `italic 12px ${SANS}`, fillStyle: INK, textAlign: 'left' });
    context.fillText(label, 2, TOP - 1);
  }, [size, name, map, min, max, fontsLoaded.value]);
  return (
    <div class="frame color-bar" ref={frame}>
      <canvas
        ref={canvas}
        role="img"
        aria-label={`Colour bar, ${map}, from ${short(min)} to ${short(max)}`}
      />
    </div>
  );
}
