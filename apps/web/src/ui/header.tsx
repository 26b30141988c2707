import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { OPENABLE, openFiles } from '../state/open-files.js';
import type { Session } from '../state/session.js';
import type { Workspace } from '../state/workspace.js';
import { GalleryDialog } from './gallery-dialog.js';
import { DownloadDialog, LinkDialog } from './share-dialog.js';

const DIALOGS = { gallery: GalleryDialog, link: LinkDialog, download: DownloadDialog };

export function Header({ workspace, session }: { workspace: Workspace; session: Session }): JSX.Element {
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const picker = useRef<HTMLInputElement>(null);
  const OpenDialog = open && DIALOGS[open];
  return (
    <header class="masthead">
      <h1>rail</h1>
      <p class="motto">Low-rank solutions of convection-diffusion equations</p>
      <nav aria-label="Problem and files">
        <button onClick={() => setOpen('gallery')}>Gallery</button>
        <button
          title="A problem file, its data files, or .npz snapshots"
          onClick={() => picker.current?.click()}
        >
          Open
        </button>
        <button aria-pressed={workspace.drafts.value.length > 1} onClick={() => workspace.toggleComparison()}>
          Compare
        </button>
        <button onClick={() => setOpen('link')}>Link</button>
        <button onClick={() => setOpen('download')}>Download</button>
      </nav>
      <input
        ref={picker}
        type="file"
        accept={OPENABLE}
        multiple
        hidden
        onChange={({ currentTarget }) => {
          void openFiles(workspace, [...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
      {OpenDialog && (
        <OpenDialog workspace={workspace} session={session} onClose={() => setOpen(undefined)} />
      )}
    </header>
  );
}
