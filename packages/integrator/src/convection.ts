import type { FlatMatrix } from '@rail/linalg';
import { columnRange, scaleRows } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, productParts, type TuckerParts } from '@rail/tensor/internal';
import type { Flux } from './flux.js';
import type { Grid } from './grid.js';
import { memoized } from './memoized.js';
import { functionOf, squareOf, type Accuracy } from './pointwise.js';
import type { RankCap } from './rank-cap.js';
import { unitFactors, type SampledField } from './sample-field.js';
import { along, asTerm, mapFactors, type Term } from './term.js';

/** A velocity whose core has at most this many entries is cheaper to apply entry by entry. */
const LARGEST_EXPANDED_CORE = 8;

/** factor, with each row multiplied by that of one column of `lines`. */
function timesLine(factor: FlatMatrix, lines: FlatMatrix, column: number): FlatMatrix {
  return unitFactors.has(lines) ? factor : scaleRows(factor, columnRange(lines, column, column + 1).data);
}

/** The terms of a∘u, exact where the velocity `a` has a tiny core. */
function carried(a: Term, u: TuckerParts, budget: number, cap: RankCap): Term[] {
  const { data } = a.core;
  if (a.weight === 0) return [];
  if (data.length === 1)
    return [
      asTerm(
        mapFactors(u, (factor, mode) => timesLine(factor, a.factors[mode], 0)),
        a.weight * data[0],
      ),
    ];
  if (data.length > LARGEST_EXPANDED_CORE)
    return [asTerm(productParts(a, u, budget / Math.abs(a.weight), cap.checkProduct), a.weight)];
  const [xs, ys, zs] = a.factors.map((lines, mode) =>
    Array.from({ length: lines.columns }, (_, j) => timesLine(u.factors[mode], lines, j)),
  );
  const terms: Term[] = [];
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs)
        terms.push({ core: u.core, factors: [x, y, z], weight: a.weight * data[terms.length] });
    }
  }
  return terms;
}

/** −∇·(velocity·u + flux(u)), on weighted values at all points. */
export class Convection {
  /** The modes along which something can move. */
  readonly modes: readonly Mode[];

  constructor(
    private readonly grid: Grid,
    readonly velocity: Triple<SampledField>,
    readonly flux: Triple<Flux>,
  ) {
    this.modes = MODES.filter(
      (mode) => grid.axes[mode].n > 1 && (!velocity[mode].isZero || flux[mode] !== 0),
    );
  }

  terms(u: TuckerParts, time: number, accuracy: Accuracy): Term[] {
    // A derivative magnifies an error by about π/spacing, and the axes' errors add in squares.
    const budget =
      accuracy.budget / (Math.PI * Math.hypot(...this.modes.map((mode) => 1 / this.grid.axes[mode].spacing)));
    const fluxes = this.nonlinearFluxes(u, time, { ...accuracy, budget });
    const terms: Term[] = [];
    for (const mode of this.modes) {
      const divergence = memoized((factor: FlatMatrix) => this.grid.axes[mode].divergence(factor));
      const transported = fluxes(mode);
      for (const a of this.velocity[mode].at(time)) transported.push(...carried(a, u, budget, accuracy.cap));
      for (const term of transported) terms.push(along(term, mode, divergence, -1));
    }
    return terms;
  }

  /** Each axis's flux as no term or one. What axes share is evaluated once. */
  private nonlinearFluxes(u: TuckerParts, time: number, accuracy: Accuracy): (mode: Mode) => Term[] {
    const evaluated = new Map<Flux, Term>();
    let square: Term | undefined;
    return (mode) => {
      const flux = this.flux[mode];
      if (flux === 0) return [];
      if (typeof flux === 'function') {
        const term =
          evaluated.get(flux) ??
          asTerm(
            functionOf((value) => flux(value), `The ${MODE_NAMES[mode]} flux`, u, this.grid, time, accuracy),
          );
        evaluated.set(flux, term);
        return [term];
      }
      const largest = Math.max(
        ...this.flux.map((each) => (typeof each === 'object' ? Math.abs(each.coefficient) : 0)),
      );
      if (largest === 0) return [];
      square ??= squareOf(u, this.grid, accuracy.budget / largest, accuracy.cap);
      return [asTerm(square, square.weight * flux.coefficient)];
    };
  }
}
