import { InputError } from '@rail/linalg';

export function requireBytes(bytes: Uint8Array, name: string): void {
  if (bytes instanceof Uint8Array) return;
  throw new InputError(`${name} must be given as a Uint8Array of its bytes.`);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function startsWith(bytes: Uint8Array, latin1: string): boolean {
  return [...latin1].every((letter, i) => bytes[i] === letter.charCodeAt(0));
}

export function concatenate(first: Uint8Array, second: Uint8Array): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** A view, not a copy. WebAssembly is little-endian, and so is every host that shares arrays with it. */
export function littleEndian(values: Float64Array | BigInt64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function int64(value: number): Uint8Array {
  return littleEndian(BigInt64Array.of(BigInt(value)));
}

export function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is damaged: ${cause}. Copy it anew, or write it again.`);
}
