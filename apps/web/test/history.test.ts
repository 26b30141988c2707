import fc from 'fast-check';
import { expect, test } from 'vitest';
import { History } from '../src/state/history.js';
import { Trace } from '../src/state/trace.js';

const frameOf = (id, bytes) => ({ id, bytes, reading: { time: id } });
const gapsOf = (values) => values.slice(1).map((value, i) => value - values[i]);

test('the history stays under its cap, keeps the newest frame, and reports all that it drops', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 1200 }), { size: 'medium' }), (sizes) => {
      const history = new History(1000);
      const stored = new Set();
      sizes.forEach((bytes, id) => {
        stored.add(id);
        for (const gone of history.add(frameOf(id, bytes))) expect(stored.delete(gone)).toBe(true);
        expect(history.frames.map((frame) => frame.id)).toEqual([...stored]);
        expect(history.frames.at(-1).id).toBe(id);
        expect(history.bytes).toBe(history.frames.reduce((sum, frame) => sum + frame.bytes, 0));
        expect(history.bytes).toBeLessThanOrEqual(Math.max(1000, bytes));
      });
    }),
  );
});

test('thinning keeps the start, the frame that is shown, and even gaps', () => {
  const history = new History(50);
  const shown = frameOf(7, 1);
  for (let id = 0; id < 5000; id++) history.add(id === 7 ? shown : frameOf(id, 1), shown);
  const times = history.frames.map(({ id }) => id);
  expect(times.slice(0, 2)).toEqual([0, 7]);
  expect(Math.max(...gapsOf(times))).toBeLessThan((2 * 5000) / 48);
  expect([history.at(8), history.at(-1).id]).toEqual([shown, 0]);
});

test('a trace of any length is short and even, and ends with the newest row', () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 40_000 }), (length) => {
      const trace = new Trace();
      for (let row = 0; row < length; row++) trace.add(row);
      const { rows } = trace;
      expect([rows[0], rows.at(-1)]).toEqual([0, length - 1]);
      expect(rows.length).toBeGreaterThanOrEqual(Math.min(length, 512));
      expect(rows.length).toBeLessThanOrEqual(1024);
      expect(new Set(gapsOf(rows.slice(0, -1))).size).toBe(1);
    }),
    { examples: [[1024], [1025], [1026], [2048], [2049], [2050]] },
  );
});
