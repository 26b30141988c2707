import { batch, effect, signal } from '@preact/signals';
import type { ColorScale } from '@rail/plot';
import type { Triple } from '@rail/tensor';
import type { Fault } from '../fault.js';
import type { Projection } from '../space.js';
import type { Picture } from '../viewer/picture.js';
import type { Viewer } from '../viewer/worker.js';
import type { Frame } from './history.js';
import { latestOnly } from './latest.js';
import type { Run } from './run.js';
import { spawnViewer, type Thread } from './spawn.js';

export interface Shown {
  readonly frame: Frame;
  readonly picture: Picture;
}

/** Samples on each axis: the side of a slice in device pixels. */
export const resolution = signal(256);
/** Whether two runs are drawn in one colour scale. */
export const sharesScale = signal(true);

const FRAME_MS = 40;
const PLOT_MS = 200;

/** Chooses what is seen of some runs, and has the viewer draw it. */
export class Display {
  readonly viewer: Thread<Viewer>;
  /** The time to show. Undefined follows the newest frames. */
  readonly cursor = signal<number | undefined>();
  readonly focus = signal<Triple<number> | 'peak' | undefined>();
  readonly zoom = signal(1);
  /** The name of the field to show. A run that has no such field shows its first. */
  readonly field = signal<string | undefined>();
  /** For a field on more than three axes. */
  readonly projection = signal<Projection | undefined>();
  /** Colour scales that stay while the solution changes. */
  readonly held = signal<readonly ColorScale[] | undefined>();
  /** For each run. */
  readonly shown = signal<readonly (Shown | undefined)[]>([]);
  /** As `shown`, a few times a second, and renewed when a run has more to plot. */
  readonly plotted = signal<readonly (Shown | undefined)[]>([]);
  readonly fault = signal<Fault | undefined>();
  /** Settles when there is a picture, or a reason why there is none. */
  readonly firstDrawing: Promise<void>;
  private readonly disposers: (() => void)[];
  private centre?: Triple<number>;
  private drawn = '';
  /** Where the run before this one was looked at, and in what box. */
  private legacy?: { box: string; focus?: Triple<number> | 'peak'; centre?: Triple<number> };

  constructor(private readonly runs: readonly Run[]) {
    this.viewer = spawnViewer((fault) => (this.fault.value = fault));
    this.firstDrawing = new Promise((resolve) => {
      effect(() => void ((this.shown.value.length > 0 || this.fault.value) && resolve()));
    });
    const draw = latestOnly(
      () => this.draw(),
      (took) => Math.max(0, FRAME_MS - took),
    );
    const plot = latestOnly(
      () => void (this.plotted.value = [...this.shown.value]),
      () => PLOT_MS,
    );
    const revisions = runs.map((run) => run.revision);
    const watch = (signals: readonly { value: unknown }[], action: () => void): (() => void) =>
      effect(() => {
        for (const each of signals) void each.value;
        action();
      });
    this.disposers = [
      watch(
        [
          ...revisions,
          this.cursor,
          this.focus,
          this.zoom,
          this.field,
          this.projection,
          this.held,
          resolution,
          sharesScale,
        ],
        draw,
      ),
      watch([...revisions, this.shown], plot),
    ];
  }

  /** The frame that the user has gone back to, if any. */
  heldFrame(run: Run): Frame | undefined {
    const time = this.cursor.peek();
    return time === undefined ? undefined : run.history.at(time);
  }

  /** The times that can be shown, ascending. */
  times(): number[] {
    const all = this.runs.flatMap((run) => run.history.frames.map(({ reading }) => reading.time));
    return [...new Set(all)].sort((a, b) => a - b);
  }

  /** Goes to the nearest kept time. From the newest on, the views follow the runs. */
  seek(time: number): void {
    const times = this.times();
    const nearest = times.reduce(
      (best, each) => (Math.abs(each - time) < Math.abs(best - time) ? each : best),
      times[0],
    );
    this.cursor.value = time === Infinity || nearest === times.at(-1) ? undefined : nearest;
  }

