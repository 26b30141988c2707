import type { FlatMatrix } from '@rail/linalg';
import { asColumn, scaleRows, type Fft } from '@rail/linalg/internal';
import type { Axis, Profile } from './axis.js';
import { deltaFilter, type Basis } from './basis.js';
import {
  centreValues,
  conservingCentreValues,
  facesOf,
  faceValues,
  type Ring,
} from './periodic-coefficient.js';
import { periodicDiffusion } from './periodic-diffusion.js';
import { Quadrature } from './quadrature.js';
import { symbolOf } from './symbol.js';

/** A wave turns by at most π/2 in half a cell, so this many terms of its Taylor series leave 1e-10 of the shortest one. */
const TAYLOR_TERMS = 16;

/** For each power k, the cells' means of f·sᵏ, where s runs from −1 to 1 across a cell. */
function cellMoments(ring: Ring, f: Profile, breaks: readonly number[]): Float64Array[] {
  const { n, points } = ring;
  const faces = facesOf(ring);
  const cell = (ring.to - ring.from) / n;
  const quadrature = new Quadrature(f, breaks, ring).primed();
  const moments = Array.from({ length: TAYLOR_TERMS }, () => new Float64Array(n));
  const sums = new Float64Array(TAYLOR_TERMS);
  for (let j = 0; j < n; j++) {
    quadrature.over(faces[j], faces[j + 1], (x, weight, value) => {
      const offset = (2 * (x - points[j])) / cell;
      for (let k = 0, term = weight * value; k < TAYLOR_TERMS; k++, term *= offset) sums[k] += term;
    });
    for (let k = 0; k < TAYLOR_TERMS; k++) moments[k][j] = sums[k] / (faces[j + 1] - faces[j]);
    sums.fill(0);
  }
  return moments;
}

/** The truncated Fourier series of f. Each wave is expanded about the cells' centres, and the terms are summed by Horner's rule. */
function projectOnRing(ring: Ring, fft: Fft, f: Profile, breaks: readonly number[]): Float64Array {
  const { n } = ring;
  const moments = cellMoments(ring, f, breaks);
  const [real, imaginary] = [new Float64Array(n), new Float64Array(n)];
  for (let k = TAYLOR_TERMS - 1; k >= 0; k--) {
    const { re, im } = fft.forward(asColumn(moments[k]));
    for (let i = 0; i < n; i++) {
      const angle = (Math.PI * (2 * i <= n ? i : i - n)) / n / (k + 1);
      const turned = -angle * real[i];
      real[i] = re.data[i] + angle * imaginary[i];
      imaginary[i] = im.data[i] + turned;
    }
  }
  // The forward transform with the real and imaginary parts exchanged is the inverse one.
  return fft.forward(asColumn(imaginary), asColumn(real)).im.data.map((value) => value / n);
}

function deltaOnRing(
  { from, to, n, points }: Ring,
  fft: Fft,
  at: number,
  filter = deltaFilter,
): Float64Array {
  const turns = ((at - points[0]) / (to - from)) % 1;
  const shift = symbolOf(n, (mode) => {
    const size = filter((2 * mode) / n);
    const angle = -2 * Math.PI * mode * turns;
    return [size * Math.cos(angle), 2 * mode === n ? 0 : size * Math.sin(angle)];
  });
  return fft.multiply(shift, asColumn(new Float64Array(n).fill(n / (to - from), 0, 1))).data.slice();
}

/** The trigonometric polynomials of a periodic axis. */
export function periodicBasis(axis: Axis, fft: Fft): Basis {
  const differentiate = (columns: FlatMatrix): FlatMatrix => axis.divergence(columns);
  return {
    project: (f, breaks) => projectOnRing(axis, fft, f, breaks),
    projectCoefficient: (c, breaks) => conservingCentreValues(axis, c, breaks),
    delta: (at) => deltaOnRing(axis, fft, at),
    pointMass: (at) => deltaOnRing(axis, fft, at, () => 1),
    product: (c, breaks) => centreValues(axis, c, breaks),
    gradient(c, breaks) {
      const values = centreValues(axis, c, breaks);
      return { apply: (columns) => scaleRows(differentiate(columns), values) };
    },
    divergence(c, breaks) {
      const values = centreValues(axis, c, breaks);
      return { apply: (columns) => differentiate(scaleRows(columns, values)) };
    },
    diffusion(c, breaks) {
      const { apply } = periodicDiffusion(fft, faceValues(axis, c, breaks), (axis.to - axis.from) / axis.n);
      return { apply };
    },
  };
}
