/** One Butcher table. Its stage times are the row sums of `a`. */
export interface Tableau {
  /** One row for each stage. A row may stop after its last entry that is not zero. */
  readonly a: readonly (readonly number[])[];
  readonly b: readonly number[];
  /** Weights of a lower order, whose difference from `b` estimates the error. Default: none. */
  readonly embedded?: readonly number[];
}

/** A checked {@link Tableau} with full rows and its stage times. */
export interface CheckedTableau extends Tableau {
  readonly c: readonly number[];
}

/** An additive Runge-Kutta pair, as `rungeKutta` builds it. */
export interface RungeKuttaScheme {
  readonly kind: 'runge-kutta';
  readonly name: string;
  readonly order: number;
  /** The order of the embedded weights, if there are any. */
  readonly embeddedOrder?: number;
  /** For diffusion, sources and wall data. */
  readonly implicit: CheckedTableau;
  /** For convection and reactions. */
  readonly explicit: CheckedTableau;
}

/** A semi-implicit backward differentiation formula. */
export interface MultistepScheme {
  readonly kind: 'multistep';
  readonly name: string;
  /** Also the number of past solutions that a step uses. */
  readonly order: number;
  /** Takes the steps for which there is no usable past. */
  readonly starter: RungeKuttaScheme;
}

/** An implicit-explicit time-stepping scheme, as data. */
export type Scheme = RungeKuttaScheme | MultistepScheme;

/** A diagonally implicit Runge-Kutta scheme, for steps in which every term is implicit. */
export interface ImplicitScheme {
  readonly kind: 'implicit';
  readonly name: string;
  readonly order: number;
  readonly embeddedOrder?: number;
  readonly implicit: CheckedTableau;
}
