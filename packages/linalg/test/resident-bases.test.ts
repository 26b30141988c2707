import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { FlatMatrix, multiply, qr } from '../src/index.js';
import { Fft, randomMatrix, ResidentBases, scaleRows, seededRandom, withSteps } from '../src/internal.js';
import { openWorkspace } from '../src/workspace.js';

class Bases extends ResidentBases {
  admit() {}
  solveGeneral() {
    throw new Error('These tests have symmetric maps.');
  }
}

const RULE = { enrichment: 1 / 4, shiftRatio: 8, mostSweeps: 60 };
const sizes = fc.tuple(
  fc.integer({ min: 1, max: 9 }),
  fc.integer({ min: 1, max: 6 }),
  fc.integer({ min: 1, max: 4 }),
);
const units = fc.constantFrom(1, 1e-200, 1e200);

const product = ([x, y, z]) => new Matrix(z).kroneckerProduct(new Matrix(y)).kroneckerProduct(new Matrix(x));
const fullOf = ({ data }, factors, unit = 1) =>
  product(factors).mmul(Matrix.columnVector(Array.from(data, (value) => value / unit)));
const basesOf = (bases) => [0, 1, 2].map((mode) => bases.basis(mode));
const matrixOf = (map, n) => (map ? map.apply(FlatMatrix.from(Matrix.eye(n))) : Matrix.eye(n));

function randomTensor(sizes, random, unit = 1) {
  const factors = sizes.map((n) => qr(randomMatrix(n, Math.ceil((random() * n) / 2), random)).q);
  const shape = factors.map(({ columns }) => columns);
  const { data } = randomMatrix(shape[0] * shape[1] * shape[2], 1, random);
  return { core: { shape, data: data.map((value) => unit * value) }, factors };
}

/** The second derivative on a ring, which the kernels apply themselves if they are told its steps. */
function diffusion(n, isKnown) {
  const fft = new Fft(n);
  const values = new Float64Array(2 * n).map((_, at) => (at % 2 ? 0 : -(Math.min(at / 2, n - at / 2) ** 2)));
  const steps = isKnown ? [{ values, plan: fft }] : undefined;
  return {
    name: 'diffusion',
    isSymmetric: true,
    isDissipative: true,
    apply: withSteps((columns) => fft.multiply(values, columns), steps),
    solve: withSteps((gamma, shifts, columns) => fft.solve(values, -gamma, shifts, columns), steps),
  };
}

/** Terms whose factors are of every kind, and are partly shared. */
function randomOperator(sizes, random) {
  const choices = sizes.map((n) => {
    const [dense, values] = [randomMatrix(n, n, random), randomMatrix(n, 1, random).data];
    const diagonal = withSteps((columns) => scaleRows(columns, values), [{ values }]);
    return [
      undefined,
      diffusion(n, true),
      { name: 'diagonal', apply: diagonal },
      { name: 'dense', apply: (columns) => multiply(dense, columns) },
    ];
  });
  return [0, 1, 2, 3].map(() => ({
    weight: random() + 0.5,
    factors: choices.map((maps) => maps[Math.floor(4 * random())]),
  }));
}

const applied = (operator, sizes, vector) =>
  operator.reduce(
    (sum, { weight, factors }) =>
      sum.add(
        product(sizes.map((n, mode) => matrixOf(factors[mode], n)))
          .mmul(vector)
          .mul(weight),
      ),
    Matrix.zeros(vector.rows, 1),
  );

/** One step's worth of work. `meanwhile` is called from inside the kernels, with the columns that a map is given. */
function step(seed, meanwhile = () => {}) {
  const sizes = [40, 30, 20];
  const { core, factors } = randomTensor(sizes, seededRandom(seed));
  const maps = sizes.map((n) => diffusion(n, false));
  const watched = maps.map((map) => ({
    ...map,
    apply: (columns) => (meanwhile(columns), map.apply(columns)),
  }));
  const bases = new Bases(factors);
  return { bases, core: bases.solveSum(watched, 0.01, core, 1e-4, RULE) };
}

