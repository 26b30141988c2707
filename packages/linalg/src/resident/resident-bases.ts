import type { Pointer } from '../kernels.js';
import type { FlatMatrix } from '../matrix.js';
import type { ColumnMap, SolvableMap } from './column-map.js';
import { residentHeap, type Core, type Heap, type Resident, type Three } from './heap.js';

/** A Tucker tensor. */
export interface CoreAndFactors {
  readonly core: Core;
  readonly factors: Three<FlatMatrix>;
}

/** Σ weight·(factors[0] ⊗ factors[1] ⊗ factors[2])·tensor. A missing factor is the identity. */
export interface OperatorOnTensor {
  readonly operator: readonly {
    readonly weight: number;
    readonly factors: readonly (ColumnMap | undefined)[];
  }[];
  readonly tensor: CoreAndFactors;
}

/** The same for a core that fills some bases. */
export interface OperatorOnCore extends Pick<OperatorOnTensor, 'operator'> {
  readonly bases: ResidentBases;
  readonly core: Core;
}

export interface ProbeRule {
  readonly count: number;
  /** A whole number below 2³². */
  readonly seed: number;
  /** Nothing is returned for a mode whose part is within `least`, or within the part `rounding` of the whole. */
  readonly least: number;
  readonly rounding: number;
}

/** How {@link ResidentBases.solveSum} enriches the bases. */
export interface SweepRule {
  /** A basis is enriched until it lacks this part of the allowed error. */
  readonly enrichment: number;
  /** The ratio of one shift to the next, where a stiff stage needs several. */
  readonly shiftRatio: number;
  readonly mostSweeps: number;
}

/** The places of the fields of the kernels' record of a basis, in words. */
const [DATA, COUNT] = [0, 2];

/**
 * Three orthonormal bases that only grow. They stay in the kernels' memory, with their images under maps, and each
 * operation on them is one call. All that goes in or out is a copy. When later bases need the room, these move out,
 * and they move back in if they are used again.
 */
export abstract class ResidentBases implements Resident {
  /** The number of columns of each basis. */
  declare shape: Three<number>;
  /** The number of rows of each. */
  declare readonly sizes: Three<number>;
  /** Each is out of date if it has fewer columns than `shape` says. */
  declare private readonly copies: FlatMatrix[];
  declare private readonly heap: Heap;
  /** The kernels' record of all three bases, which starts with a pointer to each. It is 0 while they are out. */
  declare private record: Pointer;
  /** The factors that the bases began as. A tensor with these is known to lie in the bases. */
  declare private readonly first: Three<FlatMatrix>;
  /** So is the result of the last truncation, which the kernels still hold. */
  declare private truncated: CoreAndFactors | undefined;
  declare private truncatedRecord: Pointer;

  constructor(factors: Three<FlatMatrix>) {
    this.shape = [factors[0].columns, factors[1].columns, factors[2].columns];
    this.sizes = [factors[0].rows, factors[1].rows, factors[2].rows];
    this.copies = [factors[0], factors[1], factors[2]];
    this.first = factors;
    this.truncated = undefined;
    this.record = this.truncatedRecord = 0;
    this.heap = residentHeap();
    this.heap.outdate();
  }

  /** Told the shape after the bases have grown, before a core of that shape is made. It may throw. */
  abstract admit(shape: Three<number>): void;

  /** Solves (I − gamma·(A ⊕ B ⊕ C))·G = rhs, for matrices that are not all symmetric. */
  abstract solveGeneral(matrices: Three<FlatMatrix>, gamma: number, rhs: Core): Core;

  basis(mode: number): FlatMatrix {
    if (this.copies[mode].columns === this.shape[mode]) return this.copies[mode];
    const { space } = this.heap;
    const data = space.words[(this.basisAt(mode) >> 2) + DATA];
    return (this.copies[mode] = space.readMatrix(data, this.sizes[mode], this.shape[mode]));
  }

  /** Adds directions until the columns are within `allowed` of the basis. */
  enrich(mode: number, { data, rows, columns }: FlatMatrix, allowed: number): void {
    const mark = this.begin();
    this.heap.kernels.enrich(this.basisAt(mode), this.heap.pushBlock(data, rows, columns, 1), 0, allowed);
    this.end(mark);
    this.admit(this.shape);
  }

  /** The core of the sum of the parts. Each basis grows until it leaves out no more than about `allowed`. */
  projectSum(parts: readonly OperatorOnTensor[], allowed: number): Core {
    const { heap } = this;
    const { kernels } = heap;
    const mark = this.begin();
    const sum = kernels.newSum();
    for (let p = 0; p < parts.length; p++) {
      const { operator, tensor } = parts[p];
      if (operator.length === 0) continue;
      kernels.actOn(sum, tensor === this.truncated ? this.truncatedRecord : this.stageTensor(tensor));
      for (let t = 0; t < operator.length; t++) {
        const { weight, factors: maps } = operator[t];
        kernels.addTerm(sum, weight, heap.mapOf(maps[0]), heap.mapOf(maps[1]), heap.mapOf(maps[2]));
      }
    }
    const core = heap.readCore(kernels.projectSum(this.record, sum, allowed));
    this.end(mark);
    return core;
  }

