import type { Method } from '@rail/integrator';
import { accuracyStudy, type Experiment } from '../study.js';

export function advectionDiffusion(method: Method): Experiment {
  const accuracy = accuracyStudy(method, {
    problem: 'advection-diffusion',
    about: 'Two Fourier modes move at the velocity (1, 1, 1) and decay, with d = 1/6.',
    figure: 'Paper’s Fig. 2',
    cfls: [0.2, 0.3, 0.5, 0.7, 1],
  });
  return { name: 'advection-diffusion', heading: 'Section 4.1: a constant flow', studies: [accuracy] };
}
