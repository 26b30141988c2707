// A stand-in for the K step of convection whose speed changes sign across the other axes.
//
// The exact step divides a wave of number k by |σ + i·speed·k|. Without that, the residual's own rough directions
// enter the basis, their derivatives are rougher still, and the basis grows towards the whole axis.
import type { FlatMatrix } from '@rail/linalg';
import { allocate, joinColumns, scaleColumns } from '@rail/linalg/internal';
import type { Axis, AxisOperator } from '@rail/spectral';

const LENGTH_RATIO = 4;
const MOST_LENGTHS = 8;

export class Smoother {
  private laplacian?: AxisOperator;

  constructor(private readonly axis: Axis) {}

  /** Whether smoothing over this length changes anything on the grid. */
  matters(length: number): boolean {
    const { from, to, n } = this.axis;
    return length > (to - from) / n;
  }

  /** The columns, smoothed over lengths a fixed ratio apart. Together these damp a wave by about 1/(1 + length·k). */
  smooth(columns: FlatMatrix, length: number): FlatMatrix {
    const laplacian = (this.laplacian ??= this.axis.diffusion(1));
    const filled = (value: number): Float64Array => allocate(columns.columns).fill(value);
    const results: FlatMatrix[] = [];
    let part = 1;
    for (
      ;
      laplacian.isDissipative && this.matters(part * length) && results.length < MOST_LENGTHS;
      part /= LENGTH_RATIO
    )
      results.push(laplacian.solve((part * length) ** 2 / part, filled(1 / part), columns));
    return joinColumns([...results, scaleColumns(columns, filled(part))]);
  }
}
