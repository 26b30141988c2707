// A coefficient as a sum of products of functions of one coordinate.
import { perMode, type TuckerParts } from '@rail/tensor/internal';
import { productsOf } from '../coefficient.js';
import type { Nodes, Profile } from './nodes.js';

/** One factor of a coefficient, on some nodes. */
export interface Line {
  /** On the same nodes, lines of one name are equal. */
  readonly name: string;
  readonly isSteady: boolean;
  /** The function itself, where more is known than its values. */
  readonly profile?: Profile;
  values(): Float64Array;
}

/** The weight times one line for each axis. A missing line is 1. */
export interface LineProduct {
  readonly weight: number;
  readonly lines: readonly (Line | undefined)[];
}

/** A line whose values differ by less than this part is a constant. */
const ROUNDING = 1e-13;

export const largestOf = (values: Float64Array): number =>
  values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);

/** A bound on the size of a sum of products. */
export function boundOf(products: readonly LineProduct[]): number {
  const sizeOf = ({ weight, lines }: LineProduct): number =>
    lines.reduce((size, line) => size * (line ? largestOf(line.values()) : 1), Math.abs(weight));
  return products.reduce((sum, product) => sum + sizeOf(product), 0);
}

/** A line whose function is known. It is sampled only if its values are asked for. */
export function profileLine(identity: Pick<Line, 'name' | 'isSteady'>, profile: Profile, nodes: Nodes): Line {
  let values: Float64Array | undefined;
  return { ...identity, profile, values: () => (values ??= nodes.sample(profile)) };
}

export function lineTimes(a: Line | undefined, b: Line | undefined): Line | undefined {
  if (!a || !b) return a ?? b;
  const [f, g] = [a.profile, b.profile];
  return {
    name: `${a.name} times ${b.name}`,
    isSteady: a.isSteady && b.isSteady,
    profile: f && g && { valueAt: (x) => f.valueAt(x) * g.valueAt(x), breaks: [...f.breaks, ...g.breaks] },
    values() {
      const others = b.values();
      return a.values().map((value, i) => value * others[i]);
    },
  };
}

/** The product of two sums, multiplied out. */
export function productsTimes(left: readonly LineProduct[], right: readonly LineProduct[]): LineProduct[] {
  return left.flatMap((a) =>
    right.map((b) => ({
      weight: a.weight * b.weight,
      lines: a.lines.map((line, mode) => lineTimes(line, b.lines[mode])),
    })),
  );
}

/**
 * Joins the products that vary along one axis alone into one line, if one of them jumps. A weak form takes harmonic
 * means across a jump, and the mean of a sum is not the sum of the means.
 */
export function withLayersJoined(
  products: LineProduct[],
  isSteady: boolean,
  nodes: readonly Nodes[],
): LineProduct[] {
  for (const mode of nodes.keys()) {
    const layers = products.filter(({ lines }) =>
      lines.every((line, each) => !line || (each === mode && line.profile)),
    );
    const breaks = layers.flatMap(({ lines }) => lines[mode]?.profile?.breaks ?? []);
    if (layers.length < 2 || breaks.length === 0) continue;
    const valueAt = (x: number): number =>
      layers.reduce((sum, { weight, lines }) => sum + weight * (lines[mode]?.profile?.valueAt(x) ?? 1), 0);
    const name = `(${layers.map(({ weight, lines }) => `${weight}·${lines[mode]?.name ?? 1}`).join(' + ')})`;
    const line = profileLine({ name, isSteady }, { valueAt, breaks }, nodes[mode]);
    const joined = { weight: 1, lines: nodes.map((_, each) => (each === mode ? line : undefined)) };
    return [joined, ...products.filter((product) => !layers.includes(product))];
  }
  return products;
}

/** Point values with orthonormal factors, as few products. Constant lines go into the weights. */
export function lineProductsOf(
  tensor: TuckerParts,
  name: string,
  isSteady: boolean,
  tolerance: number,
): LineProduct[] {
  return productsOf(tensor, tolerance).map((product) => {
    let { weight } = product;
    const lines = perMode((mode): Line | undefined => {
      const values = product.lines[mode];
      if (values.some((value) => Math.abs(value - values[0]) > ROUNDING * Math.abs(values[0])))
        return { name: `${name}.${product.labels[mode]}`, isSteady, values: () => values };
      weight *= values[0];
      return undefined;
    });
    return { weight, lines };
  });
}
