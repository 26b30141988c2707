import { allocate } from './allocate.js';
import { ComputationError } from './errors.js';
import { loadKernels, type Kernels, type Pointer } from './kernels.js';
import { FlatMatrix, requireFiniteEntries } from './matrix.js';
import { importsFrom, type Host } from './resident/kernels.js';

const PAGE_BYTES = 65536;
const MOST_BYTES = 2 ** 31;
/** A product reads a few numbers past the end of its operands. */
const SLACK_BYTES = 64;

/** The kernels' memory as a stack that each operation starts afresh. No pointer outlives an operation. */
export class Workspace {
  /** Answers the resident operations, once there are any. */
  host?: Host;
  readonly kernels: Kernels = loadKernels(importsFrom(this));
  /** Where the stack starts. What is resident lies below. */
  base = this.kernels.RESERVED_BYTES.value;
  /** The whole memory, and views of it. They are replaced when it grows. */
  private buffer = this.kernels.memory.buffer;
  numbers = new Float64Array(this.buffer);
  words = new Int32Array(this.buffer);
  /** How far the stack may go before the memory must grow. */
  private end = 0;
  private top = 0;

  reset(): this {
    this.top = this.base;
    return this;
  }

  /** Runs `use`, and frees all that it reserved. */
  scoped<Result>(use: () => Result): Result {
    const { top } = this;
    const result = use();
    this.top = top;
    return result;
  }

  /** Room for `length` numbers, with arbitrary contents. */
  reserve(length: number): Pointer {
    const pointer = this.top;
    this.top += 64 * Math.ceil(length / 8);
    if (this.top > this.end) this.grow();
    return pointer;
  }

  /** Makes room for what is resident, up to at least this byte. No stack is in use then. Returns the new base. */
  raiseBase(least: number): number {
    this.top = 64 * Math.ceil(least / 64);
    if (this.top > this.end) this.grow();
    return (this.base = this.top);
  }

  write(pointer: Pointer, values: ArrayLike<number>): void {
    this.numbers.set(values, pointer >> 3);
  }

  push(values: Float64Array): Pointer {
    const pointer = this.reserve(values.length);
    this.numbers.set(values, pointer >> 3);
    return pointer;
  }

  /**
   * Pushes a matrix divided by `unit`, a power of two near its largest entry, so that sums of squares
   * neither overflow nor underflow. Throws on NaN or infinity.
   */
  pushScaled(matrix: FlatMatrix): { pointer: Pointer; unit: number } {
    const pointer = this.push(matrix.data);
    const unit = this.rescale(pointer, matrix.data.length);
    if (Number.isNaN(unit)) requireFiniteEntries(matrix, 'The matrix');
    return { pointer, unit };
  }

  /** The same in place. Returns the unit, which is NaN if an entry is not finite. */
  rescale(pointer: Pointer, length: number): number {
    const largest = this.kernels.maxAbs(pointer, length);
    if (largest === 0 || (largest > 1e-9 && largest < 1e9)) return 1;
    const unit = 2 ** Math.min(1022, Math.max(-1022, Math.round(Math.log2(largest))));
    this.kernels.scale(1 / unit, pointer, length);
    return unit;
  }

  /** A window on the memory, valid until the next `reserve`. */
  view(pointer: Pointer, length: number): Float64Array {
    return new Float64Array(this.buffer, pointer, length);
  }

  read(pointer: Pointer, length: number, unit = 1): Float64Array {
    if (unit !== 1) this.kernels.scale(unit, pointer, length);
    const values = allocate(length);
    values.set(new Float64Array(this.buffer, pointer, length));
    return values;
  }

  readMatrix(pointer: Pointer, rows: number, columns: number, unit = 1): FlatMatrix {
    return new FlatMatrix(rows, columns, this.read(pointer, rows * columns, unit));
  }

  private grow(): void {
    if (this.top > MOST_BYTES - SLACK_BYTES) {
      throw new ComputationError(
        'One matrix operation needs more than 2 GB; use smaller matrices or a lower rank.',
      );
    }
    const { memory } = this.kernels;
    const bytes = Math.min(MOST_BYTES, 1.5 * this.top);
    memory.grow(Math.max(0, Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES)));
    this.buffer = memory.buffer;
    this.numbers = new Float64Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.end = memory.buffer.byteLength - SLACK_BYTES;
  }
}

let shared: Workspace | undefined;

/** Starts an operation. The kernels are compiled on first use. */
export function openWorkspace(): Workspace {
  return (shared ??= new Workspace()).reset();
}
