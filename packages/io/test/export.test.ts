import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { expand, gap, modes } from '../../tensor/test/arbitraries.js';
import { slabs } from '../src/export.js';
import { exportNpy, exportSliceCsv, exportVtr, readNpy, readSnapshot, sliceSnapshot } from '../src/index.js';
import { fixture, joined, sampleSnapshot, snapshots } from './samples.js';

/** Reads both VTK's own file and ours. */
function parseVtr(bytes) {
  const text = Buffer.from(bytes).toString('latin1');
  const start = text.indexOf('_', text.indexOf('<AppendedData encoding="raw">')) + 1;
  const arrays = [...text.matchAll(/type="Float64" Name="(\w)" format="appended".*?offset="(\d+)"/g)];
  const read = (at) => {
    const length = Number(Buffer.from(bytes).readBigUInt64LE(at));
    return new Float64Array(new Uint8Array(bytes.subarray(at + 8, at + 8 + length)).buffer);
  };
  return {
    tags: text.slice(0, start).match(/<(VTKFile|RectilinearGrid|Piece|PointData) .*"/g),
    ...Object.fromEntries(arrays.map(([, name, offset]) => [name, read(start + Number(offset))])),
  };
}

test('a .vtr holds what VTK itself writes for the same uneven grid', () => {
  const bytes = joined(exportVtr(readSnapshot(fixture('savez.npz'))));
  const { u, ...ours } = parseVtr(bytes);
  const { u: expected, ...theirs } = parseVtr(fixture('vtk.vtr'));
  expect(Object.keys(ours)).toEqual(['tags', 'x', 'y', 'z']);
  expect(ours).toEqual(theirs);
  expect(gap(u, expected)).toBeLessThan(1e-14);
  expect(bytes.toString()).toMatch(/"TimeValue".*>0\.25</);
});

test('exports hold every s-th point, and are as long as they said', () => {
  fc.assert(
    fc.property(
      snapshots,
      fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined }),
      (snapshot, maxPoints) => {
        const full = expand(snapshot.solution);
        const [sx, sy, sz] = full.shape.map((n) => Math.ceil(n / (maxPoints ?? n)));
        const [npy, vtr] = [exportNpy, exportVtr].map((write) => write(snapshot, { maxPoints }));
        expect([joined(npy).length, joined(vtr).length]).toEqual([npy.byteLength, vtr.byteLength]);
        const [dense, { x, y, z, u }] = [readNpy(joined(npy)), parseVtr(joined(vtr))];
        expect([x, y, z]).toEqual(
          [sx, sy, sz].map((s, mode) => snapshot.grid[mode].points.filter((_, i) => i % s === 0)),
        );
        expect([dense.shape, dense.data]).toEqual([[x.length, y.length, z.length], u]);
        expect(Math.max(...dense.shape)).toBeLessThanOrEqual(maxPoints ?? 9);
        const expected = [...z].flatMap((_, k) =>
          [...y].flatMap((_, j) => [...x].map((_, i) => full.get(i * sx, j * sy, k * sz))),
        );
        expect(gap(u, expected)).toBeLessThan(1e-13);
      },
    ),
  );
});

test('slabs of any size join to the whole', () => {
  fc.assert(
    fc.property(snapshots, fc.integer({ min: 1, max: 200 }), ({ solution }, size) => {
      const pieces = [
        ...slabs(
          solution,
          solution.shape.map((n) => [...Array(n).keys()]),
          size,
        ),
      ];
      expect(
        gap(
          pieces.flatMap((piece) => [...piece]),
          expand(solution).data,
        ),
      ).toBeLessThan(1e-13);
      for (const piece of pieces) expect(piece.length).toBeLessThanOrEqual(Math.max(size, solution.shape[0]));
    }),
  );
});

test('a grid of half a terabyte is sized at once and streams in small chunks', () => {
  const file = exportNpy(sampleSnapshot([4096, 4096, 4096]));
  expect(file.byteLength).toBe(128 + 8 * 4096 ** 3);
  const [, first] = file.chunks();
  expect(first.length).toBe(4 * 2 ** 20);
});

test('a slice pairs each value with its coordinates, in memory and as CSV', () => {
  fc.assert(
    fc.property(snapshots, modes, fc.nat(), (snapshot, mode, pick) => {
      const full = expand(snapshot.solution);
      const points = snapshot.grid.map((axis) => axis.points);
      const options = { axis: 'xyz'[mode], at: points[mode][pick % full.shape[mode]] + 0.1 };
      const file = exportSliceCsv(snapshot, options);
      expect(joined(file).length).toBeLessThanOrEqual(file.byteLength);
      const { data } = Papa.parse(joined(file).toString().trim(), { header: true, dynamicTyping: true });
      const slice = sliceSnapshot(snapshot, options);
      expect(slice.at).toBeCloseTo(options.at - 0.1, 12);
      expect(data).toEqual(
        Array.from(slice.values, (u, at) => ({
          [slice.axis]: slice.at,
          [slice.xLabel]: slice.x[at % slice.x.length],
          [slice.yLabel]: slice.y[Math.floor(at / slice.x.length)],
          u,
        })),
      );
      for (const { x, y, z, u } of data) {
        expect(u).toBeCloseTo(full.get(...[x, y, z].map((at, each) => points[each].indexOf(at))), 13);
      }
    }),
    { numRuns: 50 },
  );
});

test('the default slice is the middle of z, or the plane of a 2d problem', () => {
  expect(sliceSnapshot(sampleSnapshot([3, 4, 5]))).toMatchObject({ axis: 'z', at: 0 });
  expect(sliceSnapshot(sampleSnapshot([3, 1, 5]))).toMatchObject({ axis: 'y', xLabel: 'x', yLabel: 'z' });
});

test.each([
  [{ at: 99 }, /z = 99 is outside the grid/],
  [{ index: 5 }, /from 0 to 4/],
  [{ at: 0, index: 0 }, /give one/],
  [{ axis: 2 }, /"x", "y" or "z"/],
  [{ maxPoints: 0 }, /maxPoints is 0/],
  [{ maxpoints: 3 }, /Unknown key/],
])('refuses %j before any chunk', (options, message) => {
  expect(() => exportSliceCsv(sampleSnapshot([3, 4, 5]), options)).toThrow(message);
});
