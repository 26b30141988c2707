// A field on more than three axes is seen through a marginal or a slice on up to three of them.
import { freeAxisNames, type Domain, type Projection } from './space.js';

export const MOST_DRAWN = 3;

/** What is wanted, as far as the field has its axes. Undefined for a field that can be drawn whole. */
export function projectionOf(domain: Domain, wanted?: Projection): Projection | undefined {
  const free = freeAxisNames(domain);
  if (free.length <= MOST_DRAWN) return undefined;
  if (wanted?.kept.every((name) => free.includes(name))) {
    const isPlaced = free.every((name) => wanted.at && Object.hasOwn(wanted.at, name));
    return isPlaced ? wanted : { ...wanted, at: undefined };
  }
  // A train has coupled axes side by side, such as a position and its velocity.
  const chain = (domain.order ?? [])
    .map((axis) => domain.axisNames[axis])
    .filter((name) => free.includes(name));
  return { kept: free.filter((name) => chain.slice(0, 2).includes(name)), isSlice: wanted?.isSlice ?? false };
}

/** The axes with `name` in one place. If it stood in another, the two swap. An empty name ends the list there. */
export function withAxis(kept: readonly string[], place: number, name: string): string[] {
  if (!name) return kept.slice(0, place);
  const swapped = kept.map((each) => (each === name ? kept[place] : each));
  swapped[place] = name;
  return swapped.filter(Boolean);
}
