import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { describeFault } from '../fault.js';
import { bytes, printable, short } from '../format.js';
import { writeLink } from '../problems/link.js';
import { isJson, stemOf } from '../problems/source.js';
import type { Run } from '../state/run.js';
import type { Session } from '../state/session.js';
import type { Workspace } from '../state/workspace.js';
import { Dialog } from './dialog.js';
import { letterOf } from './parts/run-letter.js';
import { pictureOf, save } from './save.js';

interface Props {
  readonly workspace: Workspace;
  readonly session: Session;
  readonly onClose: () => void;
}

/** Mail and chat programs may cut a link that is longer. */
const LONG_LINK = 4000;

/** What a link or a problem file leaves out. */
function Omissions({ workspace, session }: Props): JSX.Element {
  const files = [...new Set(session.runs.flatMap((run) => run.setup.value?.files ?? []))];
  if (session.problems.length === 0) return <></>;
  return (
    <>
      {workspace.isEdited.value && (
        <p class="message warning">
          This holds the text that the views show, without your later edits, which have not run.
        </p>
      )}
      {files.length > 0 && (
        <p class="message warning">
          This does not hold the data in {printable(files.join(', '))}. Pass that on as well.
        </p>
      )}
    </>
  );
}

export function LinkDialog(props: Props): JSX.Element {
  const { session, onClose } = props;
  const [link, setLink] = useState('');
  const [result, setResult] = useState('');
  useEffect(() => {
    if (session.problems.length === 0) return;
    void writeLink(session.problems).then((fragment) =>
      setLink(`${location.href.split('#')[0]}#${fragment}`),
    );
  }, [session]);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      setResult('Copied.');
    } catch {
      setResult('The browser did not allow that. Select the link, and copy it.');
    }
  }
  return (
    <Dialog title="Link" onClose={onClose}>
      {session.problems.length === 0 ? (
        <p>A link holds a problem, and cannot hold a snapshot. Pass on the .npz file itself.</p>
      ) : (
        <>
          <p>
            The link holds the whole {session.problems.length > 1 ? 'of both problems' : 'problem'}, after its
            “#”. It is stored nowhere else.
          </p>
          <Omissions {...props} />
          <div class="link-row">
            <input
              readOnly
              aria-label="Link"
              value={link}
              onFocus={(event) => event.currentTarget.select()}
            />
            <button class="primary" disabled={!link} onClick={copy}>
              Copy
            </button>
          </div>
          <p class="note" role="status">
            {result}
          </p>
          {link.length > LONG_LINK && (
            <p class="note">
              At {link.length} characters, some programs may cut it. The problem file is safer.
            </p>
          )}
          {/^(localhost|127\.0\.0\.1|\[::1\])$/.test(location.hostname) && (
            <p class="note">
              This address leads to the reader's own computer, so they need <code>rail web</code> running on
              the same port.
            </p>
          )}
        </>
      )}
    </Dialog>
  );
}

function RunDownloads({ workspace, session, run }: Props & { run: Run }): JSX.Element {
  const { problem } = run;
  const { display } = session;
  const frame = display.shown.value[run.index]?.frame;
  const letter = session.runs.length > 1 ? ` ${letterOf(run.index)}` : '';
  async function saveSnapshot(): Promise<void> {
    // The frame on the screen may have been thinned out a moment ago.
    const kept = frame && run.history.frames.includes(frame) ? frame : run.latest;
    if (!kept) return;
    const outcome = await display.viewer.call.snapshot([run.index, kept.id], kept.reading.time);
    if (outcome.fault) workspace.notice.value = { text: describeFault(outcome.fault), isError: true };
    else save(outcome.value, `${stemOf(run.name)}-t${Number(kept.reading.time.toPrecision(6))}`, 'npz');
  }
  return (
    <>
      {problem && (
        <button
          class="choice"
          onClick={() =>
            save(new Blob([problem.text]), stemOf(problem.name), isJson(problem.text) ? 'json' : 'toml')
          }
        >
          <b>Problem file{letter}</b>{' '}
          <span>
            The text that runs here, for <code>rail run</code>
          </span>
        </button>
      )}
      <button class="choice" disabled={!frame} onClick={saveSnapshot}>
        <b>Snapshot{letter}</b>{' '}
        <span>
          {frame
            ? `The solution at t = ${short(frame.reading.time, 6)} in low-rank form (${bytes(frame.bytes)}), as .npz for NumPy`
            : 'There is no solution yet'}
        </span>
      </button>
    </>
  );
}

export function DownloadDialog(props: Props): JSX.Element {
  const { session, onClose } = props;
  async function savePicture(): Promise<void> {
    const picture = await pictureOf(document.getElementById('runs') as HTMLElement);
    if (picture) save(picture, stemOf(session.runs[0].name), 'png');
  }
  return (
    <Dialog title="Download" onClose={onClose}>
      <Omissions {...props} />
      {session.runs.map((run) => (
        <RunDownloads key={run.index} {...props} run={run} />
      ))}
      <button class="choice" disabled={!session.display.shown.value.some(Boolean)} onClick={savePicture}>
        <b>Picture</b> <span>The views as they stand, with their axes and figures, as PNG</span>
      </button>
    </Dialog>
  );
}
