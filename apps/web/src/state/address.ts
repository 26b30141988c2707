import { firstEntry } from '../problems/gallery.js';
import { readLink } from '../problems/link.js';
import type { Workspace } from './workspace.js';

/** Runs the problem in the page's address, now and whenever the user changes the address. */
export function followAddress(workspace: Workspace): void {
  const loadFirst = (): void => workspace.load(firstEntry.problems, 'none', firstEntry.zoom);
  async function follow(): Promise<void> {
    const fragment = location.hash.slice(1);
    if (!fragment) return loadFirst();
    try {
      const problems = await readLink(fragment);
      if (location.hash.slice(1) === fragment) workspace.load(problems, 'none');
    } catch (error) {
      if (!workspace.session.value) loadFirst();
      const text = `${(error as Error).message} What you see is not the link's problem.`;
      workspace.notice.value = { text, isError: true };
    }
  }
  addEventListener('hashchange', () => void follow());
  void follow();
}
