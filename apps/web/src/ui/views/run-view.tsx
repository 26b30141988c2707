import { useSignal, type Signal } from '@preact/signals';
import type { Mode } from '@rail/tensor';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { counted, printable, short, within } from '../../format.js';
import { along, clamp, modesOf, type Domain, type FieldBox } from '../../space.js';
import type { Run } from '../../state/run.js';
import type { Session } from '../../state/session.js';
import type { Picture } from '../../viewer/picture.js';
import { lazy } from '../parts/lazy.js';
import { letterOf } from '../parts/run-letter.js';
import { ColorBar } from './color-bar.js';
import { Outputs } from './outputs.js';
import { Readouts } from './readouts.js';
import { SceneView } from './scene-view.js';
import { SliceView, type Probe, type ViewProps } from './slice-view.js';

const LineView = lazy(async () => (await import('./line-view.js')).LineView);

const CONSERVED = { mass: 'mass', momentum: 'mass and momentum', energy: 'mass, momentum and energy' };

function gridText(domains: readonly Domain[]): string {
  const n = domains[0].n
    .map((_, axis) => Math.max(...domains.map((each) => each.n[axis])))
    .filter((size) => size > 1);
  if (n.length > 3 && n.every((size) => size === n[0])) return `${n[0]} points on each of ${n.length} axes`;
  return n.length > 1 ? n.join(' × ') : counted(n[0] ?? 1, 'point');
}

/** Says how a field on more axes has come onto those that are drawn. */
function hiddenText({ integrated, fixed = {} }: NonNullable<FieldBox['hidden']>): string {
  if (integrated) return `The marginal: integrated over ${integrated.join(', ')}.`;
  return `The slice at ${Object.entries(fixed)
    .map(([name, value]) => `${name} = ${short(value)}`)
    .join(', ')}.`;
}

/** What a run is made with, in short phrases. */
function phrasesOf({ setup, domains }: Run): string[] {
  const grid = domains.value.length > 0 ? [gridText(domains.value)] : [];
  if (!setup.value) return grid;
  const { scheme, implicit, steady, method, step, tolerance, conserve } = setup.value.settings;
  const [rule, size] = Object.entries(step)[0];
  return [
    ...grid,
    ...(steady ? ['steady state'] : [printable(scheme), `${method} method`]),
    ...(implicit ? [`implicit: ${implicit}`] : []),
    rule === 'steps' ? counted(size, 'step') : `${rule} ${short(size)}`,
    ...(tolerance ? [`tolerance ${short(tolerance)}`] : []),
    ...(conserve === 'none' ? [] : [`keeps ${CONSERVED[conserve]}`]),
  ];
}

function Heading({ session, run }: { session: Session; run: Run }): JSX.Element {
  const other = session.runs.find((each) => each !== run);
  const values = Object.entries(run.setup.value?.settings.parameters ?? {});
  const otherValues = other?.setup.value?.settings.parameters;
  const changed = values.filter(([name, value]) => otherValues && otherValues[name] !== value).slice(0, 4);
  const phrases = [...phrasesOf(run), ...changed.map(([name, value]) => `${name} = ${short(value)}`)];
  const shared = other?.setup.value ? phrasesOf(other) : phrases;
  return (
    <>
      <h2>
        {other && <span class="letter">{letterOf(run.index)}</span>} {printable(run.name)}
      </h2>
      <p class="settings">
        {phrases.map((phrase, i) => (
          <>
            {i > 0 && ' · '}
            {shared.includes(phrase) ? <span>{phrase}</span> : <mark>{phrase}</mark>}
          </>
        ))}
      </p>
    </>
  );
}

/** The value at the sample under the pointer, or else where the slices cross. */
function ProbeText({ picture, probe }: { picture: Picture; probe: Signal<Probe | undefined> }): JSX.Element {
  const { box, resolution, cuts } = picture;
  const cut = probe.value && cuts[probe.value.cut];
  const indices = probe.value?.at.map((share) => Math.round(clamp(share, 0, 1) * (resolution - 1))) ?? [];
  const isProbed = cut?.modes.length === indices.length;
  const value = isProbed ? cut.values[indices[0] + resolution * (indices[1] ?? 0)] : picture.value;
  const modes = modesOf(box);
  const place = modes.map((mode) => {
    const i = isProbed ? cut.modes.indexOf(mode) : -1;
    const range = box.ranges[mode];
    return `${box.axisNames[mode]} = ${within(i < 0 ? picture.focus[mode] : along(range, indices[i] / (resolution - 1)), range)}`;
  });
  return (
    <p class="probe" data-reading="probe">
      <b>
        {box.field} = {short(value, 6)}
      </b>{' '}
      {place.length > 0 && `at ${place.join(', ')}`}
    </p>
  );
}

/** The style that arranges the views. Slices that are wide and low get two to a row. */
function layoutOf({ box, cuts }: Picture): string {
  const length = (mode: Mode): number => box.ranges[mode][1] - box.ranges[mode][0];
  const wide = cuts.filter(({ modes }) => modes.length === 2 && length(modes[0]) >= 1.5 * length(modes[1]));
  return wide.length > 1 ? 'wide' : `dimensions-${modesOf(box).length}`;
}

export function RunView({ session, run }: { session: Session; run: Run }): JSX.Element {
  const { display } = session;
  const probe = useSignal<Probe | undefined>();
  const shown = display.shown.value[run.index];
  const isEmpty = !!display.fault.value || (!run.latest && run.status.value !== 'starting');
  // The last picture stands, dimmed, while a new run is set up, so that the page does not jump.
  const last = useRef<Picture | undefined>(undefined);
  const picture = (last.current = shown?.picture ?? (isEmpty ? undefined : last.current));
  const dimensions = picture ? modesOf(picture.box).length : 3;
  const handlers: Pick<ViewProps, 'onMove' | 'onProbe'> = {
    onProbe: (next) => (probe.value = next),
    onMove(move) {
      const focus = display.focus.value;
      if (shown) display.focus.value = move(typeof focus === 'object' ? focus : shown.picture.focus);
    },
  };
  return (
    <article class="run" aria-label={`Run ${letterOf(run.index)}`} aria-busy={!shown && !isEmpty}>
      <header>
        <Heading session={session} run={run} />
        <span class="stamp">
          {display.zoom.value > 1 && <small>part of the box, at {display.zoom.value}×</small>}{' '}
          {shown && !run.isSteady && `t = ${within(shown.frame.reading.time, session.span ?? [0, 0])}`}
        </span>
      </header>
      <Outputs run={run} frame={shown?.frame} />
      <div class={`cuts ${picture ? layoutOf(picture) : ''} ${picture && !shown ? 'stale' : ''}`}>
        {picture?.cuts.map(({ modes }, index) => {
          const View = modes.length === 2 ? SliceView : LineView;
          return <View key={index} picture={picture} index={index} {...handlers} />;
        })}
        {picture && dimensions > 1 && <SceneView slot={run.index} picture={picture} />}
        {!picture && <p class="placeholder">{isEmpty ? 'There is no solution to show.' : 'Setting up…'}</p>}
      </div>
      <div class={`legend-row ${shown ? '' : 'stale'}`}>
        {picture?.box.hidden && <p class="hidden-axes">{hiddenText(picture.box.hidden)}</p>}
        {picture && dimensions > 1 && <ColorBar scale={picture.scale} name={picture.box.field} />}
        {picture && <ProbeText picture={picture} probe={probe} />}
      </div>
      <Readouts run={run} frame={shown?.frame} field={display.field.value} />
    </article>
  );
}
