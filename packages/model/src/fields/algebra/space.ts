import type { Geometry } from '@rail/spectral';
import type { Expression } from '../../formula/expression.js';
import { namesIn, tooLarge, variable, type Point } from './arithmetic.js';
import { exactText } from '../../formula/print.js';

/** The budget of one problem's algebra, in factors and nodes handled. It is spent well within a second. */
const MOST_WORK = 400_000;
const SAMPLES = 64;

/** An axis, once the parameters have their values. */
export interface Extent {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly geometry?: Geometry;
  readonly isPeriodic: boolean;
}

/** Something linear in one field, as the solver's `Operand`, with the user's names for the axes. */
export interface FieldOperand {
  readonly kind: 'operand';
  readonly field: string;
  readonly derivative?: string;
  readonly weight?: Expression;
  readonly integral?: readonly string[];
  readonly at?: Point;
}

/** The divergence of a flux along one axis. It is kept whole, so that a conservative form stays one. */
export interface Divergence {
  readonly kind: 'divergence';
  readonly axis: string;
  readonly flux: Expression;
}

/** A part of an equation that only the solver can work out. In a formula it is a symbol, named by its own text. */
export type Unknown = FieldOperand | Divergence | { readonly kind: 'rate'; readonly field: string };

/** The power of the radius in an axis's measure. */
export function measurePower({ geometry }: Extent): number {
  return geometry === 'spherical' ? 2 : geometry === 'cylindrical' ? 1 : 0;
}

function operandText({ field, derivative, weight, integral = [], at = {} }: FieldOperand): string {
  let text = derivative ? `d${derivative}(${field})` : field;
  if (weight) text = `(${exactText(weight)})*${text}`;
  if (integral.length > 0) text = `integral(${text}, ${integral.toSorted().join(', ')})`;
  const coordinates = Object.entries(at).map(([name, position]) => `${name} = ${position}`);
  return coordinates.length > 0 ? `at(${text}, ${coordinates.sort().join(', ')})` : text;
}

/** The box, the span of time and the fields of a problem with any number of axes, and the unknowns met so far. */
export class Space {
  private readonly unknowns = new Map<string, Unknown>();
  private work = 0;
  /** Points scattered over the box and the run. The first two are opposite corners. */
  readonly samples: readonly Point[];

  constructor(
    readonly axes: readonly Extent[],
    /** The axes that each field lies on. */
    readonly fields: ReadonlyMap<string, readonly string[]>,
    readonly span: { readonly from: number; readonly to: number },
  ) {
    const ranges = [...axes, { name: 't', ...span }];
    const fraction = (sample: number, k: number): number =>
      sample < 2 ? sample : (0.5 + sample * Math.log(2 * k + 3) * Math.SQRT2) % 1;
    this.samples = Array.from({ length: SAMPLES }, (_, sample) =>
      Object.fromEntries(
        ranges.map(({ name, from, to }, k) => {
          const share = fraction(sample, k);
          return [name, (1 - share) * from + share * to];
        }),
      ),
    );
  }

  spend(work: number): void {
    this.work += work;
    if (this.work > MOST_WORK * Math.max(1, this.axes.length / 4)) throw tooLarge();
  }

  axis(name: string): Extent {
    return this.axes.find((axis) => axis.name === name) as Extent;
  }

  /** The symbol that stands for an unknown. */
  symbol(unknown: Unknown): Expression {
    const name = this.textOf(unknown);
    this.spend(name.length / 20);
    this.unknowns.set(name, unknown);
    return variable(name);
  }

  value(field: string): Expression {
    return this.symbol({ kind: 'operand', field });
  }

  slope(field: string, axis: string): Expression {
    return this.symbol({ kind: 'operand', field, derivative: axis });
  }

  /** What a symbol stands for. A coordinate and t stand for nothing. */
  unknown(name: string): Unknown | undefined {
    return this.unknowns.get(name);
  }

  unknownsIn(expression: Expression): Unknown[] {
    return [...namesIn(expression)].flatMap((name) => this.unknowns.get(name) ?? []);
  }

  /** Whether it is a plain formula in the coordinates and t. */
  isKnown(expression: Expression): boolean {
    for (const name of namesIn(expression)) if (this.unknowns.has(name)) return false;
    return true;
  }

  /** Whether it has a derivative of a field, in space or in time. */
  hasDerivative(expression: Expression): boolean {
    return this.unknownsIn(expression).some((each) => each.kind !== 'operand' || !!each.derivative);
  }

  /** The axes that a formula varies along, in the problem's order. */
  axesOf(expression: Expression): string[] {
    const found = new Set([...namesIn(expression)].flatMap((name) => this.axesOfSymbol(name)));
    return this.axes.map(({ name }) => name).filter((name) => found.has(name));
  }

  variesAlong(expression: Expression, axis: string): boolean {
    return [...namesIn(expression)].some((name) => this.axesOfSymbol(name).includes(axis));
  }

  private axesOfSymbol(name: string): readonly string[] {
    const unknown = this.unknowns.get(name);
    if (!unknown) return [name];
    if (unknown.kind === 'divergence') return [unknown.axis, ...this.axesOf(unknown.flux)];
    const own = this.fields.get(unknown.field) ?? [];
    if (unknown.kind === 'rate') return own;
    const { integral = [], at = {} } = unknown;
    return own.filter((axis) => !integral.includes(axis) && !Object.hasOwn(at, axis));
  }

  private textOf(unknown: Unknown): string {
    if (unknown.kind === 'rate') return `dt(${unknown.field})`;
    if (unknown.kind === 'operand') return operandText(unknown);
    return divergenceText(this.axis(unknown.axis), exactText(unknown.flux));
  }
}

/** The divergence along one axis, in plain derivatives. */
function divergenceText(axis: Extent, flux: string): string {
  const { name } = axis;
  const measure = ['', name, `${name}^2`][measurePower(axis)];
  return measure ? `(d${name}(${measure}*(${flux}))/${measure})` : `d${name}((${flux}))`;
}
