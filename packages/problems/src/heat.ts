import { define } from './define.js';
import { diffusingBlob } from './gaussians.js';

export const heat = define({
  name: 'heat',
  summary: 'Two blobs under diffusion alone, so that steps can be stiff',
  half: 8,
  parameters: { d: 1 / 2 },
  settings: { n: 100, end: 1, scheme: 'imex443', step: { steps: 50 }, tolerance: 1e-6, conserve: 'none' },
  equation({ d }) {
    const exact = [diffusingBlob([4, 4, 4], [0.5, 0, -0.5], d), diffusingBlob([1, 1, 1], [-1, 0.5, 0], d)];
    return { diffusion: d, initial: exact, exact };
  },
});
