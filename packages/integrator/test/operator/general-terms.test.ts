import { DenseTensor } from '@rail/tensor';
import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { DataError, NonFiniteTermError } from '../../src/errors.js';
import { separable } from '../../src/problem/field.js';
import { delta, piecewise } from '../../src/problem/piecewise.js';
import {
  accuracy,
  applied,
  cap,
  dense,
  distance,
  dot,
  KINDS,
  matrixAlongX,
  norm,
  rateOf,
  setUp,
  single,
  tensorOf,
  weighted,
} from './general-support.js';

const { sin, cos, exp, PI } = Math;
const kinds = Object.keys(KINDS);
const line = (axis) => [axis, single, single];
const flux = (divergence, derivative, coefficient) => ({
  divergence,
  coefficient,
  operands: [{ derivative }],
});
const nonlinearFlux = (along, k, coefficient = 1) => ({
  divergence: along,
  coefficient,
  operands: [{}, { derivative: along }],
  apply: ([u, slope], x) => k(u, x) * slope,
});
const derivative = (f, x, h = 1e-3) => (8 * (f(x + h) - f(x - h)) - f(x + 2 * h) + f(x - 2 * h)) / (12 * h);
const ones = (grid) => weighted(grid, () => 1);
const rough = (seed) => (x, y, z) => sin(1e3 * (seed + x + 2.3 * y * y + 3.7 * x * y + z));
const step = (at, below, above) => piecewise((x) => (x < at ? below : above), [at]);
const jacobianAccuracy = { tolerance: 1e-5, negligibleRate: 0, label: 'test', cap };

