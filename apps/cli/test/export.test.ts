import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { readNpy, writeSnapshot } from '@rail/io';
import { Tucker } from '@rail/tensor';
import { describe, expect, it } from 'vitest';
import { rowsOf, scratch } from './rail.js';

const { at, text, rail, succeed, refuse, names } = scratch();

/** u = (1 + x)(2 + y)(3 + z) on the points 0, 1, 2, … */
function saveProduct(name, shape) {
  const grid = shape.map((n) => ({
    points: Float64Array.from({ length: n }, (_, i) => i),
    weights: new Float64Array(n).fill(1),
  }));
  const solution = Tucker.outer(grid.map(({ points }, mode) => points.map((x) => x + mode + 1)));
  writeFileSync(at(name), writeSnapshot({ time: 0.5, solution, grid }));
}
saveProduct('small.npz', [7, 5, 3]);
saveProduct('large.npz', [2000, 2000, 2000]);

describe('rail export', () => {
  it('writes the grid with each value on its axes', async () => {
    await Promise.all([succeed('export small.npz u.npy'), succeed('export small.npz u.VTR')]);
    const u = readNpy(readFileSync(at('u.npy')));
    expect([u.shape, u.get(6, 1, 2), u.get(2, 4, 0)]).toEqual([[7, 5, 3], 7 * 3 * 5, 3 * 6 * 3]);
    expect(text('u.VTR')).toContain('WholeExtent="0 6 0 4 0 2"');
  });

  it('writes the plane nearest to a coordinate', async () => {
    expect((await succeed('export small.npz u.csv --slice y=pi')).stdout).toContain('y = 3');
    const rows = rowsOf(text('u.csv'));
    expect(rows).toHaveLength(21);
    for (const { x, y, z, u } of rows) expect([y, u]).toEqual([3, (1 + x) * 5 * (3 + z)]);
    expect((await succeed('export small.npz u.png --slice x')).stdout).toMatch(/x = 3.*from 24 to 120/);
    expect(text('u.png').slice(1, 4)).toBe('PNG');
  });

  it('refuses a huge file, and coarsens on request', async () => {
    await refuse('export large.npz huge.npy', /64 GB.*--max-points/);
    await succeed('export large.npz huge.npy --max-points 4');
    expect(readNpy(readFileSync(at('huge.npy'))).get(1, 2, 3)).toBe(501 * 1002 * 1503);
  });

  it('replaces a file only with --force, and only with a whole one', async () => {
    writeFileSync(at('mine.npy'), 'mine');
    await refuse('export small.npz mine.npy', /exists.*--force/);
    const command = 'export large.npz mine.npy --max-points 100 --force';
    expect((await rail(command, { stopAt: { signal: 'SIGINT', count: 2 } })).status).toBe(130);
    expect(text('mine.npy')).toBe('mine');
    expect(names('.').filter((name) => name.startsWith('.'))).toEqual([]);
    await succeed('export small.npz mine.npy --force');
    expect(readNpy(readFileSync(at('mine.npy'))).shape).toEqual([7, 5, 3]);
  });

  it('refuses bad input, and writes nothing', async () => {
    writeFileSync(at('cut.npz'), readFileSync(at('small.npz')).subarray(0, 900));
    await refuse('export cut.npz no.vtr', /cut\.npz/);
    await refuse('export small.npz no.vtk', /\.vtr, \.npy, \.csv or \.png/);
    await refuse('export small.npz no.vtr --slice z', /--slice is for/);
    expect(existsSync(at('no.vtr'))).toBe(false);
  });
});
