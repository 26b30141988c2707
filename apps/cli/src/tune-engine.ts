import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 optimizes so eagerly that, on one core, a short run spends more on compiling than it gains.
 * Later versions have no such flag.
 */
export function tuneEngine(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=600000');
}
