import type { FlatMatrix } from '@rail/linalg';
import { columnRange, scaleRows } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, productParts, type TuckerParts } from '@rail/tensor/internal';
import type { Flux } from './flux.js';
import type { Grid } from './grid.js';
import { functionOf, squareOf, type Accuracy } from './pointwise.js';
import { unitFactors, type SampledField } from './sample-field.js';
import { along, asTerm, mapFactors, type Term } from './term.js';

/** A velocity whose core has at most this many entries is cheaper to apply entry by entry. */
const LARGEST_EXPANDED_CORE = 8;

/** The terms of a∘u, exact where the velocity `a` has a tiny core. */
function carried(a: Term, u: TuckerParts, budget: number): Term[] {
  const { shape, data } = a.core;
  if (a.weight === 0) return [];
  if (data.length > LARGEST_EXPANDED_CORE)
    return [asTerm(productParts(a, u, budget / Math.abs(a.weight)), a.weight)];
  const products = a.factors.map((lines, mode) =>
    Array.from({ length: lines.columns }, (_, j): FlatMatrix =>
      unitFactors.has(lines)
        ? u.factors[mode]
        : scaleRows(u.factors[mode], columnRange(lines, j, j + 1).data),
    ),
  );
  return Array.from(data, (entry, at) => {
    const index = [
      at % shape[0],
      Math.floor(at / shape[0]) % shape[1],
      Math.floor(at / (shape[0] * shape[1])),
    ];
    return asTerm(
      mapFactors(u, (_, mode) => products[mode][index[mode]]),
      a.weight * entry,
    );
  });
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
    return this.modes.flatMap((mode) => {
      const axis = this.grid.axes[mode];
      const all = [...this.velocity[mode].at(time).flatMap((a) => carried(a, u, budget)), ...fluxes(mode)];
      const derivatives = new Map(all.map((term) => [term.factors[mode], term.factors[mode]]));
      for (const factor of derivatives.keys()) derivatives.set(factor, axis.divergence(factor));
      return all.map((term) => along(term, mode, (factor) => derivatives.get(factor) as FlatMatrix, -1));
    });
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
      square ??= squareOf(u, this.grid, accuracy.budget / largest);
      return [asTerm(square, square.weight * flux.coefficient)];
    };
  }
}