  /** Magnifies about the point that the slices pass through. */
  zoomBy(factor: number): void {
    this.centre = undefined;
    this.zoom.value *= factor;
  }

  /** Another field has other values, and may have other axes, so the view of it starts afresh. */
  showField(name: string): void {
    batch(() => {
      this.field.value = name;
      this.lookAfresh();
    });
  }

  /** A slice that only moves keeps its view, so that one can be compared with the next. */
  project(projection: Projection): void {
    const before = this.projection.value;
    batch(() => {
      this.projection.value = projection;
      if (before?.isSlice !== projection.isSlice || String(before.kept) !== String(projection.kept))
        this.lookAfresh();
    });
  }

  /** Moves the cuts, and a slice of more axes, to where the field is largest in size. */
  showPeak(): void {
    const projection = this.projection.value;
    batch(() => {
      this.focus.value = 'peak';
      if (projection) this.projection.value = { ...projection, at: undefined };
    });
  }

  /** Looks at the same place as another display, if the box turns out to be the same. */
  inherit(other: Display): void {
    this.zoom.value = other.zoom.peek();
    this.field.value = other.field.peek();
    this.projection.value = other.projection.peek();
    this.legacy = other.legacy ?? { box: other.boxText(), focus: other.focus.peek(), centre: other.centre };
  }

  dispose(): void {
    for (const dispose of this.disposers) dispose();
    this.viewer.end();
  }

  private lookAfresh(): void {
    this.focus.value = this.held.value = this.centre = undefined;
    this.zoom.value = 1;
  }

  private boxText(): string {
    return String(this.runs.flatMap((run) => run.domains.peek()).at(0)?.ranges);
  }

  private takeLegacy(): void {
    const { legacy } = this;
    this.legacy = undefined;
    if (legacy?.box === this.boxText()) [this.focus.value, this.centre] = [legacy.focus, legacy.centre];
    else if (legacy && legacy.focus) this.zoom.value = 1;
  }

  private async draw(): Promise<void> {
    const chosen = this.runs.flatMap((run) => {
      const frame = this.heldFrame(run) ?? run.latest;
      return frame ? [{ run, frame }] : [];
    });
    if (chosen.length === 0) return;
    this.takeLegacy();
    const request = {
      frames: chosen.map(({ run, frame }) => [run.index, frame.id] as const),
      field: this.field.value,
      projection: this.projection.value,
      resolution: resolution.value,
      focus: this.focus.value,
      zoom: this.zoom.value,
      centre: this.centre,
      scales: this.held.value ?? (sharesScale.value ? ('shared' as const) : ('own' as const)),
    };
    if (JSON.stringify(request) === this.drawn) return;
    this.drawn = JSON.stringify(request);
    const outcome = await this.viewer.call.draw(request);
    batch(() => {
      this.fault.value = outcome.fault;
      if (outcome.fault) return void (this.shown.value = []);
      const { pictures, focus, centre } = outcome.value;
      this.shown.value = this.runs.map((run) => {
        const i = chosen.findIndex((each) => each.run === run);
        return i < 0 ? undefined : { frame: chosen[i].frame, picture: pictures[i] };
      });
      if (this.zoom.value === request.zoom) this.centre = centre;
      const isCurrent = this.field.value === request.field && this.projection.value === request.projection;
      if (isCurrent && this.focus.value === request.focus && typeof request.focus !== 'object')
        this.focus.value = focus;
      // A slice stays where it was first laid, and does not follow the peak from step to step.
      const laid =
        request.projection?.isSlice && !request.projection.at && pictures[0].box.hidden?.projection;
      if (isCurrent && laid) this.projection.value = laid;
      this.drawn = JSON.stringify({ ...request, projection: laid || request.projection, focus, centre });
    });
  }
}
