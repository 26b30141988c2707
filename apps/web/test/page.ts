// Drives the built site, as `rail web` serves it. The benchmark uses this too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { writeLink } from '../src/problems/link.js';

/** `npm test` bundles the command first. */
const FOLDER = import.meta.env.MODE === 'built' ? 'generated' : 'dist';
export const BIN = fileURLToPath(new URL(`../../cli/${FOLDER}/bin.js`, import.meta.url));

export async function startServer() {
  const child = spawn(process.execPath, [BIN, 'web', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [output] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  if (!String(output).startsWith('http')) throw new Error('rail web did not start; run `npm run build`.');
  return { address: String(output).trim(), stop: () => child.kill() };
}

export const linkTo = async (text, name = 'p.toml') => `#${await writeLink([{ name, text }])}`;

export const button = (page, name) => page.getByRole('button', { name, exact: true });

export const field = (page, name) => page.getByRole('textbox', { name, exact: true });

export const reaches = (page, status) => page.locator(`[data-status="${status}"]`).waitFor();

export async function enter(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).press('Enter');
}
