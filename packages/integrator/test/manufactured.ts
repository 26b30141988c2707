// u = amplitude(t)·f(x)·g(y)·h(z), with the source and the wall data that make it exact.
import { separable } from '../src/index.js';

const NAMES = ['x', 'y', 'z'];
const PROFILES = [
  [1.3, 0.4],
  [2.1, -0.3],
  [1.7, 1],
].map(([k, phase]) => ({
  value: (s) => 2 + Math.sin(k * s + phase),
  slope: (s) => k * Math.cos(k * s + phase),
  curvature: (s) => -k * k * Math.sin(k * s + phase),
}));
const DIFFUSION = [0.3, 0.2, 0.5];

export const MOVING = { amplitude: (t) => 2 + Math.sin(3 * t), rate: (t) => 3 * Math.cos(3 * t) };

const all = (lower, upper = lower) => [0, 1, 2].map(() => [lower, upper]);
const [robinBelow, robinAbove] = [{ robin: [1, -0.5] }, { robin: [1, 0.5] }];

export const WALLS = {
  dirichlet: all('dirichlet'),
  neumann: all('neumann'),
  robin: all(robinBelow, robinAbove),
  'no-flux': all('no-flux'),
  mixed: [
    ['dirichlet', 'neumann'],
    [robinBelow, 'no-flux'],
    ['no-flux', 'dirichlet'],
  ],
};

export function walledProblem(makeAxis, walls, { amplitude, rate }, velocity = [0.5, -0.3, 0.2]) {
  const [x, y, z] = PROFILES.map((profile) => profile.value);
  const field = (size, mode, line) => separable(size, { x, y, z, [NAMES[mode]]: line });
  const dataOn = (wall, mode) => {
    const weights = { dirichlet: [1, 0], neumann: [0, 1], 'no-flux': [velocity[mode], -DIFFUSION[mode]] };
    const [a, b] = wall.robin ?? weights[wall];
    return field(amplitude, mode, (s) => a * PROFILES[mode].value(s) + b * PROFILES[mode].slope(s));
  };
  const exact = field(amplitude, 0, x);
  return {
    axes: walls.map((pair, mode) => makeAxis({ from: -1, to: 1 + mode / 4, walls: pair })),
    initial: exact,
    exact,
    diffusion: DIFFUSION,
    velocity,
    source: [
      field(rate, 0, x),
      ...PROFILES.map(({ slope, curvature }, mode) =>
        field(amplitude, mode, (s) => velocity[mode] * slope(s) - DIFFUSION[mode] * curvature(s)),
      ),
    ],
    boundary: Object.fromEntries(
      walls.map(([lower, upper], mode) => [
        NAMES[mode],
        { lower: dataOn(lower, mode), upper: dataOn(upper, mode) },
      ]),
    ),
  };
}
