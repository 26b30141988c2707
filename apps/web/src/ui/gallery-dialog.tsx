import type { JSX } from 'preact';
import { gallery, template } from '../problems/gallery.js';
import type { ProblemText } from '../problems/source.js';
import type { Workspace } from '../state/workspace.js';
import { Dialog } from './dialog.js';

export function GalleryDialog({
  workspace,
  onClose,
}: {
  workspace: Workspace;
  onClose: () => void;
}): JSX.Element {
  function choose(problems: readonly ProblemText[], zoom?: number): void {
    workspace.load(problems, 'push', zoom);
    onClose();
  }
  return (
    <Dialog title="Gallery" isWide onClose={onClose}>
      <p class="invitation">
        Choose an example, or <button onClick={() => choose([template])}>Start your own</button>
      </p>
      <div class="gallery">
        {gallery.map(({ heading, entries }) => (
          <section key={heading} style={{ '--entries': entries.length }}>
            <h3>{heading}</h3>
            {entries.map(({ title, summary, picture, problems, zoom }) => (
              <button key={title} class="choice" title={summary} onClick={() => choose(problems, zoom)}>
                {picture && <img src={picture} alt="" loading="lazy" />}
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
