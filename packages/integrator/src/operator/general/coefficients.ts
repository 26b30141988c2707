import { asColumn } from '@rail/linalg/internal';
import { deltaOnAxis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, orthonormalParts, perMode, type TuckerParts } from '@rail/tensor/internal';
import { rounded } from '../../errors.js';
import { amplitudeOf, leavesOf, notFinite, type Leaf } from '../../problem/field-leaves.js';
import type { Field, SeparableFactors } from '../../problem/field.js';
import type { MarkedLine } from '../../problem/piecewise.js';
import { ignoresTime } from '../../problem/steadiness.js';
import { cachedInTime } from '../../space/cached-in-time.js';
import { sampleShape, type Sampling } from '../../space/sample-field.js';
import { mapFactors } from '../../space/term.js';
import { factorName } from '../kronecker.js';
import { lineProductsOf, profileLine, withLayersJoined, type Line, type LineProduct } from './lines.js';
import { valuesAtNodes, type Nodes } from './nodes.js';

/** A field on the nodes of a term. */
export interface Coefficient {
  readonly isSteady: boolean;
  at(time: number): LineProduct[];
}

export type DataAccuracy = Pick<Sampling, 'tolerance' | 'maxRank'>;

/** One line at some nodes. `label` tells it from other lines, and `name` and `axis` are for messages. */
export function lineAt(
  f: MarkedLine,
  label: string,
  name: string,
  nodes: Nodes,
  axis: string,
  time: number,
): Line {
  const isSteady = ignoresTime(f, 1);
  const identity = { name: factorName(label, isSteady, time), isSteady };
  if (f.deltaAt && nodes.points.length > 1) {
    const { data } = valuesAtNodes(nodes, asColumn(deltaOnAxis(nodes.axis, f.deltaAt(time))));
    return { ...identity, values: () => data };
  }
  const valueAt = (x: number): number => {
    const value = f(x, time);
    if (Number.isFinite(value)) return value;
    throw notFinite(name, value, `${axis} = ${rounded(x)}, t = ${rounded(time)}`);
  };
  return profileLine(identity, { valueAt, breaks: f.breaksAt?.(time) ?? [] }, nodes);
}

/** A shape that is no product, as point values at some nodes, with orthonormal factors. */
export function tensorOnNodes(
  shape: Exclude<Leaf['shape'], { lines: SeparableFactors }>,
  name: string,
  nodes: Triple<Nodes>,
  accuracy: DataAccuracy,
): { readonly isSteady: boolean; readonly at: (time: number) => TuckerParts } {
  // A function is sampled at the nodes. A tensor, or the means of a patch, is moved there from the grid.
  // That would ring on the way to the faces of a periodic axis, so a patch is sampled there too.
  const hasFaces = nodes.some(({ axis, values, points }) => !axis.walls && values && points.length > 1);
  const takesMeans = typeof shape === 'function' && 'box' in shape && !hasFaces;
  const isOnNodes = (mode: Mode): boolean => {
    const isPoint = nodes[mode].points.length === 1;
    return typeof shape === 'function' ? isPoint || !takesMeans : isPoint && shape.shape[mode] === 1;
  };
  const sampled = sampleShape(shape, name, {
    ...accuracy,
    points: perMode((mode) => (isOnNodes(mode) ? nodes[mode].points : nodes[mode].axis.points)),
    axes: takesMeans ? perMode((mode) => (isOnNodes(mode) ? undefined : nodes[mode].axis)) : undefined,
    role: 'coefficient',
  });
  const onNodes = (tensor: TuckerParts): TuckerParts =>
    orthonormalParts(
      mapFactors(tensor, (factor, mode) => (isOnNodes(mode) ? factor : valuesAtNodes(nodes[mode], factor))),
    );
  return { isSteady: !sampled.variation.includes('moving'), at: (time) => onNodes(sampled.at(time)) };
}

/** Samples the coefficients of one field's terms. A function that several terms use gets one name, and is compressed once. */
export class Coefficients {
  private readonly numbers = new Map<object, number>();
  private readonly compressed = new Map<string, Coefficient>();

  constructor(
    private readonly owner: string,
    private readonly accuracy: DataAccuracy,
  ) {}

  sample(field: Field, name: string, nodes: Triple<Nodes>): Coefficient {
    const leaves = leavesOf(field, name);
    const shapes = leaves.map(({ shape }) =>
      'lines' in shape ? this.separable(shape.lines, name, nodes) : this.compress(shape, name, nodes),
    );
    const isSteady =
      shapes.every((shape) => shape.isSteady) &&
      leaves.every((leaf) => leaf.amplitudes.every(Number.isFinite));
    const productsAt = (time: number): LineProduct[] =>
      leaves.flatMap((leaf, i) => {
        const amplitude = amplitudeOf(leaf, name, time);
        return shapes[i].at(time).map(({ weight, lines }) => ({ weight: amplitude * weight, lines }));
      });
    return {
      isSteady,
      at: cachedInTime(isSteady, (time) => withLayersJoined(productsAt(time), isSteady, nodes)),
    };
  }

  private labelOf(data: object): string {
    if (!this.numbers.has(data)) this.numbers.set(data, this.numbers.size);
    return `${this.owner}'s coefficient ${this.numbers.get(data)}`;
  }

  private separable(factors: SeparableFactors, name: string, nodes: Triple<Nodes>): Coefficient {
    const functions = perMode((mode) => factors[MODE_NAMES[mode]]);
    const steady = functions.map((f) => !f || ignoresTime(f, 1));
    const samplers = perMode((mode) => {
      const f = functions[mode];
      return cachedInTime(
        steady[mode],
        (time) => f && lineAt(f, this.labelOf(f), name, nodes[mode], MODE_NAMES[mode], time),
      );
    });
    return {
      isSteady: steady.every(Boolean),
      at(time) {
        let weight = 1;
        const lines = perMode((mode) => {
          const line = samplers[mode](time);
          if (!line || nodes[mode].points.length > 1) return line;
          weight *= line.values()[0];
          return undefined;
        });
        return [{ weight, lines }];
      },
    };
  }

  private compress(
    shape: Exclude<Leaf['shape'], { lines: SeparableFactors }>,
    name: string,
    nodes: Triple<Nodes>,
  ): Coefficient {
    const label = `${this.labelOf(shape)} on ${nodes.map((each) => each.name).join(', ')}`;
    const known = this.compressed.get(label);
    if (known) return known;
    const { isSteady, at: tensorAt } = tensorOnNodes(shape, name, nodes, this.accuracy);
    const { tolerance } = this.accuracy;
    const at = (time: number): LineProduct[] =>
      lineProductsOf(tensorAt(time), factorName(label, isSteady, time), isSteady, tolerance);
    const coefficient = { isSteady, at: cachedInTime(isSteady, at) };
    this.compressed.set(label, coefficient);
    return coefficient;
  }
}
