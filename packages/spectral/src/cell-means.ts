// Means of a coefficient over cells, which stand in for samples where the grid cannot see it.
import type { Profile } from './axis.js';
import type { Extent } from './breaks.js';
import { Quadrature } from './quadrature.js';

const unweighted: Profile = () => 1;

/** A weighted mean, and the range of the values that went into it. */
interface Summary {
  readonly mean: number;
  readonly least: number;
  readonly greatest: number;
}

function summarize(quadrature: Quadrature, from: number, to: number, density: Profile): Summary {
  let [integral, volume, least, greatest] = [0, 0, Infinity, -Infinity];
  quadrature.over(from, to, (x, weight, value) => {
    const part = weight * density(x);
    integral += part * value;
    volume += part;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  });
  // The bounds keep a constant exact.
  return { mean: Math.min(Math.max(integral / volume, least), greatest), least, greatest };
}

/** The means of one coefficient over cells, each given by the ascending list of their faces. */
export class CellMeans {
  private readonly direct: Quadrature;
  private readonly inverse: Quadrature;

  constructor(coefficient: Profile, breaks: readonly number[], extent: Extent) {
    const resistivity: Profile = (x) => {
      const value = coefficient(x);
      return Math.abs(value) < 1e-290 ? 0 : 1 / value;
    };
    this.direct = new Quadrature(coefficient, breaks, extent);
    this.inverse = new Quadrature(resistivity, breaks, extent);
  }

  arithmetic(faces: Float64Array, density = unweighted): Float64Array {
    return faces.subarray(1).map((to, j) => summarize(this.direct, faces[j], to, density).mean);
  }

  /** These keep each cell's resistance. A zero blocks its cell, and a change of sign gets the arithmetic mean. */
  harmonic(faces: Float64Array, density = unweighted): Float64Array {
    return faces.subarray(1).map((to, j) => {
      const { mean, least, greatest } = summarize(this.direct, faces[j], to, density);
      if (least === greatest || (least < 0 && greatest > 0)) return mean;
      if (Math.min(Math.abs(least), Math.abs(greatest)) < 1e-290) return 0;
      return 1 / summarize(this.inverse, faces[j], to, density).mean;
    });
  }

  /**
   * The samples, moved towards one end of the coefficient's range until they have its integral.
   * Where that takes more than the error of cell means, the samples have missed something, and the means are returned.
   */
  conserving(
    samples: Float64Array,
    weights: Float64Array,
    faces: Float64Array,
    density = unweighted,
  ): Float64Array {
    let [defect, least, greatest] = [0, Infinity, -Infinity];
    const means = samples.map((sample, j) => {
      const cell = summarize(this.direct, faces[j], faces[j + 1], density);
      defect += weights[j] * (cell.mean - sample);
      least = Math.min(least, cell.least, sample);
      greatest = Math.max(greatest, cell.greatest, sample);
      return cell.mean;
    });
    if (defect === 0) return samples;
    const bound = defect > 0 ? greatest : least;
    const part = defect / samples.reduce((room, sample, j) => room + weights[j] * (bound - sample), 0);
    if (!(Math.abs(part) <= 1 / samples.length ** 2)) return means;
    return samples.map((sample) => sample + part * (bound - sample));
  }
}
