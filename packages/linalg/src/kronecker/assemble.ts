import { BandMatrix } from '../band-matrix.js';
import type { FlatMatrix } from '../matrix.js';
import { offsetsOf, type Shape, type SystemTerm } from './system.js';

type Visitor = (row: number, column: number, value: number) => void;

function eachEntry(matrix: FlatMatrix | undefined, size: number, visit: Visitor): void {
  for (let j = 0; j < size; j++) {
    if (!matrix) visit(j, j, 1);
    else for (let i = 0; i < matrix.rows; i++) visit(i, j, matrix.data[i + j * matrix.rows]);
  }
}

/** The terms as one dense matrix, for a direct solve. */
export function assembleTerms(shapes: readonly Shape[], terms: readonly SystemTerm[]): BandMatrix {
  const offsets = offsetsOf(shapes);
  const length = offsets[shapes.length];
  const dense = new BandMatrix(length, length - 1);
  for (const { row, column, weight, matrices } of terms) {
    const [to, from] = [shapes[row], shapes[column]];
    eachEntry(matrices[2], from[2], (k, kFrom, zValue) =>
      eachEntry(matrices[1], from[1], (j, jFrom, yValue) => {
        const top = offsets[row] + to[0] * (j + to[1] * k);
        const left = offsets[column] + from[0] * (jFrom + from[1] * kFrom);
        const scale = weight * zValue * yValue;
        eachEntry(matrices[0], from[0], (i, iFrom, value) => dense.add(top + i, left + iFrom, scale * value));
      }),
    );
  }
  return dense;
}
