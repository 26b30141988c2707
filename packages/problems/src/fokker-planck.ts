import { separable, type Field } from '@rail/integrator';
import { define } from './define.js';
import { coordinate, normalBlob, type Spreading } from './gaussians.js';

const GAS_CONSTANT = 1 / 6;

/** Together they have the mass, momentum and energy of exp(−|v|²). */
const BEAMS = [
  { density: 0.8037121822811545, speed: -0.3403147128006618, temperature: 0.1033754314349305 },
  { density: 4.764615814550553, speed: 0.05740548475117823, temperature: 3.442950196134546 },
];

export const fokkerPlanck = define({
  name: 'fokker-planck',
  summary: 'Two beams that relax to a Maxwellian (Dougherty-Fokker-Planck)',
  half: 8,
  parameters: { d: 1 / 2 },
  settings: {
    n: 100,
    end: 1,
    scheme: 'imex222',
    step: { cfl: 0.5 },
    tolerance: 1e-6,
    conserve: 'energy',
    weight: 1,
  },
  equation({ d }) {
    const exact = BEAMS.map(({ density, speed, temperature }) => {
      const relaxing =
        (mean: number): Spreading =>
        (t) => ({
          mean: mean * Math.exp(-t),
          variance: d + (GAS_CONSTANT * temperature - d) * Math.exp(-2 * t),
        });
      return normalBlob(density, [relaxing(speed), relaxing(0), relaxing(0)]);
    });
    const drift = (name: string): Field => separable(-1, { [name]: coordinate });
    return { diffusion: d, velocity: [drift('x'), drift('y'), drift('z')], initial: exact, exact };
  },
});
