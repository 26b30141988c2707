export { imex111, imex222, imex443 } from './ascher-ruuth-spiteri.js';
export { SchemeError } from './errors.js';
export { sdirk4 } from './hairer-wanner.js';
export { ark436 } from './kennedy-carpenter.js';
export { rungeKutta, type RungeKuttaOptions } from './runge-kutta.js';
export { sbdf2, sbdf3, sbdfWeights, type MultistepWeights } from './sbdf.js';
export type {
  CheckedTableau,
  ImplicitScheme,
  MultistepScheme,
  RungeKuttaScheme,
  Scheme,
  Tableau,
} from './scheme.js';
export { schemeNamed, schemes } from './schemes.js';
export { adaptStepSize, cflStepSize } from './step-size.js';
