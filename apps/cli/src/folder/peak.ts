import type { Mode, Triple, Tucker } from '@rail/tensor';

const COARSE_POINTS = 48;
const ROUNDS = 3;

function largestAt(values: Float64Array): number {
  return values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
}

/** The indices of a point where |u| is largest: found on a coarse grid, then improved along lines. */
export function peakOf(tensor: Tucker): Triple<number> {
  const [x, y, z] = tensor.shape.map((n) => {
    const count = Math.min(n, COARSE_POINTS);
    return Array.from({ length: count }, (_, i) => Math.floor((i * n) / count));
  });
  const at = largestAt(tensor.subgrid([x, y, z]).data);
  const line = Math.floor(at / x.length);
  const peak: [number, number, number] = [
    x[at % x.length],
    y[line % y.length],
    z[Math.floor(line / y.length)],
  ];
  for (let turn = 0; turn < 3 * ROUNDS; turn++) {
    const mode = (turn % 3) as Mode;
    const [first, second] = peak.filter((_, other) => other !== mode);
    peak[mode] = largestAt(tensor.line(mode, first, second));
  }
  return peak;
}
