import type { JSX } from 'preact';
import { bytes, count, counted, short } from '../../format.js';
import type { Shown } from '../../state/display.js';
import { HISTORY_BYTES } from '../../state/history.js';
import type { Run } from '../../state/run.js';
import { letterOf } from '../parts/run-letter.js';

/** The low-rank form beside a full grid, in bars of true length, and what the history takes. */
export function Memory({
  runs,
  shown,
}: {
  runs: readonly Run[];
  shown: readonly (Shown | undefined)[];
}): JSX.Element {
  return (
    <figure class="plot memory">
      <figcaption>
        <b>Memory</b> of one solution
      </figcaption>
      {runs.map(({ index, history, problem, domains }) => {
        const { frame } = shown[index] ?? {};
        if (!frame) return <></>;
        const full = domains.value.reduce((sum, { n }) => sum + n.reduce((all, size) => all * size, 8), 0);
        const format = domains.value[0].order ? 'Train' : 'Tucker';
        const ratio = full / frame.bytes;
        const bar = (label: string, size: number): JSX.Element => (
          <div class="bar">
            <span>{label}</span>
            <i style={{ width: `${(100 * size) / Math.max(full, frame.bytes)}%` }} />
            <b>{bytes(size)}</b>
          </div>
        );
        return (
          <div key={index} class="account" data-reading="memory">
            {bar(runs.length > 1 ? `${format} ${letterOf(index)}` : format, frame.bytes)}
            {bar('full grid', full)}
            <p>
              {ratio > 1
                ? `${ratio < 100 || ratio > 1e9 ? short(ratio, 2) : count(Number(ratio.toPrecision(3)))} times smaller.`
                : 'No saving at this rank.'}{' '}
              History: {counted(history.frames.length, 'frame')} in {bytes(history.bytes)}
              {problem && runs.length === 1 ? `, of at most ${bytes(HISTORY_BYTES)}.` : '.'}
            </p>
          </div>
        );
      })}
    </figure>
  );
}