test('further steps take no further memory', () => {
  const sizes = [400, 300, 20];
  const { core, factors } = randomTensor([12, 12, 12], seededRandom(4));
  const tall = factors.map(
    ({ columns }, mode) => qr(randomMatrix(sizes[mode], columns, seededRandom(mode))).q,
  );
  const maps = sizes.map((n) => diffusion(n, true));
  const claimed = Array.from({ length: 40 }, () => {
    const bases = new Bases(tall);
    bases.truncate(bases.solveSum(maps, 1e-5, core, 1e-3, RULE), 1e-3);
    return openWorkspace().base;
  });
  expect(claimed.at(-1)).toBe(claimed[3]);
});

test('a projected sum is the dense one, for the first tensor, a truncated one and a stranger, at any scale', () => {
  fc.assert(
    fc.property(sizes, fc.nat(), units, (sizes, seed, unit) => {
      const random = seededRandom(seed);
      const first = randomTensor(sizes, random, unit);
      const bases = new Bases(first.factors);
      const tensors = [first, bases.truncate(first.core, 0.3 * unit), randomTensor(sizes, random, unit)];
      const parts = tensors.map((tensor) => ({ tensor, operator: randomOperator(sizes, random) }));
      const core = bases.projectSum(parts, 1e-12 * unit);
      const error = fullOf(core, basesOf(bases), unit);
      for (const { tensor, operator } of parts)
        error.sub(applied(operator, sizes, fullOf(tensor.core, tensor.factors, unit)));
      expect(error.norm()).toBeLessThan(1e-10);
      for (const basis of basesOf(bases))
        expect(basis.transpose().mmul(basis).sub(Matrix.eye(basis.columns)).norm()).toBeLessThan(1e-14);
    }),
    { numRuns: 25 },
  );
});

test('a solve with a Kronecker sum meets its tolerance, mild or stiff, with maps in the kernels or outside', () => {
  const [gammas, tolerances] = [fc.constantFrom(1e-4, 0.1, 100), fc.constantFrom(1e-3, 1e-7, 1e-12)];
  fc.assert(
    fc.property(
      sizes,
      fc.nat(),
      units,
      gammas,
      tolerances,
      fc.boolean(),
      (sizes, seed, unit, gamma, tolerance, isKnown) => {
        const rhs = randomTensor(sizes, seededRandom(seed), unit);
        const maps = sizes.map((n) => diffusion(n, isKnown));
        const matrix = Matrix.eye(sizes[0] * sizes[1] * sizes[2]);
        for (const mode of maps.keys())
          matrix.sub(product(sizes.map((n, each) => matrixOf(each === mode && maps[mode], n))).mul(gamma));
        const exact = solve(matrix, fullOf(rhs.core, rhs.factors, unit));
        const bases = new Bases(rhs.factors);
        const core = bases.solveSum(maps, gamma, rhs.core, tolerance, RULE);
        expect(fullOf(core, basesOf(bases), unit).sub(exact).norm()).toBeLessThan(
          (tolerance + 1e-12) * exact.norm(),
        );
      },
    ),
    { numRuns: 30 },
  );
});

test.each([1e-2, 1e-6, 1e-7, 1e-13])(
  'a truncation to %s keeps the singular values above that, and no others',
  (tolerance) => {
    const random = seededRandom(1);
    const turns = [0, 1, 2].map(() => qr(randomMatrix(6, 6, random)).q);
    const diagonal = new Float64Array(216);
    [1, 0.5, 0.7 * tolerance, 0.4 * tolerance, 0.1 * tolerance].forEach(
      (value, j) => (diagonal[43 * j] = value),
    );
    const exact = fullOf({ data: diagonal }, turns);
    const bases = new Bases(turns.map(() => FlatMatrix.from(Matrix.eye(6))));
    const { core, factors } = bases.truncate(
      { shape: [6, 6, 6], data: Float64Array.from(exact.to1DArray()) },
      tolerance,
    );
    expect(core.shape).toEqual([3, 3, 3]);
    expect(fullOf(core, factors).sub(exact).norm() / tolerance).toBeCloseTo(Math.hypot(0.4, 0.1), 1);
  },
);

