import { separable, type Amplitude, type Field, type PointFunction, type Problem } from '@rail/integrator';
import type { Triple } from '@rail/tensor';
import { define } from './define.js';
import { coordinate, diffusingBlob } from './gaussians.js';

/** A rigid rotation about the z axis. */
export function aboutZ(rate: Amplitude): Triple<Field> {
  return [separable(rate, { y: (y) => -y }), separable(rate, { x: coordinate }), 0];
}

/** A Gaussian that diffuses while it turns about z by `angle`. Isotropic diffusion commutes with the turn. */
function turningEllipsoid(d: number, rate: Amplitude, angle: (t: number) => number): Omit<Problem, 'axes'> {
  const exact: PointFunction = (x, y, z, t) => {
    const [cos, sin] = [Math.cos(angle(t)), Math.sin(angle(t))];
    const [wide, narrow] = [1 + 4 * d * t, 1 + 36 * d * t];
    const [along, across] = [cos * x + sin * y, cos * y - sin * x];
    return (
      Math.exp(-(along * along + z * z) / wide - (9 * across * across) / narrow) / (wide * Math.sqrt(narrow))
    );
  };
  return { diffusion: d, velocity: aboutZ(rate), initial: diffusingBlob([1, 9, 1], [0, 0, 0], d), exact };
}

const common = { half: 2 * Math.PI, parameters: { d: 1 / 12 } };
const settings = { n: 100, scheme: 'imex222', tolerance: 1e-6, conserve: 'mass' } as const;

export const rotation = define({
  ...common,
  name: 'rotation',
  summary: 'A flat Gaussian that turns about z and diffuses',
  settings: { ...settings, end: Math.PI / 2, step: { cfl: 0.45 }, weight: 1 },
  equation: ({ d }) => turningEllipsoid(d, 2, (t) => 2 * t),
});

export const ramp = define({
  ...common,
  name: 'ramp',
  summary: 'The same Gaussian in a rotation that speeds up from rest',
  settings: { ...settings, end: Math.sqrt(Math.PI), step: { cfl: 0.9 }, weight: 2 },
  equation: ({ d }) =>
    turningEllipsoid(
      d,
      (t) => 2 * t,
      (t) => t * t,
    ),
});

export const rotationDiagonal = define({
  ...common,
  name: 'rotation-diagonal',
  summary: 'A round Gaussian that orbits the diagonal of the box',
  settings: { ...settings, end: 0.5, step: { cfl: 0.5 }, weight: 1 },
  equation({ d }) {
    const [x, y, z] = ['x', 'y', 'z'].map(
      (name) => (sign: number) => separable(sign, { [name]: coordinate }),
    );
    const start = Math.PI / 2;
    const exact: PointFunction = (x, y, z, t) => {
      // The centre starts at right angles to the axis (1, 1, 1), and turns about it at the rate √3.
      const [a, b] = [
        start * Math.cos(Math.sqrt(3) * t),
        (start * Math.sin(Math.sqrt(3) * t)) / Math.sqrt(3),
      ];
      const spread = 1 + 8 * d * t;
      return (
        Math.exp((-2 * ((x - a - b) ** 2 + (y + a - b) ** 2 + (z + 2 * b) ** 2)) / spread) /
        (spread * Math.sqrt(spread))
      );
    };
    return {
      diffusion: d,
      velocity: [
        [y(-1), z(1)],
        [x(1), z(-1)],
        [x(-1), y(1)],
      ],
      initial: diffusingBlob([2, 2, 2], [start, -start, 0], d),
      exact,
    };
  },
});
