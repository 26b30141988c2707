// uPlot draws the lines and follows the pointer. The axes are those of @rail/plot, which suit any units,
// so uPlot sees only places from 0 to 1.
import { chartAxis, type DataAxisOptions, type ChartAxis } from '@rail/plot';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { short } from '../../format.js';
import {
  fontsLoaded,
  GRID,
  INK,
  MUTED,
  RULE,
  SANS,
  TICK_FONT,
  useSize,
  widthOfTicks,
  type Size,
} from '../parts/canvas.js';
import 'uplot/dist/uPlot.min.css';

export interface Line {
  readonly name: string;
  readonly color: string;
  readonly isDashed?: boolean;
  /** Lines that often coincide get thinner one after the other, so that all show. Default: 1.5. */
  readonly width?: number;
  /** Ascending. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

interface Props {
  readonly description: string;
  readonly lines: readonly Line[];
  readonly x: DataAxisOptions;
  readonly y: DataAxisOptions;
  /** A place on the x axis to mark, such as the time shown. */
  readonly mark?: number;
  readonly onHover?: (x: number | undefined) => void;
  /** A click, from 0 to 1 along the x axis. */
  readonly onPick?: (share: number) => void;
}

/** What uPlot's callbacks read. */
interface Drawing {
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly mark: number;
}

const [FOOT, TICK] = [32, 4];

function drawFrame({ ctx, bbox: { left, top, width, height } }: uPlot, { x, mark }: Drawing): void {
  const pixel = uPlot.pxRatio;
  ctx.save();
  Object.assign(ctx, {
    lineWidth: pixel,
    strokeStyle: RULE,
    fillStyle: INK,
    textAlign: 'center',
    textBaseline: 'middle',
  });
  ctx.setLineDash([]);
  ctx.strokeRect(left - pixel / 2, top - pixel / 2, width + pixel, height + pixel);
  ctx.font = `italic ${12 * pixel}px ${SANS}`;
  ctx.fillText(x.label, left + width / 2, top + height + (FOOT - 7) * pixel);
  ctx.globalAlpha = 0.45;
  if (mark >= 0 && mark <= 1) ctx.fillRect(Math.round(left + mark * (width - pixel)), top, pixel, height);
  ctx.restore();
}

function optionsOf(size: Size, lines: readonly Line[], drawing: () => Drawing): uPlot.Options {
  const axisOf = (name: 'x' | 'y'): uPlot.Axis => ({
    font: TICK_FONT,
    stroke: MUTED,
    gap: 3,
    grid: { stroke: GRID, width: 1 },
    ticks: { stroke: RULE, width: 1, size: TICK },
    size: () => (name === 'x' ? FOOT : widthOfTicks(drawing().y.ticks) + TICK + 5),
    space: 1,
    splits: () => drawing()[name].ticks.map(({ at }) => at),
    values: () => drawing()[name].ticks.map(({ text }) => text),
  });
  return {
    ...size,
    padding: [6, 12, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
    axes: [axisOf('x'), axisOf('y')],
    series: [
      {},
      ...lines.map(({ color, isDashed, width = 1.5 }) => ({
        stroke: color,
        width,
        pxAlign: 0,
        dash: isDashed ? [5 * uPlot.pxRatio, 3 * uPlot.pxRatio] : undefined,
        spanGaps: true,
        points: { show: (plot: uPlot) => plot.data[0].length < 12, size: 4, fill: color },
      })),
    ],
    hooks: { draw: [(plot) => drawFrame(plot, drawing())] },
  };
}

function nearest({ x }: Line, axis: ChartAxis, share: number): number {
  let best = 0;
  for (let i = 1; i < x.length; i++)
    if (Math.abs(axis.at(x[i]) - share) < Math.abs(axis.at(x[best]) - share)) best = i;
  return best;
}

export function Chart({ description, lines, x, y, mark = NaN, onHover, onPick }: Props): JSX.Element {
  const [frame, plot] = [useRef<HTMLDivElement>(null), useRef<uPlot | undefined>(undefined)];
  const size = useSize(frame);
  const [pointer, setPointer] = useState<number>();
  const pixels = (side = 200): number => Math.max(1, side - 45);
  const across = chartAxis(
    lines.map((line) => line.x),
    { ...x, pixels: pixels(size?.width) },
  );
  const up = chartAxis(
    lines.map((line) => line.y),
    { ...y, pixels: pixels(size?.height), vertical: true, padding: 0.06 },
  );
  const drawing = useRef<Drawing>({ x: across, y: up, mark });
  drawing.current = { x: across, y: up, mark: across.at(mark) };

  const looks = lines.map(({ color, isDashed }) => [color, isDashed]).join();
  useLayoutEffect(() => {
    if (!size || !frame.current) return;
    plot.current = new uPlot(
      optionsOf(size, lines, () => drawing.current),
      [[], ...lines.map(() => [])],
      frame.current,
    );
    return () => plot.current?.destroy();
  }, [size, looks]);
  useLayoutEffect(() => {
    const finite = (place: number): number | null => (Number.isFinite(place) ? place : null);
    const tables = lines.map((line): uPlot.AlignedData => [
      Array.from(line.x, across.at),
      Array.from(line.y, (value) => finite(up.at(value))),
    ]);
    if (!size) return;
    plot.current?.setData(tables.length > 0 ? uPlot.join(tables) : [[]]);
    // uPlot's own scales never change, so it would keep the old ticks.
    plot.current?.redraw(false, true);
  }, [size, lines, mark, fontsLoaded.value]);

  function shareOf({ clientX }: MouseEvent): number | undefined {
    const { left = 0, width = 0 } = plot.current?.over.getBoundingClientRect() ?? {};
    return clientX >= left && clientX <= left + width ? (clientX - left) / width : undefined;
  }
  function hover(share: number | undefined): void {
    if (!onHover) return setPointer(share);
    onHover(share === undefined ? undefined : lines[0].x[nearest(lines[0], across, share)]);
  }
  const pointed =
    pointer === undefined
      ? []
      : lines
          .filter((line) => line.x.length > 0)
          .map((line) => ({ line, i: nearest(line, across, pointer) }));
  return (
    <div
      class="chart"
      onPointerMove={(event) => hover(shareOf(event))}
      onPointerLeave={() => hover(undefined)}
      onClick={(event) => {
        const share = shareOf(event);
        if (share !== undefined) onPick?.(share);
      }}
    >
      <div class="frame" ref={frame} role="img" aria-label={description} />
      {up.label && <span class="shift">{up.label}</span>}
      {pointed.length > 0 && (
        <p class={`tip ${(pointer ?? 0) > 0.5 ? 'left' : 'right'}`}>
          <span>
            {x.label} = {short(pointed[0].line.x[pointed[0].i])}
          </span>
          {pointed.map(({ line, i }) => (
            <span style={{ color: line.color }}>
              {line.name}: {short(line.y[i])}
            </span>
          ))}
        </p>
      )}
    </div>
  );
}
