import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { printable } from '../format.js';
import { openFiles } from '../state/open-files.js';
import type { Session } from '../state/session.js';
import type { Workspace } from '../state/workspace.js';
import { Header } from './header.js';
import { Messages } from './messages.js';
import { lazy } from './parts/lazy.js';
import { Transport } from './transport.js';
import { Views } from './views/views.js';

const ProblemPanel = lazy(async () => (await import('./problem/problem-panel.js')).ProblemPanel);
const Plots = lazy(async () => (await import('./plots/plots.js')).Plots);

const FIRST_PICTURE_MS = 1500;

/** Ctrl+Enter and dropped files work anywhere, also over the editor, which would take them for itself. */
function listenEverywhere(workspace: Workspace): () => void {
  const controller = new AbortController();
  const options = { capture: true, signal: controller.signal };
  const claim = (event: Event): void => {
    event.preventDefault();
    event.stopPropagation();
  };
  const hasFiles = (event: DragEvent): boolean => !!event.dataTransfer?.types.includes('Files');
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    claim(event);
    // A control that is being typed in takes effect first.
    if (event.target instanceof HTMLInputElement && event.target.type === 'text')
      event.target.dispatchEvent(new Event('change'));
    const session = workspace.session.value;
    if (session?.isLive.value && session.isPlaying.value && !workspace.isEdited.value) session.pause();
    else void workspace.run();
  }
  function onDrop(event: DragEvent): void {
    if (!hasFiles(event)) return;
    claim(event);
    void openFiles(workspace, [...(event.dataTransfer?.files ?? [])]);
  }
  addEventListener('keydown', onKeyDown, options);
  addEventListener('dragover', (event) => hasFiles(event) && claim(event), options);
  addEventListener('drop', onDrop, options);
  return () => controller.abort();
}

/** False until the first picture is up or overdue, as the editor and the plots would compete with it. */
function useAfterFirstPicture(session: Session | undefined): boolean {
  const [isAfter, setAfter] = useState(false);
  const isSettled =
    isAfter || (!!session && (session.display.shown.value.length > 0 || !session.isLive.value));
  useEffect(() => {
    const timer = setTimeout(() => setAfter(true), isSettled ? 0 : FIRST_PICTURE_MS);
    return () => clearTimeout(timer);
  }, [isSettled]);
  return isAfter;
}

export function App({ workspace }: { workspace: Workspace }): JSX.Element {
  const session = workspace.session.value;
  const isComplete = useAfterFirstPicture(session);
  useEffect(() => listenEverywhere(workspace), []);
  useEffect(() => {
    if (session) document.title = `${printable(session.runs[0].name)} · rail`;
  }, [session]);
  if (!session) return <></>;
  const parts = { workspace, session };
  return (
    <>
      <Header {...parts} />
      <main>
        <div class="console">
          <Transport {...parts} />
          <Messages {...parts} />
        </div>
        <Views session={session} />
        <section class="problem" aria-label="Problem">
          {isComplete && <ProblemPanel {...parts} />}
        </section>
        <section class="plots" aria-label="Plots">
          {isComplete && <Plots session={session} />}
        </section>
      </main>
    </>
  );
}
