// The entrywise product at low rank, without its cores of full rank: "randomize, then orthogonalize" of Al Daas et al. (2023).
import { FlatMatrix, multiply, qr } from '@rail/linalg';
import { euclideanNorm, project, randomMatrix, seededRandom, zeros } from '@rail/linalg/internal';
import { coreOf, mirrored, scaledValues, type Core } from './core.js';
import { fromOrthogonal, orthogonalForm } from './orthogonalize.js';
import type { Train } from './train.js';

const ONE = new FlatMatrix(1, 1, Float64Array.of(1));

/** Takes each column, a matrix on the left bonds of both cores, through each pair of slices. Columns vary fastest. */
function throughSlices({ columns, data }: FlatMatrix, p: Core, q: Core): FlatMatrix {
  const result = zeros(p.right * q.right, columns * p.size);
  const half = new Float64Array(p.right * q.left);
  for (let i = 0, at = 0; i < p.size; i++) {
    for (let s = 0; s < columns; s++) {
      for (let b = 0; b < p.right; b++) {
        const inP = p.left * (i + p.size * b);
        for (let c = 0; c < q.left; c++) {
          const from = p.left * (c + q.left * s);
          let sum = 0;
          for (let a = 0; a < p.left; a++) sum += p.data[inP + a] * data[from + a];
          half[c + q.left * b] = sum;
        }
      }
      for (let e = 0; e < q.right; e++) {
        const inQ = q.left * (i + q.size * e);
        for (let b = 0; b < p.right; b++) {
          let sum = 0;
          for (let c = 0; c < q.left; c++) sum += q.data[inQ + c] * half[c + q.left * b];
          result.data[at++] = sum;
        }
      }
    }
  }
  return result;
}

/** The product's projection on bases of at most this rank, which come from a random train. It is exact if the product has no more. */
export function sketchedProduct(a: Train, b: Train, rank: number): Train {
  const [first, second] = [orthogonalForm(a), orthogonalForm(b)];
  const [backA, backB] = [mirrored(first.cores), mirrored(second.cores)];
  const last = first.cores.length - 1;
  const random = seededRandom(1);
  // Entry k is the product's part to the right of mode k, against the random train.
  const sketches = [ONE];
  for (let k = 0; k < last; k++) {
    const images = throughSlices(sketches[0], backA[k], backB[k]);
    const { rows, columns, data } = multiply(
      images,
      randomMatrix(images.columns, Math.min(rank, images.columns), random),
    );
    sketches.unshift(new FlatMatrix(rows, columns, scaledValues(data, 1 / (euclideanNorm(data) || 1))));
  }
  let coordinates = ONE;
  const cores = first.cores.map((core, mode) => {
    const left = coordinates.columns;
    const images = throughSlices(coordinates, core, second.cores[mode]);
    if (mode === last) return coreOf(left, core.size, images.data);
    const { q } = qr(project(images, sketches[mode]));
    coordinates = multiply(images, q);
    return coreOf(left, core.size, q.data);
  });
  return fromOrthogonal({ cores, exponent: first.exponent + second.exponent });
}
