import type { JSX } from 'preact';
import { within } from '../format.js';
import { along, clamp, fractionOf } from '../space.js';
import type { Status } from '../state/run.js';
import { isFullSpeed, type Session } from '../state/session.js';
import type { Workspace } from '../state/workspace.js';

const ICONS = {
  Run: 'M2 1l9 5-9 5z',
  Pause: 'M2 1h3v10H2zM7 1h3v10H7z',
  Step: 'M1 1l7 5-7 5zM9 1h2v10H9z',
  Stop: 'M1.5 1.5h9v9h-9z',
  Reset: 'M11 1L4 6l7 5zM1 1h2v10H1z',
};

/** In the order in which they outrank each other between two runs. */
const STATUS_TEXT: Record<Status, string> = {
  starting: 'Setting up',
  live: 'Running',
  measuring: 'Measuring',
  failed: 'Failed',
  stopped: 'Stopped',
  done: 'Finished',
  saved: 'Snapshot',
};

const FRAMES_BY_KEY: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

function statusOf({ runs, isPlaying, isBusy }: Session): string {
  const statuses = Object.keys(STATUS_TEXT) as Status[];
  const status = statuses.find((each) => runs.some((run) => run.status.value === each)) as Status;
  if (status === 'live' && !isPlaying.value) return isBusy.value ? 'Pausing' : 'Paused';
  return STATUS_TEXT[status];
}

/** It stays focusable while it does nothing, so that the keyboard does not lose its place. */
function Key({
  name,
  isIdle,
  action,
}: {
  name: keyof typeof ICONS;
  isIdle?: boolean;
  action: () => unknown;
}): JSX.Element {
  const isMain = name === 'Run' || name === 'Pause';
  return (
    <button
      class={isMain ? 'primary' : ''}
      title={isMain ? 'Ctrl+Enter' : undefined}
      aria-disabled={!!isIdle}
      onClick={() => isIdle || action()}
    >
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={ICONS[name]} />
      </svg>
      {name}
    </button>
  );
}

function TimeSlider({ session }: { session: Session }): JSX.Element {
  const { display, runs } = session;
  const span = session.span ?? [0, 0];
  const shown = display.shown.value.flatMap((each) => each?.frame.reading.time ?? []);
  const time = shown.length > 0 ? Math.max(...shown) : span[0];
  const wanted = display.cursor.value ?? time;
  const reached = Math.max(
    span[0],
    ...runs.map((run) => (void run.revision.value, run.latest?.reading.time ?? -Infinity)),
  );
  const share = (value: number): number => (span[1] > span[0] ? fractionOf(span, value) : 0);
  function onKeyDown(event: KeyboardEvent): void {
    const [move, times] = [FRAMES_BY_KEY[event.key], display.times()];
    if (!move || times.length === 0) return;
    event.preventDefault();
    const now = times.findLastIndex((each) => each <= (display.cursor.value ?? Infinity));
    display.seek(times[clamp(now + move, 0, times.length - 1)]);
  }
  return (
    <div class="time">
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={`t = ${within(time, span)}`}
        min={0}
        max={1}
        step="any"
        value={share(wanted)}
        style={{ '--reached': `${100 * share(reached)}%` }}
        onInput={({ currentTarget }) => {
          display.seek(along(span, currentTarget.valueAsNumber));
          currentTarget.valueAsNumber = share(display.cursor.value ?? reached);
        }}
        onKeyDown={onKeyDown}
      />
      <span class="clock">
        <i>t</i> = <b data-reading="time">{within(time, span)}</b> / {within(span[1], span)}
      </span>
    </div>
  );
}

function StatusLamp({ session }: { session: Session }): JSX.Element {
  const status = statusOf(session);
  return (
    <span class="status" role="status" data-status={status}>
      {status}
    </span>
  );
}

export function Transport({ workspace, session }: { workspace: Workspace; session: Session }): JSX.Element {
  const isLive = session.isLive.value;
  const isRunning = isLive && session.isPlaying.value;
  const isMeasuring = session.runs.some((run) => run.status.value === 'measuring');
  return (
    <section class="transport" aria-label="Run">
      <div class="keys">
        <Key
          name={isRunning ? 'Pause' : 'Run'}
          action={() => (isRunning ? session.pause() : workspace.run())}
        />
        <Key name="Step" isIdle={!isLive} action={() => session.step()} />
        <Key name="Stop" isIdle={!isLive && !isMeasuring} action={() => workspace.stop()} />
        <Key name="Reset" action={() => workspace.reset()} />
      </div>
      <StatusLamp session={session} />
      {session.isSteady ? (
        <p class="time note">A steady state has no time. A step is one iteration.</p>
      ) : (
        <TimeSlider session={session} />
      )}
      <label class="check" title="Otherwise a run lasts at least 4 seconds, so that it can be watched">
        <input
          type="checkbox"
          checked={isFullSpeed.value}
          onChange={() => (isFullSpeed.value = !isFullSpeed.value)}
        />
        Full speed
      </label>
    </section>
  );
}