describe('fluxes', () => {
  it('are symmetric and conservative for a symmetric tensor', () => {
    const kind = fc.constantFrom(...kinds);
    const coefficient = fc.constantFrom(
      2,
      separable(1, { x: step(0.4, 1, 7), y: (y) => 2 + y }),
      [1, separable(3, { x: step(0.33, 0, 1) })],
      (x, y) => exp(x * y),
    );
    fc.assert(
      fc.property(kind, kind, coefficient, coefficient, (a, b, along, across) => {
        const terms = [
          flux('x', 'x', along),
          flux('y', 'y', along),
          flux('x', 'y', across),
          flux('y', 'x', across),
        ];
        const system = setUp({ axes: [KINDS[a](12), KINDS[b](11), single], terms });
        const [u, v] = [1, 2].map((seed) => weighted(system.grid, rough(seed)));
        const [ofU, ofV] = [1, 2].map((seed) => rateOf(system, [rough(seed)]));
        expect(Math.abs(dot(v, ofU) - dot(u, ofV))).toBeLessThan(1e-12 * norm(ofU));
        expect(Math.abs(dot(ones(system.grid), ofU))).toBeLessThan(1e-12 * norm(ofU));
      }),
      { numRuns: 30 },
    );
  });

  // The weak divergence passes nothing through a wall, and this solution has no slope there.
  const u = (x) => 1 + 0.5 * cos(2 * PI * x);
  const c = (x) => 2 + cos(2 * PI * x);
  const radii = ['cylindrical', 'spherical'].flatMap((geometry) =>
    kinds.slice(1).map((kind) => [kind, geometry]),
  );
  it.each([...kinds.map((kind) => [kind, undefined]), ...radii])('converge on %s, %s', (kind, geometry) => {
    const power = ['cylindrical', 'spherical'].indexOf(geometry) + 1;
    const carried = (x) => c(x) * (1 + u(x) ** 2) * -PI * sin(2 * PI * x);
    const exact = (x) => derivative(carried, x, 1e-4) + (power && (power * carried(x)) / x);
    const errorAt = (n) => {
      const axes = line(KINDS[kind](n, { geometry }));
      const system = setUp({ axes, terms: [nonlinearFlux('x', (v) => 1 + v * v, separable(1, { x: c }))] });
      // Elements are accurate in the error of a solve, and not in that of the rate itself.
      const laplacian = matrixAlongX(
        setUp({ axes, terms: [flux('x', 'x', 1)] }).group.linear(0)[0].operator,
        n,
      );
      const solver = inverse(Matrix.eye(n).sub(new Matrix(laplacian.to2DArray())));
      const solved = (rate) => solver.mmul(Matrix.columnVector([...rate])).to1DArray();
      return distance(solved(rateOf(system, [u])), solved(weighted(system.grid, exact)));
    };
    const order = { fd2: 2, fd4: 4 }[kind];
    if (order) expect(Math.log2(errorAt(41) / errorAt(81))).toBeGreaterThan(order - 0.3);
    else expect(errorAt(56)).toBeLessThan(1e-8);
  });

  it.each(kinds)(
    'equal the linear form when their function is linear, on the roughest data on %s',
    (kind) => {
      const axes = [KINDS[kind](16), KINDS.fourier(6), single];
      const jumps = ['elements', 'fd2'].includes(kind);
      const k = jumps ? step(0.4, 1, 50) : c;
      const linear = rateOf(setUp({ axes, terms: [flux('x', 'x', separable(1, { x: k }))] }), [rough(1)]);
      const others = [nonlinearFlux('x', () => 1, separable(1, { x: k }))];
      if (kind !== 'fd2')
        others.push(
          nonlinearFlux('x', (_, x) => k(x)),
          flux('x', 'x', (x) => k(x)),
        );
      for (const term of others)
        expect(distance(rateOf(setUp({ axes, terms: [term] }), [rough(1)]), linear)).toBeLessThan(1e-9);
    },
  );

  it.each(kinds)('conserve to rounding, however roughly they are approximated, on %s', (kind) => {
    const axes = [KINDS[kind](20), KINDS[kind](18), KINDS[kind](16)];
    const { group, grid } = setUp({ axes, terms: ['x', 'y', 'z'].map((along) => nonlinearFlux(along, exp)) });
    const tensor = tensorOf(grid, (x, y, z) => sin(2 * PI * (x + y)) * cos(2 * PI * z) + x * y);
    const rate = dense(grid, group.nonlinear([tensor], 0, { ...accuracy, budget: 0.1 }));
    const exact = dense(grid, group.nonlinear([tensor], 0, accuracy));
    expect(Math.abs(dot(ones(grid), rate))).toBeLessThan(1e-12 * norm(rate));
    expect(distance(rate, exact) * norm(exact)).toBeLessThan(0.1);
  });

  it('shift a tensor of coefficients to the faces of a periodic axis', () => {
    const axis = KINDS.fourier(24);
    const values = new DenseTensor([24, 1, 1], axis.points.map(c));
    const [given, exact] = [values, separable(1, { x: c })].map((k) =>
      rateOf(setUp({ axes: line(axis), terms: [flux('x', 'x', k)] }), [u]),
    );
    expect(distance(given, exact)).toBeLessThan(1e-12);
  });

  it.each(['fd2', 'fourier'])('add resistances in series where a jump lies between points, on %s', (kind) => {
    const k = separable(1, { x: step(0.33, 1, 100) });
    const [nonlinear, linear] = [nonlinearFlux('x', () => 1, k), flux('x', 'x', k)].map((term) =>
      rateOf(setUp({ axes: line(KINDS[kind](16)), terms: [term] }), [rough(1)]),
    );
    expect(distance(nonlinear, linear)).toBeLessThan(1e-9);
  });

  it('take a sum of layers as one material, where its jump lies between points', () => {
    const [sum, whole] = [
      [1, separable(9, { x: step(0.33, 0, 1) })],
      separable(1, { x: step(0.33, 1, 10) }),
    ].map((k) => rateOf(setUp({ axes: line(KINDS.fd2(11)), terms: [flux('x', 'x', k)] }), [u]));
    expect(distance(sum, whole)).toBeLessThan(1e-12);
  });
});

