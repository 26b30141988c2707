import type { JSX } from 'preact';
import { describeFault } from '../fault.js';
import type { Session } from '../state/session.js';
import type { Workspace } from '../state/workspace.js';
import { letterOf } from './parts/run-letter.js';

/** Notices, failures and the solver's warnings. They stay in sight while the page scrolls. */
export function Messages({ workspace, session }: { workspace: Workspace; session: Session }): JSX.Element {
  const notice = workspace.notice.value;
  const drawingFault = session.display.fault.value;
  return (
    <div class="messages" role="alert">
      {notice && (
        <p class={`message ${notice.isError ? 'error' : ''}`}>
          <span>{notice.text}</span>
          <button onClick={() => (workspace.notice.value = undefined)}>Dismiss</button>
        </p>
      )}
      {drawingFault && (
        <p class="message error">
          <b>Cannot draw</b> <span>{drawingFault.message}</span>
        </p>
      )}
      {session.runs.map(({ index, fault, warnings }) => {
        const place = session.runs.length > 1 ? ` in ${letterOf(index)}` : '';
        return (
          <>
            {fault.value && (
              <p class="message error">
                <b>Error{place}</b> <span>{describeFault(fault.value)}</span>
              </p>
            )}
            {warnings.value.map((warning) => (
              <p key={warning} class="message warning">
                <b>Warning{place}</b> <span>{warning}</span>
              </p>
            ))}
          </>
        );
      })}
    </div>
  );
}
