// A rounding keeps the noise that lies inside its bases. In the shortest waves of a periodic axis that noise limits
// an explicit step, however smooth the solution is. So waves that hold next to nothing are cut too.
import { euclideanNorm, Fft } from '@rail/linalg/internal';
import type { Train } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';
import type { AxisGrid } from '../../space/grid.js';
import { mapFibres } from '../space/map-cores.js';

const LEAST_POINTS = 8;

/** Gives a function that removes short waves of a train, up to a relative error. */
export function waveCutter({ axes }: AxisGrid): (u: Train, tolerance: number) => Train {
  const transforms = axes.map(({ walls, n }) => (walls || n < LEAST_POINTS ? undefined : new Fft(n)));
  const count = transforms.filter(Boolean).length;
  return (u, tolerance) => {
    if (count === 0) return u;
    const fibres = weightedFibres(u);
    return mapFibres(u, (mode) => {
      const fft = transforms[mode];
      if (!fft) return undefined;
      const { n } = axes[mode];
      const { re, im } = fft.forward(fibres[mode]);
      const squares = new Float64Array((n >> 1) + 1);
      re.data.forEach(
        (value, at) => (squares[Math.min(at % n, n - (at % n))] += value ** 2 + im.data[at] ** 2),
      );
      let left = (tolerance * Math.hypot(euclideanNorm(re.data), euclideanNorm(im.data))) ** 2 / count;
      let highest = n >> 1;
      while (highest > 0 && (left -= squares[highest]) >= 0) highest--;
      if (highest === n >> 1) return undefined;
      const symbol = new Float64Array(2 * n);
      for (let k = 0; k < n; k++) symbol[2 * k] = Number(Math.min(k, n - k) <= highest);
      return (columns) => fft.multiply(symbol, columns);
    });
  };
}