describe('operands', () => {
  const [x, y] = [KINDS.legendre(14, { geometry: 'cylindrical' }), KINDS.elements(15)];
  const u = (r, s) => r * r * (1 + s) + s * s;
  const cases = [
    ['a gradient', { derivative: 'y' }, (r, s) => r * r + 2 * s],
    ['an integral with its measure', { integral: ['x'] }, (_, s) => (PI / 2) * (1 + s) + PI * s * s],
    [
      'a weighted integral',
      { integral: ['y'], weight: (r, s) => r + s },
      (r) => 1.5 * r ** 3 + r / 3 + (5 / 6) * r * r + 0.25,
    ],
    ['a slope at a place', { derivative: 'x', at: { x: 0.3 } }, (_, s) => 0.6 * (1 + s)],
    [
      'a value at the centre',
      { at: { x: 0, y: 0.7 }, weight: separable(2, { y: (s) => s }) },
      () => 1.4 * 0.49,
    ],
    ['a field on one axis', { field: 'v', derivative: 'y' }, (_, s) => 3 * s * s],
    ['a number', { field: 'w' }, () => 5],
    ['the integral of a number', { field: 'w', integral: ['x'] }, () => 5 * PI],
  ];
  const others = [
    { name: 'v', axes: [single, y, single] },
    { name: 'w', axes: [single, single, KINDS.fourier(1)] },
  ];
  const functions = [u, (_, s) => s ** 3, () => 5];

  it.each(cases)('give %s', (_, operand, exact) => {
    const coefficient = separable((t) => t, { y: (s) => 1 + s });
    for (const apply of [undefined, ([value]) => value ** 2]) {
      const system = setUp(
        { axes: [x, y, single], terms: [{ coefficient, operands: [operand], apply }] },
        ...others,
      );
      const expected = weighted(system.grid, (r, s) => 3 * (1 + s) * exact(r, s) ** (apply ? 2 : 1));
      expect(distance(rateOf(system, functions, 3), expected)).toBeLessThan(1e-9);
    }
  });

  it('feed a field that is one number', () => {
    const total = { field: 'u', integral: ['x', 'y'] };
    const terms = [{ operands: [total] }, { operands: [{}, total], apply: ([a, b]) => a * b }];
    const system = setUp({ ...others[1], terms }, { name: 'u', axes: [x, y, single] });
    const expected = weighted(system.grid, () => 6 * PI * (0.75 + 1 / 3));
    expect(distance(rateOf(system, [() => 5, u]), expected)).toBeLessThan(1e-12);
  });

  it.each([
    ['a source', { coefficient: (r, s) => r * s }, 0.5],
    ['a field', { operands: [{}] }, 1.5 + 1 / 3],
    ['a slope', { operands: [{ derivative: 'x' }] }, 3],
    ['a function', { operands: [{}, { field: 'w' }], apply: ([a, b], r) => a * b * r }, 5 * (1.5 + 1 / 3)],
  ])('bring the flux of %s through a wall', (_, term, mean) => {
    const terms = [{ ...term, wall: { axis: 'x', side: 'upper' } }];
    const system = setUp({ axes: [x, y, single], terms }, ...others);
    const rate = rateOf(system, functions);
    expect(dot(ones(system.grid), rate)).toBeCloseTo(2 * PI * 2 * mean, 9);
    expect(rate.filter((value, i) => value !== 0 && i % 14 !== 13)).toHaveLength(0);
    expect(system.group.isStiff).toBe('operands' in term);
  });

  it.each(kinds)('keep the mass of a delta and of a slab on %s', (kind) => {
    const coefficient = [separable(3, { x: delta(0.27) }), separable(1, { x: step(0.33, 1, 0) })];
    const system = setUp({ axes: line(KINDS[kind](20)), terms: [{ coefficient }] });
    expect(dot(ones(system.grid), rateOf(system, [() => 0]))).toBeCloseTo(4 * 3.33, 9);
  });
});

describe('the Jacobian', () => {
  const terms = [
    nonlinearFlux('x', (u) => 1 + u * u, separable(1, { x: step(0.4, 1, 5) })),
    { divergence: 'y', operands: [{}, { field: 'v', derivative: 'y' }], apply: ([u, slope]) => u * slope },
    { divergence: 'x', coefficient: (x, y) => exp(x * y), operands: [{}], apply: ([u]) => sin(u) },
    { operands: [{}, { field: 'v' }], apply: ([u, v]) => exp(u) * v },
    { coefficient: -2, operands: [{}, { field: 'v' }], apply: ([u, v], x) => 1 + x + u + v * v },
    { operands: [{}, { integral: ['x', 'y'] }], apply: ([u, total]) => (1 + u) * total },
    { wall: { axis: 'y', side: 'lower' }, operands: [{}], apply: ([u]) => -((1 + u) ** 4) },
  ];
  const change = [(x, y) => cos(3 * x + y), (_, y) => y * y];

  it.each(kinds.flatMap((kind) => [1, 1e-14, 0].map((size) => [kind, size])))(
    'agrees with differences on %s, for fields of size %s',
    (kind, size) => {
      const state = [(x, y) => size * sin(2 * PI * x + y), (_, y) => size * (1 + y)];
      const y = KINDS.fd4(9);
      for (const term of [...terms.map((each) => [each]), terms]) {
        const system = setUp(
          { axes: [KINDS[kind](12), y, single], terms: term },
          { name: 'v', axes: [single, y, single] },
        );
        const tensors = (functions) => functions.map((f, i) => tensorOf(system.grids[i], f));
        const [above, below] = [1e-4, -1e-4].map((h) =>
          rateOf(
            system,
            state.map(
              (f, i) =>
                (...place) =>
                  f(...place) + h * change[i](...place),
            ),
          ),
        );
        const jacobian = system.group.jacobian(tensors(state), 0, jacobianAccuracy);
        const found = dense(system.grid, applied(jacobian, tensors(change)));
        const error = norm(found.map((value, i) => value - (above[i] - below[i]) / 2e-4));
        expect(error).toBeLessThan(1e-4 * (1 + norm(found)));
      }
    },
  );

  it('leaves out what is too slow to matter, and is one product for a constant slope', () => {
    const axes = [KINDS.fourier(24), KINDS.fd2(24), KINDS.legendre(24)];
    const { group, grid } = setUp({
      axes,
      terms: [{ operands: [{}], apply: ([u]) => 3 * u + 1e-3 * u * u }],
    });
    const u = [tensorOf(grid, (x, y, z) => exp(x * y * z))];
    const [{ operator }] = group.jacobian(u, 0, { ...jacobianAccuracy, negligibleRate: 0.1 });
    expect(operator).toHaveLength(1);
    expect(group.jacobian(u, 0, { ...jacobianAccuracy, negligibleRate: 100 })).toEqual([]);
  });
});

