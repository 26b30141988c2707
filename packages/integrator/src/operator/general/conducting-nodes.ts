import type { Nodes, Profile } from './nodes.js';

/** An insulator conducts this part of the best conductor's, so that its resistance is finite. */
const INSULATING = 1e-14;

/**
 * The same nodes, for a diffusive flux. A coefficient that jumps between them gets harmonic means, since resistances
 * in series add up. So does each pair of nodes in `pairs`, which share one slope. A coefficient that changes its sign
 * is no conductivity, and keeps its plain means.
 *
 * @param pairs - The first node of each linear element.
 */
export function conductingNodes(nodes: Nodes, pairs: readonly number[] = []): Nodes {
  function sample(profile: Profile): Float64Array {
    const means = nodes.sample(profile);
    const largest = means.reduce((best, value) => (Math.abs(value) > Math.abs(best) ? value : best), 0);
    if (profile.breaks.length === 0 || largest === 0 || means.some((value) => value / largest < 0))
      return means;
    const resistances = nodes.sample({
      valueAt: (x) => 1 / Math.max(profile.valueAt(x) / largest, INSULATING),
      breaks: profile.breaks,
    });
    for (const first of pairs)
      resistances.fill((resistances[first] + resistances[first + 1]) / 2, first, first + 2);
    return resistances.map((resistance) => largest / resistance);
  }
  return { ...nodes, name: `${nodes.name}, conducting`, sample };
}
