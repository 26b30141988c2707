import { concatenate, int64, littleEndian } from './bytes.js';
import { writeNpyHeader } from './npy-header.js';

export function floatsNpy(data: Float64Array, shape: readonly number[] = [data.length]): Uint8Array {
  return concatenate(writeNpyHeader('<f8', shape), littleEndian(data));
}

export function scalarNpy(value: number): Uint8Array {
  return floatsNpy(Float64Array.of(value), []);
}

export function integerNpy(value: number): Uint8Array {
  return concatenate(writeNpyHeader('<i8', []), int64(value));
}

export function bytesNpy(bytes: Uint8Array): Uint8Array {
  return concatenate(writeNpyHeader('|u1', [bytes.length]), bytes);
}
