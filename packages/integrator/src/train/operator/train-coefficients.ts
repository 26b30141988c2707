// A coefficient at the nodes of a term: a sum of products of lines, each perhaps times a train.
import { fourierAxis } from '@rail/spectral';
import { perMode } from '@rail/tensor/internal';
import { outer, truncateSum, type Summand, type Train } from '@rail/train';
import { scaleRows } from '@rail/linalg/internal';
import { ofData } from '../../errors.js';
import { lineAt, tensorOnNodes } from '../../operator/general/coefficients.js';
import { largestOf, withLayersJoined, type Line, type LineProduct } from '../../operator/general/lines.js';
import { gridNodes, type Nodes } from '../../operator/general/nodes.js';
import { factorName } from '../../operator/kronecker.js';
import { amplitudeOf } from '../../problem/field-leaves.js';
import { ignoresTime } from '../../problem/steadiness.js';
import { trainLeaves, type LeafShape, type TrainLeaf } from '../problem/train-leaves.js';
import type { TrainField } from '../problem/train-problem.js';
import { mapFibres } from '../space/map-cores.js';
import { largestEntry } from '../space/peak.js';
import { shapeOfTucker, spread, type DataAccuracy, type Shape } from '../space/shape.js';
import { inTime, joinedShapes, sampledShape, type InTime } from '../space/train-data.js';

/** On the same nodes, shapes of one name are equal. */
export interface NamedShape extends Shape {
  readonly name: string;
  readonly isSteady: boolean;
}

export interface ShapedProduct extends LineProduct {
  readonly shape?: NamedShape;
}

export type TrainCoefficient = InTime<readonly ShapedProduct[]>;

/** Stands for an axis that a shape of two or fewer lacks. */
const NO_AXIS = gridNodes(fourierAxis({ from: -0.5, to: 0.5, n: 1 }));

/** About a bound on the size of a coefficient. */
export function sizeOf(products: readonly ShapedProduct[]): number {
  const ofProduct = ({ weight, lines, shape }: ShapedProduct): number =>
    lines.reduce(
      (size, line) => size * (line ? largestOf(line.values()) : 1),
      Math.abs(weight) * (shape ? largestEntry(shape.train) : 1),
    );
  return products.reduce((sum, product) => sum + ofProduct(product), 0);
}

/** A coefficient's point values as one train. It has a single point along each mode for which `sizes` says 1. */
export function coefficientTrain(products: readonly ShapedProduct[], sizes: readonly number[]): Train {
  const summands = products.map(({ weight, lines, shape }): Summand => {
    const vectors = sizes.map((size, mode) => lines[mode]?.values() ?? new Float64Array(size).fill(1));
    if (!shape) return [weight, outer(vectors)];
    const whole = spread(shape, [...sizes.keys()], sizes);
    return [weight, mapFibres(whole, (mode) => (columns) => scaleRows(columns, vectors[mode]))];
  });
  return summands.length > 0 ? truncateSum(summands) : outer(sizes.map((size) => new Float64Array(size)));
}

/** The number of nodes along each mode on which a coefficient varies, and 1 along the others. */
export function varyingSizes(products: readonly ShapedProduct[], nodes: readonly Nodes[]): number[] {
  return nodes.map(({ points }, mode) =>
    products.some(({ lines, shape }) => lines[mode] || shape?.modes.includes(mode)) ? points.length : 1,
  );
}

/** A shape with a single entry goes into the weight. */
export function withShape(product: LineProduct, shape: NamedShape): ShapedProduct {
  return shape.modes.length > 0
    ? { ...product, shape }
    : { ...product, weight: product.weight * shape.train.cores[0].data[0] };
}

/** Samples the coefficients of one field's terms. A function that several terms use gets one name. */
export class TrainCoefficients {
  private readonly numbers = new Map<object, number>();
  private readonly shapes = new Map<string, InTime<Shape>>();

  constructor(
    private readonly axisNames: readonly string[],
    private readonly accuracy: DataAccuracy,
  ) {}

  sample(field: TrainField, name: string, nodes: readonly Nodes[]): TrainCoefficient {
    const leaves = trainLeaves(field, this.axisNames, name);
    const sampled = leaves.map((leaf) => this.sampleLeaf(leaf, name, nodes));
    const isSteady =
      sampled.every((each) => each.isSteady) &&
      leaves.every(({ amplitudes }) => amplitudes.every(Number.isFinite));
    const productsAt = (time: number): ShapedProduct[] => {
      const products = leaves.map((leaf, i) => {
        const product = sampled[i].at(time);
        return { ...product, weight: product.weight * amplitudeOf(leaf, name, time) };
      });
      const separable = products.filter(({ shape }) => !shape);
      return [...withLayersJoined(separable, isSteady, nodes), ...products.filter(({ shape }) => shape)];
    };
    return inTime(isSteady, ofData(productsAt));
  }

  private labelOf(data: object): string {
    if (!this.numbers.has(data)) this.numbers.set(data, this.numbers.size);
    return `coefficient ${this.numbers.get(data)}`;
  }

  private sampleLeaf(leaf: TrainLeaf, name: string, nodes: readonly Nodes[]): InTime<ShapedProduct> {
    const samplers = leaf.lines.map(
      (f, mode) =>
        f &&
        inTime(ignoresTime(f, 1), (time) =>
          lineAt(f, this.labelOf(f), name, nodes[mode], this.axisNames[mode], time),
        ),
    );
    const labels = leaf.shapes.map(
      (shape) =>
        `${this.labelOf('wide' in shape ? shape.wide.at : shape.small)} on ${shape.modes.map((mode) => `${mode}: ${nodes[mode].name}`).join(', ')}`,
    );
    const shapes = leaf.shapes.map((shape, k) => {
      const sampled = this.shapes.get(labels[k]) ?? this.sampleShape(shape, name, nodes);
      this.shapes.set(labels[k], sampled);
      return sampled;
    });
    const shape = joinedShapes(
      shapes,
      nodes.map(({ points }) => points.length),
      this.accuracy,
    );
    return inTime(
      [shape, ...samplers].every((each) => each?.isSteady ?? true),
      (time) => {
        let weight = 1;
        const lines = samplers.map((sampler, mode): Line | undefined => {
          const line = sampler?.at(time);
          if (!line || nodes[mode].points.length > 1) return line;
          weight *= line.values()[0];
          return undefined;
        });
        if (!shape) return { weight, lines };
        const { isSteady } = shape;
        return withShape(
          { weight, lines },
          { ...shape.at(time), isSteady, name: factorName(labels.join(' times '), isSteady, time) },
        );
      },
    );
  }

  private sampleShape(shape: LeafShape, name: string, nodes: readonly Nodes[]): InTime<Shape> {
    const { accuracy, axisNames } = this;
    if ('wide' in shape)
      return sampledShape(shape, name, {
        ...accuracy,
        axisNames,
        points: nodes.map(({ points }) => points),
        axes: [],
      });
    const tensor = tensorOnNodes(
      shape.small,
      name,
      perMode((k) => nodes[shape.modes[k]] ?? NO_AXIS),
      accuracy,
    );
    return inTime(tensor.isSteady, (time) => shapeOfTucker(tensor.at(time), shape.modes));
  }
}