  /**
   * Solves (I − gamma·(maps[0] ⊕ maps[1] ⊕ maps[2]))·U = rhs to a relative tolerance, and enriches the bases as needed.
   * It is 'outgrown' if a growing mode makes the matrix singular, and 'unsettled' if the sweeps run out.
   */
  solveSum(
    maps: Three<SolvableMap>,
    gamma: number,
    rhs: Core,
    tolerance: number,
    rule: SweepRule,
  ): Core | 'outgrown' | 'unsettled' {
    const { heap } = this;
    const mark = this.begin();
    const result = heap.kernels.solveSumStage(
      this.record,
      heap.mapOf(maps[0]),
      heap.mapOf(maps[1]),
      heap.mapOf(maps[2]),
      gamma,
      heap.pushCore(rhs),
      tolerance,
      rule.enrichment,
      rule.shiftRatio,
      rule.mostSweeps,
    );
    const core = result === 1 ? 'outgrown' : result === 2 ? 'unsettled' : heap.readCore(result);
    this.end(mark);
    return core;
  }

  /** The HOSVD of a core, to an absolute error. The result must not be changed. */
  truncate(core: Core, allowed: number): CoreAndFactors {
    const { heap } = this;
    const mark = this.begin();
    this.truncated = undefined;
    this.truncatedRecord = heap.kernels.truncate(this.record, heap.pushCore(core), allowed);
    heap.kernels.release(mark);
    const { words } = heap.space;
    const at = this.truncatedRecord >> 2;
    return (this.truncated = {
      core: heap.readCore(words[at + 3]),
      factors: [heap.readMatrix(words[at]), heap.readMatrix(words[at + 1]), heap.readMatrix(words[at + 2])],
    });
  }

  /** Vᵀ·map·U along one mode, for this basis V and the source's basis U. Only what has grown is computed anew. */
  projected(mode: number, source: ResidentBases, map: ColumnMap | undefined): FlatMatrix {
    const { heap } = this;
    const mark = this.begin();
    if (!source.record) source.moveIn();
    const matrix = heap.readMatrix(
      heap.kernels.projectMap(this.basisAt(mode), source.basisAt(mode), heap.mapOf(map)),
    );
    heap.kernels.release(mark);
    return matrix;
  }

  /**
   * For each mode, columns whose norm estimates that of the sum of the parts outside its basis. The other axes are
   * probed whole, and not within their bases, so a part that lies outside two bases at once is seen too.
   */
  probeOutside(parts: readonly OperatorOnCore[], rule: ProbeRule): (FlatMatrix | undefined)[] {
    const { heap } = this;
    const { kernels } = heap;
    const mark = this.begin();
    const probing = kernels.newProbing(this.record, rule.count, rule.seed);
    for (const { operator, bases, core } of parts) {
      const [source, staged] = [bases.record || bases.moveIn(), heap.pushCore(core)];
      for (const { weight, factors } of operator)
        kernels.addProbedTerm(
          probing,
          source,
          staged,
          weight,
          heap.mapOf(factors[0]),
          heap.mapOf(factors[1]),
          heap.mapOf(factors[2]),
        );
    }
    const outside = this.shape.map((_, mode) => {
      const columns = kernels.probedOutside(probing, mode, rule.least, rule.rounding);
      return columns ? heap.readMatrix(columns) : undefined;
    });
    kernels.release(mark);
    return outside;
  }

  leave(): void {
    for (let mode = 0; mode < 3; mode++) this.basis(mode);
    this.heap.kernels.freeBases(this.record);
    this.record = 0;
    this.truncated = undefined;
  }

  private basisAt(mode: number): Pointer {
    return this.heap.space.words[(this.record >> 2) + mode];
  }

  private stageTensor({ core, factors }: CoreAndFactors): Pointer {
    const { heap } = this;
    const staged = heap.pushCore(core);
    if (factors === this.first) return heap.kernels.inLeadingColumns(this.record, staged);
    return heap.kernels.newTucker(
      staged,
      heap.pushMatrix(factors[0]),
      heap.pushMatrix(factors[1]),
      heap.pushMatrix(factors[2]),
    );
  }

  /** Starts an operation, and returns the mark to release at its end. */
  private begin(): Pointer {
    this.heap.begin(this);
    if (!this.record) this.moveIn();
    return this.heap.kernels.mark();
  }

  private moveIn(): Pointer {
    this.heap.moveIn(this);
    return (this.record = this.heap.kernels.newBases(
      this.stageBasis(0),
      this.stageBasis(1),
      this.stageBasis(2),
    ));
  }

  private stageBasis(mode: number): Pointer {
    const { kernels, space } = this.heap;
    const { rows, columns, data } = this.copies[mode];
    const basis = kernels.newBasis(rows, columns);
    space.write(space.words[(basis >> 2) + DATA], data);
    return basis;
  }

  private end(mark: Pointer): void {
    const { words } = this.heap.space;
    const at = this.record >> 2;
    this.heap.kernels.release(mark);
    this.shape = [
      words[(words[at] >> 2) + COUNT],
      words[(words[at + 1] >> 2) + COUNT],
      words[(words[at + 2] >> 2) + COUNT],
    ];
  }
}
