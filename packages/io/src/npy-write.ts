import { concatenate, int64, littleEndian, viewOf } from './bytes.js';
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

/** NumPy's text type, which opens without pickling: UTF-32, padded with zeros to the longest entry. */
export function textsNpy(texts: readonly string[], shape: readonly number[] = [texts.length]): Uint8Array {
  const codes = texts.map((text) => Array.from(text, (letter) => letter.codePointAt(0) as number));
  const width = Math.max(1, ...codes.map(({ length }) => length));
  const bytes = new Uint8Array(4 * width * texts.length);
  const view = viewOf(bytes);
  codes.forEach((text, i) => text.forEach((code, k) => view.setUint32(4 * (i * width + k), code, true)));
  return concatenate(writeNpyHeader(`<U${width}`, shape), bytes);
}

export function bytesNpy(bytes: Uint8Array): Uint8Array {
  return concatenate(writeNpyHeader('|u1', [bytes.length]), bytes);
}