describe('factors', () => {
  it('share a name only if they are the same map, and are built once if steady', () => {
    const k = (x) => 2 + x;
    const moving = (x, t) => 1 + x * t;
    const coefficients = [
      1,
      separable(1, { x: k }),
      separable(2, { x: k, y: k }),
      separable(1, { x: moving }),
      (x, y, z, t) => exp(x * y * t),
    ];
    const terms = coefficients.flatMap((coefficient) => [
      flux('x', 'x', coefficient),
      flux('y', 'x', coefficient),
      { coefficient, operands: [{ integral: ['x'] }] },
      { coefficient, operands: [{}], wall: { axis: 'x', side: 'lower' } },
    ]);
    const { group } = setUp({ axes: [KINDS.elements(9), KINDS.fourier(6), single], terms });
    const factors = [1, 2].flatMap((time) => group.linear(time)[0].operator.map((term) => term.factors[0]));
    const matrixOf = (factor) => matrixAlongX([{ weight: 1, factors: [factor] }], 9).data;
    for (const factor of factors) {
      const first = factors.find((other) => other?.name === factor?.name);
      expect(matrixOf(factor)).toEqual(matrixOf(first));
    }
    expect(group.linear(3)[0].operator[0].factors[0]).toBe(factors[0]);
    expect(factors[0].form.kind).toBe('diffusion');
    expect(group.isDriven).toBe(true);
  });
});

describe('the capacity', () => {
  const axes = [KINDS.elements(12), KINDS.fourier(8), single];
  const capacityAt = (capacity, time = 0) => setUp({ axes, capacity }).group.capacity(time);

  it('is missing for 1, and empty for 0', () => {
    expect([capacityAt(undefined), capacityAt(1)]).toEqual([undefined, undefined]);
    expect(capacityAt(0)).toEqual({ operator: [], least: 0 });
  });

  it('keeps its integral and its least value across a jump', () => {
    const { grid } = setUp({ axes });
    for (const capacity of [separable(1, { x: step(0.4, 2, 7) }), (x) => (x < 0.4 ? 2 : 7)]) {
      const { operator, least } = capacityAt(capacity);
      expect(least).toBeCloseTo(2, 10);
      expect(dot(ones(grid), dense(grid, [{ operator, tensor: tensorOf(grid, () => 1) }]))).toBeCloseTo(
        10,
        10,
      );
    }
  });

  it('is refused where it is not positive', () => {
    expect(() => capacityAt((x, y, z, t) => 1 - x * t, 2)).toThrow(DataError);
    expect(() => capacityAt(separable((t) => t))).toThrow(/capacity of u is 0 at .* make it positive/);
  });
});

it('names the operands at which a function is not finite', () => {
  const terms = [{ operands: [{}, { derivative: 'x' }], apply: ([u]) => Math.log(u) }];
  const run = () => rateOf(setUp({ axes: line(KINDS.fd2(5)), terms }), [(x) => 2 * x - 1]);
  expect(run).toThrow(NonFiniteTermError);
  expect(run).toThrow(/terms\[0\] of u is NaN at u = -1, dx\(u\) = 2, x = 0/);
});
