// The part of the kernels' memory that outlives an operation. It lies below the workspace.
import { allocate } from '../allocate.js';
import { ComputationError, InputError } from '../errors.js';
import type { Kernels, Pointer } from '../kernels.js';
import { FlatMatrix } from '../matrix.js';
import { openWorkspace, type Workspace } from '../workspace.js';
import { stepsOf, type ColumnMap, type SolvableMap } from './column-map.js';
import type { Host } from './kernels.js';

export type Three<T> = readonly [T, T, T];

/** An array with three indices, of which the first varies fastest. */
export interface Core {
  readonly shape: Three<number>;
  readonly data: Float64Array;
}

/** What has data in the heap, and is called back during its own operations. */
export interface Resident {
  /** Copies out what it must keep, and frees the rest. */
  leave(): void;
  admit(shape: Three<number>): void;
  solveGeneral(matrices: Three<FlatMatrix>, gamma: number, rhs: Core): Core;
}

/** A map returned a matrix of the wrong shape. */
class MapShapeError extends InputError {}

/** A block's numbers follow its three sizes, at this many bytes. */
export const BLOCK_HEADER = 32;
/** Maps stay from step to step, until there are this many or the heap is this large. */
const [MOST_MAPS, MOST_KEPT_BYTES] = [256, 2 ** 25];
const CLAIM_AHEAD = 2 ** 18;

export class Heap implements Host {
  readonly kernels: Kernels;
  /** Whose operation is running. */
  active?: Resident;
  private residents: Resident[] = [];
  private isOutdated = false;
  /** How many operations are waiting for a map of the user's, which may itself start a run. */
  private waiting = 0;
  private readonly start: number;
  private readonly maps: ColumnMap[] = [];
  private readonly stagedMaps = new Map<ColumnMap, Pointer>();
  private readonly stagedArrays = new Map<Float64Array, Pointer>();
  private readonly names = new Map<string, number>();

  constructor(readonly space: Workspace) {
    this.kernels = space.kernels;
    this.start = space.base;
    space.host = this;
  }

  /** Says that a new step has begun. The present residents leave before the next operation. */
  outdate(): void {
    this.isOutdated = true;
  }

  /** Starts an operation of a resident, which must then move in if it is out. */
  begin(resident: Resident): void {
    if (this.isOutdated) this.vacate();
    this.active = resident;
  }

  moveIn(resident: Resident): void {
    this.residents.push(resident);
  }

  /** A copy that lasts until the operation ends. */
  pushBlock(data: Float64Array, nx: number, ny: number, nz: number): Pointer {
    const block = this.kernels.newBlock(nx, ny, nz);
    this.space.numbers.set(data, (block + BLOCK_HEADER) >> 3);
    return block;
  }

  pushMatrix({ data, rows, columns }: FlatMatrix): Pointer {
    return this.pushBlock(data, rows, columns, 1);
  }

  pushCore({ data, shape }: Core): Pointer {
    return this.pushBlock(data, shape[0], shape[1], shape[2]);
  }

  readCore(block: Pointer): Core {
    const { words } = this.space;
    const at = block >> 2;
    const length = words[at] * words[at + 1] * words[at + 2];
    return {
      shape: [words[at], words[at + 1], words[at + 2]],
      data: this.space.read(block + BLOCK_HEADER, length),
    };
  }

  readMatrix(block: Pointer): FlatMatrix {
    const { words } = this.space;
    return this.space.readMatrix(block + BLOCK_HEADER, words[block >> 2], words[(block >> 2) + 1]);
  }

  /** The kernels' record of a map. A missing one is the identity. */
  mapOf(map: ColumnMap | undefined): Pointer {
    return map ? (this.stagedMaps.get(map) ?? this.stageMap(map)) : 0;
  }

  claim(end: Pointer): Pointer {
    return this.space.raiseBase((end >>> 0) + CLAIM_AHEAD);
  }

  applyMap(id: number, x: Pointer, rows: number, count: number, result: Pointer, resultRows: number): void {
    const columns = this.space.readMatrix(x, rows, count);
    this.answer(result, resultRows, count, () => this.maps[id].apply(columns));
  }

  solveMap(id: number, gamma: number, shift: number, x: Pointer, rows: number, count: number): void {
    const columns = this.space.readMatrix(x, rows, count);
    const map = this.maps[id] as SolvableMap;
    this.answer(x, rows, count, () => map.solve(gamma, allocate(count).fill(shift), columns));
  }

  solveGeneral(a: Pointer, b: Pointer, c: Pointer, gamma: number, core: Pointer): void {
    const matrices = [this.readMatrix(a), this.readMatrix(b), this.readMatrix(c)] as const;
    const { data } = (this.active as Resident).solveGeneral(matrices, gamma, this.readCore(core));
    this.space.write(core + BLOCK_HEADER, data);
  }

  admit(nx: number, ny: number, nz: number): void {
    this.active?.admit([nx, ny, nz]);
  }

  notFinite(): never {
    throw new InputError('A matrix has NaN or infinity; give finite numbers.');
  }

  notConverged(): never {
    throw new ComputationError(
      'An SVD or a symmetric eigenproblem did not converge; please report the problem.',
    );
  }

  private answer(to: Pointer, rows: number, columns: number, compute: () => FlatMatrix): void {
    // A run that the map starts has residents of its own, and leaves these alone.
    const { active, residents } = this;
    this.residents = [];
    this.waiting++;
    try {
      const result = FlatMatrix.from(compute(), "An axis's result");
      if (result.rows !== rows || result.columns !== columns) {
        throw new MapShapeError(
          `An axis's operator returned a ${result.rows}×${result.columns} matrix; it must return ${rows}×${columns}.`,
        );
      }
      this.space.write(to, result.data);
    } finally {
      this.vacate();
      this.waiting--;
      this.active = active;
      this.residents = residents;
    }
  }

  private vacate(): void {
    for (const resident of this.residents) resident.leave();
    this.residents = [];
    this.isOutdated = false;
    if (this.waiting > 0) return;
    // An operation that threw has left its blocks behind.
    this.kernels.release(0);
    if (this.maps.length <= MOST_MAPS && this.space.base <= MOST_KEPT_BYTES) return;
    this.kernels.resetHeap();
    this.space.base = this.start;
    this.maps.length = 0;
    for (const staged of [this.stagedMaps, this.stagedArrays, this.names]) staged.clear();
  }

  private stageMap(map: ColumnMap & Partial<SolvableMap>): Pointer {
    const { kernels, names } = this;
    if (!names.has(map.name)) names.set(map.name, names.size);
    const steps = stepsOf(map.apply) ?? [];
    const isSolvable = steps.length === 1 && !!steps[0].plan && stepsOf(map.solve) === steps;
    const name = names.get(map.name) as number;
    const staged = kernels.newMap(
      this.maps.push(map) - 1,
      name,
      isSolvable,
      !!map.isSymmetric,
      !!map.isDissipative,
    );
    for (const { values, plan } of steps.toReversed())
      kernels.prependStep(
        staged,
        this.stageArray(values),
        plan ? this.stageArray(plan.tables) : 0,
        plan?.padded ?? 0,
      );
    this.stagedMaps.set(map, staged);
    return staged;
  }

  private stageArray(values: Float64Array): Pointer {
    let pointer = this.stagedArrays.get(values);
    if (pointer) return pointer;
    pointer = this.kernels.allocate(values.length);
    this.space.write(pointer, values);
    this.stagedArrays.set(values, pointer);
    return pointer;
  }
}

let shared: Heap | undefined;

export function residentHeap(): Heap {
  return (shared ??= new Heap(openWorkspace()));
}
