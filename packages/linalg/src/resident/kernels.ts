// The functions of assembly/resident, where each is documented. Records and blocks are pointers, and null is 0.
type Pointer = number;
type Flag = boolean | number;

export interface ResidentKernels {
  resetHeap(): void;
  allocate(length: number): Pointer;
  mark(): Pointer;
  release(until: Pointer): void;
  newBlock(nx: number, ny: number, nz: number): Pointer;
  norm(x: Pointer, n: number): number;
  addToCorner(
    sum: Pointer,
    sumX: number,
    sumY: number,
    weight: number,
    term: Pointer,
    nx: number,
    ny: number,
    nz: number,
  ): void;
  cornerDot(
    a: Pointer,
    ax: number,
    ay: number,
    az: number,
    b: Pointer,
    bx: number,
    by: number,
    bz: number,
  ): number;
  newMap(id: number, name: number, isSolvable: Flag, isSymmetric: Flag, isDissipative: Flag): Pointer;
  prependStep(map: Pointer, values: Pointer, tables: Pointer, padded: number): void;
  newBasis(rows: number, count: number): Pointer;
  newBases(x: Pointer, y: Pointer, z: Pointer): Pointer;
  freeBases(bases: Pointer): void;
  projectMap(basis: Pointer, source: Pointer, map: Pointer): Pointer;
  enrich(basis: Pointer, columns: Pointer, weights: Pointer, allowed: number): Pointer;
  newSum(): Pointer;
  newTucker(core: Pointer, x: Pointer, y: Pointer, z: Pointer): Pointer;
  inLeadingColumns(bases: Pointer, core: Pointer): Pointer;
  actOn(sum: Pointer, tensor: Pointer): void;
  addTerm(sum: Pointer, weight: number, x: Pointer, y: Pointer, z: Pointer): void;
  projectSum(bases: Pointer, sum: Pointer, allowed: number): Pointer;
  solveSumStage(
    bases: Pointer,
    x: Pointer,
    y: Pointer,
    z: Pointer,
    gamma: number,
    rhs: Pointer,
    tolerance: number,
    enrichment: number,
    shiftRatio: number,
    mostSweeps: number,
  ): Pointer;
  newSystem(): Pointer;
  addUnknown(system: Pointer, nx: number, ny: number, nz: number, shift: number): Pointer;
  setForm(
    unknown: Pointer,
    mode: number,
    q: Pointer,
    mixers: Pointer,
    triangle: Pointer,
    isDiagonal: Flag,
  ): void;
  addProduct(
    system: Pointer,
    row: Pointer,
    column: Pointer,
    weight: number,
    x: Pointer,
    y: Pointer,
    z: Pointer,
  ): void;
  applyProducts(system: Pointer, from: Pointer, to: Pointer): void;
  gmres(system: Pointer, rhs: Pointer, allowed: number, restart: number, mostIterations: number): number;
  newProbing(bases: Pointer, count: number, seed: number): Pointer;
  addProbedTerm(
    probing: Pointer,
    source: Pointer,
    core: Pointer,
    weight: number,
    x: Pointer,
    y: Pointer,
    z: Pointer,
  ): void;
  probedOutside(probing: Pointer, mode: number, least: number, rounding: number): Pointer;
  truncate(bases: Pointer, core: Pointer, budget: number): Pointer;
}

/** What the kernels import, as assembly/resident/host.ts describes it. */
export interface Host {
  claim(end: Pointer): Pointer;
  applyMap(id: number, x: Pointer, rows: number, count: number, result: Pointer, resultRows: number): void;
  solveMap(id: number, gamma: number, shift: number, x: Pointer, rows: number, count: number): void;
  solveGeneral(a: Pointer, b: Pointer, c: Pointer, gamma: number, core: Pointer): void;
  admit(nx: number, ny: number, nz: number): void;
  notFinite(): never;
  notConverged(): never;
}

/** The imports of the kernels. They are bound at once, and the host comes with the first resident operation. */
export function importsFrom(owner: { readonly host?: Host }): { host: object } {
  const names = [
    'claim',
    'applyMap',
    'solveMap',
    'solveGeneral',
    'admit',
    'notFinite',
    'notConverged',
  ] as const;
  const forwarded = names.map((name) => [
    name,
    (...values: number[]) => Reflect.apply((owner.host as Host)[name], owner.host, values),
  ]);
  return { host: Object.fromEntries(forwarded) };
}
