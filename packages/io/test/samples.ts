import { InputError } from '@rail/linalg';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { randomTucker, triples } from '../../tensor/test/arbitraries.js';

export const fixture = (name) => new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));
export const joined = (file) => Buffer.concat([...file.chunks()]);

export const sampleSnapshot = (shape, rank = [2, 3, 2], seed = 1) => ({
  time: seed / 7,
  solution: randomTucker(shape, rank, seed),
  grid: shape.map((n, mode) => ({
    points: Float64Array.from({ length: n }, (_, i) => (i * i + i) / 3 - mode),
    weights: Float64Array.from({ length: n }, (_, i) => 1 / (i + mode + 1)),
  })),
});
export const snapshots = fc
  .tuple(triples(9), triples(4), fc.nat())
  .map((choice) => sampleSnapshot(...choice));

/** An archive with sound checksums, in which members are replaced or, if undefined, removed. */
export const repacked = (bytes, changes) =>
  zipSync(Object.fromEntries(Object.entries({ ...unzipSync(bytes), ...changes }).filter(([, npy]) => npy)));

export const npyWith = (dictionary, data = []) =>
  Buffer.concat([
    Buffer.from('\x93NUMPY\x01\0', 'latin1'),
    Uint8Array.of(dictionary.length % 256, dictionary.length >> 8),
    Buffer.from(dictionary),
    new Uint8Array(Float64Array.from(data).buffer),
  ]);

/** Overwrites, insertions and deletions. */
export const mutations = (bytes) =>
  fc
    .array(
      fc.tuple(
        fc.noBias(fc.nat(bytes.length - 1)),
        fc.oneof(fc.uint8Array({ maxLength: 4 }), fc.constant([255, 255, 255, 255]), fc.constant([0, 0])),
        fc.option(fc.nat(40), { freq: 2 }),
      ),
      { minLength: 1, maxLength: 3 },
    )
    .map((edits) => {
      const list = [...bytes];
      for (const [at, put, cut] of edits) list.splice(at, cut ?? put.length, ...put);
      return Uint8Array.from(list);
    });

/** The result, or undefined after an InputError. Any other error fails the test. */
export function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
