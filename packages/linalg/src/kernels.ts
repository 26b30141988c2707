import { KERNELS_BASE64 } from './generated/kernels.js';
import { ComputationError } from './errors.js';
import type { ResidentKernels } from './resident/kernels.js';

/** A byte offset into the kernels' memory. */
export type Pointer = number;
type Flag = boolean | number;

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** The exports of assembly/index.ts, where each is documented. */
export interface Kernels extends ResidentKernels {
  readonly memory: Memory;
  readonly RESERVED_BYTES: { readonly value: number };
  clear(x: Pointer, n: number): void;
  copy(to: Pointer, from: Pointer, n: number): void;
  dot(x: Pointer, y: Pointer, n: number): number;
  maxAbs(x: Pointer, n: number): number;
  scale(alpha: number, x: Pointer, n: number): void;
  timesDiagonal(diagonal: Pointer, x: Pointer, result: Pointer, n: number, count: number): void;
  transpose(from: Pointer, rows: number, columns: number, to: Pointer): void;
  permute(
    from: Pointer,
    m: number,
    n: number,
    p: number,
    to: Pointer,
    iStride: number,
    jStride: number,
    kStride: number,
  ): void;
  gemm(
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: Pointer,
    transposeA: Flag,
    b: Pointer,
    transposeB: Flag,
    c: Pointer,
    add: Flag,
  ): void;
  householderQr(a: Pointer, m: number, n: number, taus: Pointer, work: Pointer): void;
  pivotedQr(
    a: Pointer,
    m: number,
    n: number,
    allowed: number,
    limit: number,
    order: Pointer,
    taus: Pointer,
    work: Pointer,
  ): number;
  formQ(a: Pointer, m: number, count: number, offset: number, taus: Pointer, q: Pointer, work: Pointer): void;
  takeUpper(a: Pointer, m: number, n: number, rows: number, r: Pointer): void;
  symmetrize(a: Pointer, n: number): number;
  symmetricEigen(a: Pointer, n: number, values: Pointer, vectors: Pointer, work: Pointer): Flag;
  squareSvd(a: Pointer, n: number, values: Pointer, u: Pointer, v: Pointer, work: Pointer): Flag;
  extendBasis(
    basis: Pointer,
    n: number,
    size: number,
    rest: Pointer,
    count: number,
    weights: Pointer,
    allowed: number,
    limit: number,
    coefficients: Pointer,
    work: Pointer,
  ): number;
  weightedSquares(columns: Pointer, n: number, count: number, weights: Pointer): number;
  stackCoordinates(
    inside: Pointer,
    size: number,
    along: Pointer,
    added: number,
    count: number,
    to: Pointer,
  ): void;
  usePlan(n: number, padded: number, tables: Pointer, work: Pointer): void;
  filterColumns(
    x: Pointer,
    result: Pointer,
    columns: number,
    symbol: Pointer,
    slope: number,
    shifts: Pointer,
  ): void;
  transformColumns(re: Pointer, im: Pointer, columns: number): void;
  multiplyEntries(to: Pointer, a: Pointer, b: Pointer, n: number, add: Flag): void;
  divideBySums(x: Pointer, along: Pointer, n: number, across: Pointer, count: number): void;
  multiplyRows(to: Pointer, factors: Pointer, x: Pointer, n: number, count: number, add: boolean): void;
  sweepGrid(x: Pointer, n: number, entries: Pointer, line: number, plane: number, direction: number): void;
  transformLines(
    x: Pointer,
    faster: number,
    n: number,
    slower: number,
    table: Pointer,
    symbol: Pointer,
    work: Pointer,
  ): void;
  axpy(alpha: number, x: Pointer, y: Pointer, n: number): void;
  columnDots(a: Pointer, stride: number, count: number, v: Pointer, n: number, out: Pointer): void;
  addColumns(
    a: Pointer,
    stride: number,
    count: number,
    alpha: number,
    w: Pointer,
    y: Pointer,
    n: number,
  ): void;
  luFactor(
    a: Pointer,
    n: number,
    stride: number,
    lower: number,
    upper: number,
    pivots: Pointer,
    work: Pointer,
  ): number;
  luSolve(
    a: Pointer,
    n: number,
    stride: number,
    lower: number,
    upper: number,
    pivots: Pointer,
    columns: Pointer,
    count: number,
    work: Pointer,
  ): void;
  luSolveByRows: Kernels['luSolve'];
  transposeToPlaces(
    columns: Pointer,
    n: number,
    count: number,
    places: Pointer,
    rows: Pointer,
    isBack: Flag,
  ): void;
}

// Node and browsers both have these, but TypeScript declares them only with the DOM.
declare function atob(text: string): string;
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** Node's own decoder spares a short run some milliseconds. */
function decoded(base64: string): Uint8Array {
  const { Buffer } = globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array } };
  if (Buffer) return Buffer.from(base64, 'base64');
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

let compiled: object | undefined;

export function loadKernels(imports: object): Kernels {
  try {
    compiled ??= new WebAssembly.Module(decoded(KERNELS_BASE64));
    return new WebAssembly.Instance(compiled, imports).exports;
  } catch (cause) {
    // Memory that cannot be reserved gives a RangeError, and unknown instructions give a CompileError.
    const message =
      cause instanceof RangeError
        ? 'WebAssembly could not reserve its memory, which takes 10 GB of address space. Raise the limit on that (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler.'
        : 'WebAssembly SIMD is not available; use Node 20 or a current browser.';
    throw new ComputationError(message, { cause });
  }
}
