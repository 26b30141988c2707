import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { short } from '../../format.js';
import type { Angles, SceneImage } from '../../scene/protocol.js';
import type { SceneWorker } from '../../scene/worker.js';
import { clamp, modesOf, proportions } from '../../space.js';
import { latestOnly } from '../../state/latest.js';
import { spawnScene, type Thread } from '../../state/spawn.js';
import type { Picture } from '../../viewer/picture.js';
import { drawPixels, freshContext, INK, SANS, useSize, type Size } from '../parts/canvas.js';

const HOME: Angles = { azimuth: -1.18, elevation: 0.42, zoom: 1 };
/** Changes of azimuth, elevation and the logarithm of the zoom. */
const KEYS: Record<string, readonly [number, number, number]> = {
  ArrowLeft: [0.15, 0, 0],
  ArrowRight: [-0.15, 0, 0],
  ArrowUp: [0, -0.15, 0],
  ArrowDown: [0, 0.15, 0],
  '+': [0, 0, 0.2],
  '=': [0, 0, 0.2],
  '-': [0, 0, -0.2],
};

/** Compared runs turn together, and share one worker. */
const angles = signal(HOME);
const excuse = signal('');
let thread: Thread<SceneWorker> | undefined;

function turn(byAzimuth: number, byElevation: number, byZoom: number): void {
  const { azimuth, elevation, zoom } = angles.value;
  angles.value = {
    azimuth: azimuth + byAzimuth,
    elevation: clamp(elevation + byElevation, -1.55, 1.55),
    zoom: clamp(zoom * Math.exp(byZoom), 0.7, 12),
  };
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey) return;
  if (event.key === 'Home') angles.value = HOME;
  else if (KEYS[event.key]) turn(...KEYS[event.key]);
  else return;
  event.preventDefault();
}

function paint(canvas: HTMLCanvasElement, size: Size, { image, labels }: SceneImage): void {
  const context = freshContext(canvas, size);
  drawPixels(context, image, 0, 0, size.width, size.height);
  Object.assign(context, {
    font: `italic 12px ${SANS}`,
    fillStyle: INK,
    textAlign: 'center',
    textBaseline: 'middle',
  });
  for (const { text, x, y } of labels)
    context.fillText(
      text,
      clamp(x * size.width, 9, size.width - 9),
      clamp(y * size.height, 7, size.height - 7),
    );
}

export function SceneView({ slot, picture }: { slot: number; picture: Picture }): JSX.Element {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(frame);
  const [levels, setLevels] = useState('');
  const wanted = useRef({ picture, size });
  wanted.current = { picture, size };

  const draw = useMemo(() => {
    let sent: Picture | undefined;
    async function work(): Promise<void> {
      const { picture, size } = wanted.current;
      if (!size || excuse.value) return;
      const { box, volume, extent, scale, focus } = picture;
      const data = picture === sent ? undefined : { box, volume, extent, scale, focus };
      sent = picture;
      const [width, height] = [size.width, size.height].map((side) =>
        Math.round(side * Math.min(2, devicePixelRatio)),
      );
      thread ??= spawnScene(({ message }) => (excuse.value = message));
      const image = await thread.call
        .draw({ slot, data, angles: angles.value, width, height })
        .catch((error) => {
          excuse.value = `The 3d view failed. ${String(error)}`;
        });
      if (!image)
        excuse.value ||=
          'The 3d view needs WebGL 2, which this browser does not offer. All else works without it.';
      if (!image || !canvas.current) return;
      paint(canvas.current, size, image);
      setLevels(image.levels.map((level) => short(level, 2)).join(', '));
    }
    // Without a GPU a drawing takes long, and the solver needs the processor more, unless the view is being turned.
    let seen = angles.peek();
    return latestOnly(work, (took) => (seen === (seen = angles.peek()) ? Math.min(3 * took, 500) : 0));
  }, []);
  useEffect(draw, [picture, size, angles.value]);

  const last = useRef([0, 0]);
  function onPointer({ type, clientX, clientY, pointerId }: PointerEvent): void {
    const [x, y] = last.current;
    last.current = [clientX, clientY];
    if (type === 'pointerdown') canvas.current?.setPointerCapture(pointerId);
    else if (canvas.current?.hasPointerCapture(pointerId)) turn((x - clientX) / 80, (clientY - y) / 80, 0);
  }
  function onWheel(event: WheelEvent): void {
    if (document.activeElement !== canvas.current) return;
    event.preventDefault();
    turn(0, 0, -0.15 * Math.sign(event.deltaY));
  }

  const modes = modesOf(picture.box);
  const { isToScale } = proportions(modes.map((mode) => picture.box.ranges[mode]));
  return (
    <figure class="view scene">
      <figcaption>
        <b>{modes.length === 3 ? '3d' : 'Relief'}</b> {levels && `at ${picture.box.field} = ${levels}`}{' '}
        {!isToScale && <small>not to scale</small>}
      </figcaption>
      <div class="frame" ref={frame}>
        {excuse.value ? (
          <p class="placeholder">{excuse.value}</p>
        ) : (
          <canvas
            ref={canvas}
            tabIndex={0}
            role="application"
            aria-label="3d view. The arrow keys turn it, plus and minus zoom, and Home puts it back."
            title="Drag to turn. After a click, the wheel zooms."
            onPointerDown={onPointer}
            onPointerMove={onPointer}
            onDblClick={() => (angles.value = HOME)}
            onWheel={onWheel}
            onKeyDown={onKeyDown}
          />
        )}
      </div>
    </figure>
  );
}
