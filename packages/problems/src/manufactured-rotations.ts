import { separable, type Problem } from '@rail/integrator';
import { define } from './define.js';
import { aboutZ } from './rotations.js';

/** The source keeps exp(−x² − 2y² − 3z² − 3dt) in place against the rotation and the diffusion. */
function heldInPlace(d: number, rate: (t: number) => number): Omit<Problem, 'axes'> {
  const [x, y, z] = [1, 2, 3].map((a) => (s: number) => Math.exp(-a * s * s));
  // Each of these is −∂²/∂s² of its factor, less the factor's share of the decay.
  const [bentX, bentY, bentZ] = [1, 2, 3].map(
    (a) => (s: number) => d * (2 * a - 1 - 4 * a * a * s * s) * Math.exp(-a * s * s),
  );
  const decay = (t: number): number => Math.exp(-3 * d * t);
  const exact = separable(decay, { x, y, z });
  const source = [
    separable((t) => -2 * rate(t) * decay(t), { x: (s) => s * x(s), y: (s) => s * y(s), z }),
    separable(decay, { x: bentX, y, z }),
    separable(decay, { x, y: bentY, z }),
    separable(decay, { x, y, z: bentZ }),
  ];
  return { diffusion: d, velocity: aboutZ(rate), source, initial: exact, exact };
}

const common = {
  half: 2 * Math.PI,
  parameters: { d: 1 / 3 },
  settings: { n: 100, end: 0.5, scheme: 'imex222', step: { cfl: 0.5 }, tolerance: 1e-8, conserve: 'none' },
} as const;

export const rotationManufactured = define({
  ...common,
  name: 'rotation-manufactured',
  summary: 'A rotation about z, with a source that keeps the solution of rank one',
  equation: ({ d }) => heldInPlace(d, () => 1),
});

export const rampManufactured = define({
  ...common,
  name: 'ramp-manufactured',
  summary: 'The same, with a rotation that speeds up from rest',
  equation: ({ d }) => heldInPlace(d, (t) => t),
});
