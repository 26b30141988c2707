// Turns a sum of products into a core in the bases, which are enriched to hold it.
import type { FlatMatrix } from '@rail/linalg';
import { allocate, columnNorms, columnRange, joinColumns } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import {
  addToCorner,
  MODES,
  multilinear,
  OTHER_MODES,
  perMode,
  zeroBlock,
  type Block,
} from '@rail/tensor/internal';
import type { AxisFactor, Product } from '../operator/kronecker.js';
import { perAxis } from '../tolerances.js';
import type { Bases } from './bases.js';
import { sliceNorms } from './cores.js';

/** A product whose tensor may be known to lie in the bases. */
export interface SlopePart extends Product {
  readonly coordinates?: Triple<FlatMatrix>;
}

/** One factor of a tensor, after one factor of an operator. Several terms may share it. */
interface Image {
  readonly columns: FlatMatrix;
  /** The norm of the longest column. */
  readonly length: number;
  /** How much each column counts in the sum. */
  readonly weights: Float64Array;
  /** Known from the start for columns that lie in the basis. */
  coordinates?: FlatMatrix;
}

interface ExpandedTerm {
  readonly weight: number;
  readonly core: Block;
  readonly images: Triple<Image>;
}

function imageOf({ tensor, coordinates }: SlopePart, mode: Mode, factor: AxisFactor | undefined): Image {
  const own = tensor.factors[mode];
  const weights = allocate(own.columns);
  if (!factor && coordinates) return { columns: own, length: 1, weights, coordinates: coordinates[mode] };
  const columns = factor ? factor.apply(own) : own;
  return { columns, length: Math.max(...columnNorms(columns)), weights };
}

/** The part's terms. Each image that is not in the basis yet is added to `outside`, with the weights of its columns. */
function expand(part: SlopePart, outside: Triple<Image[]>): ExpandedTerm[] {
  if (part.operator.length === 0) return [];
  const { core } = part.tensor;
  const usage = sliceNorms(core);
  const byName = perMode(() => new Map<string | undefined, Image>());
  return part.operator.map(({ weight, factors }) => {
    const images = perMode((mode) => {
      let image = byName[mode].get(factors[mode]?.name);
      if (image) return image;
      image = imageOf(part, mode, factors[mode]);
      byName[mode].set(factors[mode]?.name, image);
      if (!image.coordinates) outside[mode].push(image);
      return image;
    });
    for (const mode of MODES) {
      const [j, k] = OTHER_MODES[mode];
      const scale = Math.abs(weight) * images[j].length * images[k].length;
      const { weights } = images[mode];
      for (let column = 0; column < weights.length; column++) weights[column] += scale * usage[mode][column];
    }
    return { weight, core, images };
  });
}

/** Enriches one basis by all images at once, and gives each image its coordinates. */
function locate(bases: Bases, mode: Mode, images: readonly Image[], allowed: number): void {
  if (images.length === 0) return;
  const columns = joinColumns(images.map((image) => image.columns));
  const weights = allocate(columns.columns);
  let first = 0;
  for (const image of images) {
    weights.set(image.weights, first);
    first += image.weights.length;
  }
  const coordinates = bases.enrichWeighted(mode, columns, weights, allowed);
  first = 0;
  for (const image of images) {
    image.coordinates = columnRange(coordinates, first, first + image.weights.length);
    first += image.weights.length;
  }
}

/** The core of the sum of the parts. The bases grow until they hold the sum within about `allowed`. */
export function projectSum(bases: Bases, parts: readonly SlopePart[], allowed: number): Block {
  const outside = perMode((): Image[] => []);
  const terms = parts.flatMap((part) => expand(part, outside));
  for (const mode of MODES) locate(bases, mode, outside[mode], perAxis(allowed, MODES.length));
  const sum = zeroBlock(bases.shape);
  for (const { weight, core, images } of terms) {
    const coordinates = perMode((mode) => images[mode].coordinates as FlatMatrix);
    addToCorner(sum, weight, multilinear(core, coordinates));
  }
  return sum;
}
