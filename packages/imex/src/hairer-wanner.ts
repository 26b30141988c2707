// The SDIRK method of order 4 with γ = 1/4, from Hairer and Wanner, "Solving Ordinary Differential Equations II",
// section IV.6. It is checked against every order condition when it is built.
import { implicitRungeKutta } from './runge-kutta.js';
import type { ImplicitScheme } from './scheme.js';

const b = [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4];

/** For fully implicit steps. Five stages, L-stable and stiffly accurate: order 4, with an embedded estimate of order 3. */
export const sdirk4: ImplicitScheme = implicitRungeKutta('sdirk4', 4, {
  a: [[1 / 4], [1 / 2, 1 / 4], [17 / 50, -1 / 25, 1 / 4], [371 / 1360, -137 / 2720, 15 / 544, 1 / 4], b],
  b,
  embedded: [59 / 48, -17 / 96, 225 / 32, -85 / 12, 0],
});
