import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { printable } from '../../format.js';
import type { Session } from '../../state/session.js';
import type { Workspace } from '../../state/workspace.js';
import { letterOf } from '../parts/run-letter.js';
import { Controls } from './controls.js';
import { Editor, type EditorHandle } from './editor.js';

/** How the text stands to what the views show. */
function standingOf(workspace: Workspace, session: Session): string {
  if (session.problems.length === 0) return 'The views do not show this text.';
  if (!workspace.isEdited.value) return 'The views show this text.';
  const faulty = workspace.drafts.value.findIndex((_, index) => workspace.faultOf(index));
  if (faulty < 0) return 'Edited. Ctrl+Enter runs it.';
  return faulty === workspace.active.value
    ? 'The views show the text as it last ran.'
    : `${letterOf(faulty)} has an error, so neither is run again.`;
}

export function ProblemPanel({
  workspace,
  session,
}: {
  workspace: Workspace;
  session: Session;
}): JSX.Element {
  const [drafts, active] = [workspace.drafts.value, workspace.active.value];
  const editor = useRef<EditorHandle>(null);
  const fault = workspace.faultOf(active);
  const { runsAsTyped } = workspace;
  return (
    <>
      {session.problems.length === 0 && (
        <p class="message warning">
          A snapshot holds no equation. This is the problem from before; Run goes back to it.
        </p>
      )}
      {drafts.length > 1 && (
        <div class="tabs" role="group" aria-label="The problem to edit">
          {drafts.map(({ name }, index) => (
            <button
              key={index}
              aria-pressed={index === active}
              onClick={() => (workspace.active.value = index)}
            >
              <span class="letter">{letterOf(index)}</span> <span>{printable(name)}</span>
            </button>
          ))}
        </div>
      )}
      <Controls
        key={`controls ${active}`}
        text={drafts[active].text}
        onChange={(text) => workspace.set(active, text)}
      />
      {drafts.map(({ text }, index) => (
        <Editor
          key={index}
          text={text}
          fault={workspace.faultOf(index)}
          isHidden={index !== active}
          handle={index === active ? editor : undefined}
          onType={(typed) => workspace.type(index, typed)}
        />
      ))}
      <div class="fault" role="alert">
        {fault && (
          <p class="message error">
            {fault.line && <button onClick={() => editor.current?.goToFault()}>Line {fault.line}</button>}{' '}
            <span>{fault.message}</span>
          </p>
        )}
      </div>
      <footer>
        <span class={workspace.isEdited.value ? 'edited' : ''}>{standingOf(workspace, session)}</span>
        <label class="check">
          <input
            type="checkbox"
            checked={runsAsTyped.value}
            onChange={() => (runsAsTyped.value = !runsAsTyped.value)}
          />
          Run as I type
        </label>
      </footer>
    </>
  );
}
