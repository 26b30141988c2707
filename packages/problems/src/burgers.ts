import { modulated, quadraticFlux, separable, type Field } from '@rail/integrator';
import { coleHopf, LEAST_DIFFUSION } from './cole-hopf.js';
import { define } from './define.js';

/** sin(k·(x + y + z)) as four separable terms. */
function sineOfSum(k: number): Field {
  const sin = (s: number): number => Math.sin(k * s);
  const cos = (s: number): number => Math.cos(k * s);
  return [
    separable(1, { x: sin, y: cos, z: cos }),
    separable(1, { x: cos, y: sin, z: cos }),
    separable(1, { x: cos, y: cos, z: sin }),
    separable(-1, { x: sin, y: sin, z: sin }),
  ];
}

const half = quadraticFlux(1 / 2);
const common = { flux: [half, half, half], initial: sineOfSum(1) } as const;

export const burgers = define({
  name: 'burgers',
  summary: "Viscous Burgers' equation from sin(x + y + z), which steepens into a front",
  half: Math.PI,
  parameters: { d: 1 / 5 },
  settings: {
    n: 150,
    end: 1,
    scheme: 'imex222',
    step: { cfl: 0.9 },
    tolerance: 1e-5,
    conserve: 'mass',
    weight: 5,
  },
  equation: ({ d }) => ({ ...common, diffusion: d, exact: d >= LEAST_DIFFUSION ? coleHopf(d) : undefined }),
});

export const burgersManufactured = define({
  name: 'burgers-manufactured',
  summary: "Burgers' equation with a source that keeps the solution a single sine",
  half: Math.PI,
  parameters: { d: 1 / 2 },
  settings: {
    n: 100,
    end: 0.3,
    scheme: 'imex222',
    step: { cfl: 0.5 },
    tolerance: 1e-6,
    conserve: 'mass',
    weight: 5,
  },
  equation: ({ d }) => ({
    ...common,
    diffusion: d,
    source: modulated((t) => 1.5 * Math.exp(-6 * d * t), sineOfSum(2)),
    exact: modulated((t) => Math.exp(-3 * d * t), sineOfSum(1)),
  }),
});
