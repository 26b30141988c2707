import { FlatMatrix, multiply } from '@rail/linalg';
import { Fft, requireFinite, requireKnownKeys, withSteps } from '@rail/linalg/internal';
import type { Axis, AxisOperator, AxisOptions } from './axis.js';
import { withBasis } from './basis.js';
import { checkedBreaks } from './breaks.js';
import { checkedColumns, checkedDiffusion, MOST_POINTS, requireExtent } from './checks.js';
import { periodicBasis } from './periodic-basis.js';
import { faceValues } from './periodic-coefficient.js';
import { periodicDiffusion } from './periodic-diffusion.js';
import { symbolOf } from './symbol.js';

/** Modes above this fraction of the highest count as barely resolved. */
const ROUGH_FROM = 0.9;

/** The barycentric weights of trigonometric interpolation, at a place counted in cells from the first point. */
function cardinalValues(n: number, place: number): Float64Array {
  const nearest = Math.round(place);
  const offset = place - nearest;
  const centre = ((nearest % n) + n) % n;
  const row = new Float64Array(n);
  if (Math.abs(offset) < 1e-15) return row.fill(1, centre, centre + 1);
  const kernel = n % 2 ? Math.sin : Math.tan;
  const scale = Math.sin(Math.PI * offset) / n;
  return row.map(
    (_, j) => ((centre - j) % 2 ? -scale : scale) / kernel((Math.PI * (centre - j + offset)) / n),
  );
}

/**
 * A periodic axis with n cell centres, for any n from 1 to 2²⁰; all its operators cost O(n log n).
 * The first derivative drops the Nyquist mode, and the second keeps it.
 */
export function fourierAxis(options: AxisOptions): Axis {
  requireKnownKeys(options, ['from', 'to', 'n', 'breaks'], 'the options of fourierAxis');
  requireExtent(options, 1, MOST_POINTS);
  const { from, to, n } = options;
  const breaks = checkedBreaks(options.breaks, options, true);
  const cell = (to - from) / n;
  const wavenumber = (2 * Math.PI) / (to - from);
  const points = Float64Array.from({ length: n }, (_, j) => from + (j + 0.5) * cell);
  const fft = new Fft(n);
  const firstDerivative = symbolOf(n, (mode) => [0, 2 * mode === n ? 0 : mode * wavenumber]);
  let roughModes: Float64Array | undefined;

  const constantDiffusion = (d: number): AxisOperator => {
    const symbol = symbolOf(n, (mode) => [-d * (mode * wavenumber) ** 2, 0]);
    const steps = [{ values: symbol, plan: fft }];
    return {
      isSymmetric: true,
      isDissipative: true,
      apply: withSteps((columns) => fft.multiply(symbol, columns), steps),
      solve: withSteps((gamma, shifts, columns) => fft.solve(symbol, -gamma, shifts, columns), steps),
    };
  };

  const axis: Axis = {
    from,
    to,
    n,
    points,
    breaks,
    weights: new Float64Array(n).fill(cell),
    spacing: n === 1 ? Infinity : cell,
    interpolate(values, at) {
      const columns = checkedColumns(values, n);
      const result = new FlatMatrix(at.length, columns.columns);
      for (let i = 0; i < at.length; i++) {
        requireFinite(at[i], 'A coordinate');
        const row = new FlatMatrix(1, n, cardinalValues(n, (at[i] - from) / cell - 0.5));
        result.setRow(i, multiply(row, columns).data);
      }
      return result;
    },
    derivative: (values) => fft.multiply(firstDerivative, checkedColumns(values, n)),
    divergence: withSteps(
      (flux) => fft.multiply(firstDerivative, flux),
      [{ values: firstDerivative, plan: fft }],
    ),
    diffusion(coefficient: number | ((x: number) => number), ownBreaks: readonly number[] = []) {
      const allBreaks = checkedBreaks([...breaks, ...ownBreaks], options, true);
      const faces = faceValues(axis, checkedDiffusion(coefficient), allBreaks);
      const { onFaces } = faces;
      const isConstant = onFaces.every((value) => value === onFaces[0]);
      return isConstant || n === 1 ? constantDiffusion(onFaces[0]) : periodicDiffusion(fft, faces, cell);
    },
    roughPart(columns) {
      // Symmetric data has no Nyquist mode, so the one below it always counts.
      const highestSmooth = Math.max(0, Math.min(ROUGH_FROM * Math.floor(n / 2), n / 2 - 1.25));
      roughModes ??= symbolOf(n, (mode) => [Math.abs(mode) > highestSmooth ? 1 : 0, 0]);
      return fft.multiply(roughModes, columns);
    },
  };
  return withBasis(axis, periodicBasis(axis, fft));
}
