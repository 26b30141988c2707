// ARK4(3)6L[2]SA of Kennedy and Carpenter, "Additive Runge-Kutta schemes for convection-diffusion-reaction
// equations" (2003). The fractions are those on which several public implementations agree, and they are
// checked against every order condition when the scheme is built.
import { rungeKutta } from './runge-kutta.js';
import type { RungeKuttaScheme } from './scheme.js';

const b = [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211, 1 / 4];
const embedded = [
  4586570599 / 29645900160,
  0,
  178811875 / 945068544,
  814220225 / 1159782912,
  -3700637 / 11593932,
  61727 / 225920,
];

/** Five implicit stages, L-stable: order 4, with an embedded estimate of order 3. */
export const ark436: RungeKuttaScheme = rungeKutta({
  name: 'ark436',
  order: 4,
  implicit: {
    a: [
      [],
      [1 / 4, 1 / 4],
      [8611 / 62500, -1743 / 31250, 1 / 4],
      [5012029 / 34652500, -654441 / 2922500, 174375 / 388108, 1 / 4],
      [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912, 1 / 4],
      b,
    ],
    b,
    embedded,
  },
  explicit: {
    a: [
      [],
      [1 / 2],
      [13861 / 62500, 6889 / 62500],
      [-116923316275 / 2393684061468, -2731218467317 / 15368042101831, 9408046702089 / 11113171139209],
      [
        -451086348788 / 2902428689909,
        -2682348792572 / 7519795681897,
        12662868775082 / 11960479115383,
        3355817975965 / 11060851509271,
      ],
      [
        647845179188 / 3216320057751,
        73281519250 / 8382639484533,
        552539513391 / 3454668386233,
        3354512671639 / 8306763924573,
        4040 / 17871,
      ],
    ],
    b,
    embedded,
  },
});
