import { firstProblem } from '../problems/gallery.js';
import { readLink } from '../problems/link.js';
import type { Workspace } from './workspace.js';

/** Runs the problem in the page's address, now and whenever the user changes the address. */
export function followAddress(workspace: Workspace): void {
  async function follow(): Promise<void> {
    const fragment = location.hash.slice(1);
    try {
      const problems = fragment ? await readLink(fragment) : [firstProblem];
      if (location.hash.slice(1) === fragment) workspace.load(problems, 'none');
    } catch (error) {
      if (!workspace.session.value) workspace.load([firstProblem], 'none');
      const text = `${(error as Error).message} What you see is not the link's problem.`;
      workspace.notice.value = { text, isError: true };
    }
  }
  addEventListener('hashchange', () => void follow());
  void follow();
}
