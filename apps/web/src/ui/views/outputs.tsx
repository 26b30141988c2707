import type { JSX } from 'preact';
import { short, withError } from '../../format.js';
import type { Frame } from '../../state/history.js';
import type { Run } from '../../state/run.js';

/** The outputs that are numbers, for the frame that is shown. The last frame of a checked run has their errors. */
export function Outputs({ run, frame }: { run: Run; frame?: Frame }): JSX.Element {
  // The check's verdict joins a frame that is already shown.
  void run.revision.value;
  const errors = frame?.verdict?.outputErrors;
  return (
    <dl class="outputs" aria-label="Outputs">
      {Object.entries(frame?.reading.outputs ?? {}).map(([name, value]) => {
        const error = errors?.[name];
        return (
          <div key={name}>
            <dt>{name}</dt>
            <dd data-reading={`output.${name}`}>
              {value === null
                ? 'none'
                : typeof error === 'number'
                  ? withError(value, error)
                  : short(value, 6)}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}
