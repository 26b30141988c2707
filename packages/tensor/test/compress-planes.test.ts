import { multiply } from '@rail/linalg';
import { expect, test } from 'vitest';
import { compressPlanes } from '../src/compress-planes.js';
import { DenseTensor, modeProduct } from '../src/index.js';

test.each([1e-2, 1e-6, 1e-11])('plane by plane, a tensor is held to %d in orthonormal bases', (tolerance) => {
  const tensor = DenseTensor.tabulate([30, 26, 20], (i, j, k) =>
    k < 2 ? 0 : 1 / (1 + i + 2 * j + k) + Number(i + j + k === 73),
  );
  const { core, bases } = compressPlanes(tensor, tolerance * tensor.norm());
  const { data } = modeProduct(modeProduct(new DenseTensor(core.shape, core.data), 0, bases[0]), 1, bases[1]);
  expect(Math.hypot(...data.map((value, at) => value - tensor.data[at]))).toBeLessThan(
    tolerance * tensor.norm(),
  );
  for (const basis of bases) {
    const gram = multiply(basis, basis, { transposeA: true });
    gram.data.forEach((value, at) => expect(value).toBeCloseTo(Number(at % (basis.columns + 1) === 0), 12));
    expect(basis.columns).toBeLessThan(22);
  }
});
