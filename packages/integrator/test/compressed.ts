// The grids of tests are so small that rail would take them whole. These keep every step compressed.
import * as rail from '../src/index.js';

export const solve = (problem, options) => rail.solve(problem, { fullGrid: false, ...options });
export const integrate = (problem, options) => rail.integrate(problem, { fullGrid: false, ...options });
