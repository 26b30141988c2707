import { InputError, type FlatMatrix } from '@rail/linalg';
import { asColumn, describe, project, requireFinite, scaleRows } from '@rail/linalg/internal';
import { fourierAxis, type Axis } from '@rail/spectral';
import { perMode } from '@rail/tensor/internal';
import { contract, entry, norm, Train } from '@rail/train';
import { Solution } from '../../space/solution.js';
import { mapFibres } from './map-cores.js';
import { tuckerOf } from './tucker-of.js';

/** Point values as a tensor train, with the axes that they lie on. Only `train` and `rank` are in the cores' order. */
export class TrainSolution {
  /** The number of points on each axis. */
  readonly shape: readonly number[];

  /**
   * @param order - For each core, the index of its axis. Default: the axes' own order.
   */
  constructor(
    readonly train: Train,
    readonly axes: readonly Axis[],
    readonly axisNames: readonly string[],
    readonly order: readonly number[] = axes.map((_, index) => index),
  ) {
    this.shape = axes.map(({ n }) => n);
    const fits =
      train instanceof Train &&
      axisNames.length === axes.length &&
      new Set(order).size === axes.length &&
      String(train.shape) === String(order.map((index) => this.shape[index]));
    if (!fits)
      throw new InputError(
        `The train does not fit the grid of ${this.shape.join('×')}; give one core and one name for each axis.`,
      );
  }

  /** The rank of each bond between two cores. */
  get rank(): readonly number[] {
    return this.train.ranks;
  }

  /** The value at any point of the box, by the axes' interpolation. */
  at(...coordinates: number[]): number {
    if (coordinates.length !== this.axes.length)
      throw new InputError(`Give ${this.axes.length} coordinates, for ${this.axisNames.join(', ')}.`);
    const atPoint = this.mapAxes(
      (axis, index) => (columns) => axis.interpolate(columns, [coordinates[index]]),
    );
    return entry(
      atPoint,
      this.order.map(() => 0),
    );
  }

  /** The integral over the box. */
  integral(): number {
    return entry(
      contract(
        this.train,
        this.order.map((index) => this.axes[index].weights),
      ),
      [0],
    );
  }

  /** The L² norm over the box. */
  l2Norm(): number {
    return norm(
      this.mapAxes(
        ({ weights }) =>
          (columns) =>
            scaleRows(columns, weights.map(Math.sqrt)),
      ),
    );
  }

  /**
   * The solution on up to three of its axes, which become x, y and z. The other axes are fixed at the coordinates
   * in `at`, which gives a slice, or else integrated over, which gives a marginal.
   */
  view(kept: readonly string[], at: Readonly<Record<string, number>> = {}): Solution {
    const names = [...kept, ...Object.keys(at)];
    const unknown = names.find((name) => !this.axisNames.includes(name));
    if (unknown !== undefined)
      throw new InputError(`Unknown axis ${describe(unknown)}; use ${this.axisNames.join(', ')}.`);
    if (kept.length > 3 || new Set(names).size < names.length)
      throw new InputError('Keep up to three axes, and name each axis once.');
    const reduced = this.mapAxes((axis, index) => {
      const name = this.axisNames[index];
      if (kept.includes(name)) return undefined;
      if (!Object.hasOwn(at, name)) return (columns) => project(asColumn(axis.weights), columns);
      requireFinite(at[name], `The ${name} coordinate`);
      return (columns) => axis.interpolate(columns, [at[name]]);
    });
    const indices = kept.map((name) => this.axisNames.indexOf(name));
    return new Solution(
      tuckerOf(
        reduced,
        indices.map((index) => this.order.indexOf(index)),
      ),
      perMode((mode) => this.axes[indices[mode]] ?? fourierAxis({ from: -0.5, to: 0.5, n: 1 })),
    );
  }

  private mapAxes(
    mapOf: (axis: Axis, index: number) => ((columns: FlatMatrix) => FlatMatrix) | undefined,
  ): Train {
    return mapFibres(this.train, (mode) => mapOf(this.axes[this.order[mode]], this.order[mode]));
  }
}
