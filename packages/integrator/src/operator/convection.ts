import { stepsOf, withSteps } from '@rail/linalg/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, type TuckerParts } from '@rail/tensor/internal';
import type { Flux } from '../problem/flux.js';
import type { Grid } from '../space/grid.js';
import type { SampledField } from '../space/sample-field.js';
import { CoefficientTerm } from './coefficient-term.js';
import { derivativeInU } from './derivative-in-u.js';
import { alongAxis, composedTerms, type Coupling, type KroneckerTerm, type Product } from './kronecker.js';
import { termInU, type PointwiseTerm } from './pointwise-term.js';
import { functionOf, squareOf, type Accuracy } from './pointwise.js';
import type { JacobianAccuracy, TermGroup } from './term-group.js';

/** A nonlinear flux up to a factor, and the divergences that it enters with their factors. */
interface SharedFlux {
  readonly name: string;
  readonly f: (u: number) => number;
  readonly isSquare: boolean;
  readonly divergences: readonly KroneckerTerm[];
}

/** −∇·(velocity·u + flux(u)) */
export class Convection implements TermGroup {
  /** The modes along which something can move. */
  readonly modes: readonly Mode[];
  readonly isNonlinear: boolean;
  readonly isDriven: boolean;
  private readonly carried: readonly CoefficientTerm[];
  private readonly fluxes: readonly SharedFlux[];
  /** A derivative magnifies an error by about π/spacing, and the errors of the axes add in squares. */
  private readonly magnification: number;
  /** The explicit linear terms, once they are known to depend neither on the time nor on u. */
  private steadyTerms?: { couplings: Coupling[]; products: Product[] };

  /** `own` is the index of the field. */
  constructor(
    private readonly grid: Grid,
    private readonly own: number,
    readonly velocity: Triple<SampledField>,
    readonly flux: Triple<Flux>,
    tolerance: number,
  ) {
    const modes = (this.modes = MODES.filter(
      (mode) => grid.axes[mode].n > 1 && (!velocity[mode].isZero || flux[mode] !== 0),
    ));
    this.carried = modes.map(
      (mode) => new CoefficientTerm(this.divergence(mode, 1), velocity[mode], `velocity ${mode}`, tolerance),
    );
    this.fluxes = this.sharedFluxes();
    this.isNonlinear = this.fluxes.length > 0;
    this.isDriven = velocity.some((field) => !field.isSteady);
    this.magnification = Math.PI * Math.hypot(...modes.map((mode) => 1 / grid.axes[mode].spacing));
  }

  linear(time: number): Coupling[] {
    return [{ from: this.own, operator: this.carried.flatMap((term) => term.operator(time)) }];
  }

  linearExplicitly(
    fields: readonly TuckerParts[],
    time: number,
    accuracy: Accuracy,
  ): { couplings: Coupling[]; products: Product[] } {
    if (this.steadyTerms) return this.steadyTerms;
    const ofFlux = { ...accuracy, budget: accuracy.budget / this.magnification };
    const terms = {
      couplings: [{ from: this.own, operator: this.carried.flatMap((term) => term.cheapOperator(time)) }],
      products: this.carried.flatMap((term) => term.products(fields[this.own], time, ofFlux)),
    };
    if (!this.isDriven && terms.products.length === 0) this.steadyTerms = terms;
    return terms;
  }

  nonlinear(fields: readonly TuckerParts[], time: number, accuracy: Accuracy): Product[] {
    const u = fields[this.own];
    return this.fluxes.map(({ name, f, isSquare, divergences }) => {
      const budget =
        accuracy.budget / this.magnification / Math.max(...divergences.map(({ weight }) => Math.abs(weight)));
      if (!isSquare)
        return {
          operator: divergences,
          tensor: functionOf(f, name, u, this.grid, time, { ...accuracy, budget }),
        };
      const square = squareOf(u, this.grid, budget, accuracy.cap);
      return {
        operator: divergences.map(({ weight, factors }) => ({ weight: weight * square.weight, factors })),
        tensor: square,
      };
    });
  }

  pointwise(): PointwiseTerm[] {
    return this.fluxes.map(({ name, f, isSquare, divergences }) => ({
      ...termInU(name, f, this.own, this.grid, divergences),
      isSquare,
    }));
  }

  jacobian(fields: readonly TuckerParts[], time: number, accuracy: JacobianAccuracy): Coupling[] {
    const operator = this.fluxes.flatMap(({ name, f, divergences }) => {
      const negligibleSpeed = accuracy.negligibleRate / this.magnification;
      const speed = derivativeInU(f, name, fields[this.own], this.grid, time, accuracy, negligibleSpeed);
      return divergences.flatMap((divergence) => composedTerms(divergence, speed));
    });
    return [{ from: this.own, operator }];
  }

  /** −weight·∂ along one axis. */
  private divergence(mode: Mode, weight: number): KroneckerTerm {
    const axis = this.grid.axes[mode];
    return alongAxis(
      mode,
      {
        name: 'divergence',
        form: { kind: 'divergence' },
        apply: withSteps((flux) => axis.divergence(flux), stepsOf(axis.divergence)),
      },
      -weight,
    );
  }

  /** All quadratic fluxes share one evaluation of u², and axes that have the same function share its evaluation. */
  private sharedFluxes(): SharedFlux[] {
    const { flux, modes } = this;
    const squares = modes.flatMap((mode) => {
      const own = flux[mode];
      return typeof own === 'object' && own.coefficient !== 0 ? [this.divergence(mode, own.coefficient)] : [];
    });
    const functions = [...new Set(modes.map((mode) => flux[mode]))].filter(
      (each) => typeof each === 'function',
    );
    return [
      ...(squares.length > 0
        ? [{ name: 'The flux', f: (u: number) => u * u, isSquare: true, divergences: squares }]
        : []),
      ...functions.map((f) => {
        const sharing = modes.filter((mode) => flux[mode] === f);
        const divergences = sharing.map((mode) => this.divergence(mode, 1));
        return {
          name: `The ${MODE_NAMES[sharing[0]]} flux`,
          f: (u: number) => f(u),
          isSquare: false,
          divergences,
        };
      }),
    ];
  }
}
