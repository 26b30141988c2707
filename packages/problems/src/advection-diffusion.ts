import { separable } from '@rail/integrator';
import { define } from './define.js';

export const advectionDiffusion = define({
  name: 'advection-diffusion',
  summary: 'Two Fourier modes, carried at a constant speed',
  half: Math.PI,
  parameters: { d: 1 / 6 },
  settings: {
    n: 100,
    end: 0.5,
    scheme: 'imex222',
    step: { cfl: 0.5 },
    tolerance: 1e-6,
    conserve: 'mass',
    weight: 4,
  },
  equation({ d }) {
    const waves = [1, 2].map((k) => {
      const wave = (place: number, t: number): number => Math.sin(k * (place - t));
      return separable((t) => Math.exp(-3 * d * k * k * t), { x: wave, y: wave, z: wave });
    });
    const exact = [1, ...waves];
    return { diffusion: d, velocity: [1, 1, 1], initial: exact, exact };
  },
});
