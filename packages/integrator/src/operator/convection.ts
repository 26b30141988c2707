import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, productParts, type TuckerParts } from '@rail/tensor/internal';
import type { Flux } from '../problem/flux.js';
import type { Grid } from '../space/grid.js';
import type { SampledField } from '../space/sample-field.js';
import { hasSmallCore, multiplication } from './coefficient.js';
import { alongAxis, composedTerms, type KroneckerTerm, type Product } from './kronecker.js';
import { functionOf, squareOf, type Accuracy } from './pointwise.js';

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

  /** The terms of the velocity that are cheap as Kronecker products. */
  operator(time: number): KroneckerTerm[] {
    return this.modes.flatMap((mode) =>
      this.velocity[mode]
        .at(time)
        .flatMap((term, index) =>
          hasSmallCore(term)
            ? composedTerms(this.divergence(mode, 1), multiplication(term, `velocity ${mode}.${index}`, time))
            : [],
        ),
    );
  }

  /** All that `operator` leaves out: the nonlinear fluxes, and velocities of a higher rank. */
  evaluate(u: TuckerParts, time: number, accuracy: Accuracy): Product[] {
    // A derivative magnifies an error by about π/spacing, and the axes' errors add in squares.
    const magnification = Math.PI * Math.hypot(...this.modes.map((mode) => 1 / this.grid.axes[mode].spacing));
    const budget = accuracy.budget / magnification;
    const carried = this.modes.flatMap((mode) =>
      this.velocity[mode]
        .at(time)
        .filter((term) => term.weight !== 0 && !hasSmallCore(term))
        .map((term) => ({
          operator: [this.divergence(mode, term.weight)],
          tensor: productParts(term, u, budget / Math.abs(term.weight), accuracy.cap.checkProduct),
        })),
    );
    const ofFlux = { ...accuracy, budget };
    return [...this.quadraticFluxes(u, ofFlux), ...this.otherFluxes(u, time, ofFlux), ...carried];
  }

  /** −weight·∂ along one axis. */
  private divergence(mode: Mode, weight: number): KroneckerTerm {
    return alongAxis(
      mode,
      {
        name: 'divergence',
        form: { kind: 'divergence' },
        apply: (flux) => this.grid.axes[mode].divergence(flux),
      },
      -weight,
    );
  }

  /** All axes share one evaluation of u². */
  private quadraticFluxes(u: TuckerParts, { budget, cap }: Accuracy): Product[] {
    const coefficients = this.flux.map((flux) => (typeof flux === 'object' ? flux.coefficient : 0));
    const modes = this.modes.filter((mode) => coefficients[mode] !== 0);
    if (modes.length === 0) return [];
    const square = squareOf(u, this.grid, budget / Math.max(...coefficients.map(Math.abs)), cap);
    return [
      {
        operator: modes.map((mode) => this.divergence(mode, square.weight * coefficients[mode])),
        tensor: square,
      },
    ];
  }

  /** Axes that have the same function share its evaluation. */
  private otherFluxes(u: TuckerParts, time: number, accuracy: Accuracy): Product[] {
    return [...new Set(this.modes.map((mode) => this.flux[mode]))].flatMap((flux) => {
      if (typeof flux !== 'function') return [];
      const modes = this.modes.filter((mode) => this.flux[mode] === flux);
      const name = `The ${MODE_NAMES[modes[0]]} flux`;
      const tensor = functionOf((value) => flux(value), name, u, this.grid, time, accuracy);
      return [{ operator: modes.map((mode) => this.divergence(mode, 1)), tensor }];
    });
  }
}
