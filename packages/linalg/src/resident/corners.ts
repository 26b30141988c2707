// Cores in bases that grow. A core that was made earlier is smaller, and fills the leading corner of a later one.
import { openWorkspace } from '../workspace.js';
import type { Core, Three } from './heap.js';

/** Σ weight·core, in a core of this shape. */
export function sumInCorner(
  shape: Three<number>,
  summands: readonly (readonly [weight: number, core: Core])[],
): Core {
  const space = openWorkspace();
  const { kernels } = space;
  const length = shape[0] * shape[1] * shape[2];
  const sum = space.reserve(length);
  const term = space.reserve(length);
  kernels.clear(sum, length);
  for (let k = 0; k < summands.length; k++) {
    const { shape: own, data } = summands[k][1];
    space.numbers.set(data, term >> 3);
    kernels.addToCorner(sum, shape[0], shape[1], summands[k][0], term, own[0], own[1], own[2]);
  }
  return { shape, data: space.read(sum, length) };
}

/** The inner product of a/unit with b. Dividing first keeps tiny or huge cores in range. */
export function cornerDot({ shape: a, data }: Core, unit: number, { shape: b, data: other }: Core): number {
  const space = openWorkspace();
  const scaled = space.push(data);
  space.kernels.scale(1 / unit, scaled, data.length);
  return space.kernels.cornerDot(scaled, a[0], a[1], a[2], space.push(other), b[0], b[1], b[2]);
}
