// What the resident operations ask of JavaScript. src/resident/heap.ts answers.

/** Makes the memory reach at least this far, and returns how far the heap may go. */
export declare function claim(end: usize): usize;

/** Applies a map that has no steps to `count` columns. The result has `resultRows` rows. */
export declare function applyMap(
  id: i32,
  x: usize,
  rows: i32,
  count: i32,
  result: usize,
  resultRows: i32,
): void;

/** Overwrites the columns with (shift·I − gamma·map)⁻¹ times them. */
export declare function solveMap(id: i32, gamma: f64, shift: f64, x: usize, rows: i32, count: i32): void;

/** Overwrites the core with the solution of (I − gamma·(A ⊕ B ⊕ C))·G = core. */
export declare function solveGeneral(a: usize, b: usize, c: usize, gamma: f64, core: usize): void;

/** Told the sizes of the bases after they have grown, before a core of that shape is made. It may throw. */
export declare function admit(nx: i32, ny: i32, nz: i32): void;

/** Each of these throws. */
export declare function notFinite(): void;
export declare function notConverged(): void;
