import type { JSX } from 'preact';
import { gallery } from '../problems/gallery.js';
import type { Workspace } from '../state/workspace.js';
import { Dialog } from './dialog.js';

export function GalleryDialog({
  workspace,
  onClose,
}: {
  workspace: Workspace;
  onClose: () => void;
}): JSX.Element {
  return (
    <Dialog title="Gallery" isWide onClose={onClose}>
      <div class="gallery">
        {gallery.map(({ heading, entries }) => (
          <section key={heading}>
            <h3>{heading}</h3>
            {entries.map(({ title, summary, problems, zoom }) => (
              <button
                key={title}
                class="choice"
                onClick={() => {
                  workspace.load(problems, 'push', zoom);
                  onClose();
                }}
              >
                <b>{title}</b> <span>{summary}</span>
              </button>
            ))}
          </section>
        ))}
      </div>
      <p class="note">
        The paper is that of Nakao, Ceruti and Einkemmer on 3d-RAIL, a low-rank integrator for
        convection-diffusion equations in three dimensions.
      </p>
    </Dialog>
  );
}
