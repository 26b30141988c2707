// The tests start the command hundreds of times, and a bundle loads several times faster than its many modules.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export default async function setup() {
  const { bundleCommand } = await import('../dist/release/bundle-command.js');
  const folder = fileURLToPath(new URL('../../apps/cli/generated', import.meta.url));
  rmSync(folder, { recursive: true, force: true });
  await bundleCommand(folder);
}