test('a tight truncation is right however far its core is turned from diagonal', () => {
  const logs = (min, max) => fc.integer({ min, max }).map((log) => 10 ** (log / 2));
  fc.assert(
    fc.property(logs(-26, -12), logs(-28, 0), fc.nat(), (tolerance, angle, seed) => {
      const random = seededRandom(seed);
      const turns = [0, 1, 2].map(() => qr(Matrix.eye(6).add(randomMatrix(6, 6, random).mul(angle))).q);
      const diagonal = new Float64Array(216);
      [1, Math.sqrt(tolerance), 0.7 * tolerance, 0.4 * tolerance, 0.1 * tolerance].forEach(
        (value, j) => (diagonal[43 * j] = value),
      );
      const exact = fullOf({ data: diagonal }, turns);
      const bases = new Bases(turns.map(() => FlatMatrix.from(Matrix.eye(6))));
      const data = Float64Array.from(exact.to1DArray());
      const { core, factors } = bases.truncate({ shape: [6, 6, 6], data }, tolerance);
      expect(core.shape).toEqual([3, 3, 3]);
      expect(fullOf(core, factors).sub(exact).norm() / tolerance).toBeCloseTo(Math.hypot(0.4, 0.1), 1);
    }),
  );
});

test('the probes estimate the norm of what lies outside each basis, also from the bases of another field', () => {
  const [sizes, random] = [[8, 6, 4], seededRandom(3)];
  const tensors = [randomTensor(sizes, random), randomTensor(sizes, random)];
  const parts = tensors.map(({ core, factors }) => ({
    core,
    bases: new Bases(factors),
    operator: randomOperator(sizes, random),
  }));
  const [own, other] = parts.map(({ operator, core }, k) =>
    applied(operator, sizes, fullOf(core, tensors[k].factors)),
  );
  const whole = own.add(other);
  const probed = parts[0].bases.probeOutside(parts, { count: 4000, seed: 1, least: 0, rounding: 1e-14 });
  tensors[0].factors.forEach((basis, mode) => {
    const outside = Matrix.eye(basis.rows).sub(basis.mmul(basis.transpose()));
    const exact = product(sizes.map((n, each) => (each === mode ? outside : Matrix.eye(n)))).mmul(whole);
    expect(probed[mode].norm() / exact.norm()).toBeCloseTo(1, 1);
  });
});

test('a map may keep its columns, run steps of its own, grow the memory or throw, and no result changes', () => {
  const plain = step(1);
  const expected = plain.bases.truncate(plain.core, 1e-3);
  expect(() => step(2, () => JSON.parse('{'))).toThrow(SyntaxError);
  const kept = [];
  const disturbed = step(1, (columns) => {
    kept.push([columns.data, columns.data.slice()]);
    step(3);
    openWorkspace().reserve(1e6 * kept.length);
  });
  expect(disturbed.core).toEqual(plain.core);
  for (const [data, copy] of kept) expect(data).toEqual(copy);
  // By now the first bases have had to move out.
  expect(plain.bases.truncate(plain.core, 1e-3)).toEqual(expected);
});

test('a map that returns the wrong shape is named', () => {
  const tensor = randomTensor([4, 4, 4], seededRandom(1));
  const operator = [{ weight: 1, factors: [{ name: 'long', apply: () => new FlatMatrix(900, 9) }] }];
  expect(() => new Bases(tensor.factors).projectSum([{ operator, tensor }], 0)).toThrow(
    /returned a 900×9 matrix/,
  );
});
