// The Tucker format has three axes, named x, y and z. So has a train's factor on few axes.
import type { AxisName, Field } from '@rail/integrator';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, perMode } from '@rail/tensor/internal';
import { ModelError } from '../../errors.js';
import type { Expression } from '../../formula/expression.js';
import { replaced, variable } from '../algebra/arithmetic.js';

type NumericFunction = (...args: number[]) => number;

/** Where the user's axes lie among the solver's. */
export class Layout {
  /** `names` has the user's name for each of the solver's axes that is in use. */
  constructor(readonly names: Triple<string | undefined>) {}

  /** The layout of a problem on up to three axes. If they are among x, y and z, they keep their places. */
  static of(given: readonly string[]): Layout {
    const isCartesian = given.every((name) => MODE_NAMES.some((each) => each === name));
    return new Layout(
      perMode((mode) => (isCartesian ? given.find((name) => name === MODE_NAMES[mode]) : given[mode])),
    );
  }

  modeOf(axis: string): Mode {
    return this.names.indexOf(axis) as Mode;
  }

  solverName(axis: string): AxisName {
    return MODE_NAMES[this.modeOf(axis)];
  }

  /** The formula in x, y and z. `others` gives the new names of its other symbols. */
  renamed(expression: Expression, others: ReadonlyMap<string, string> = new Map()): Expression {
    return replaced(expression, (name) =>
      variable(this.names.includes(name) ? this.solverName(name) : (others.get(name) ?? name)),
    );
  }

  /** Runs an action on renamed formulas, and puts the user's names back into the point that an error of it names. */
  withUserNames<T>(field: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      const userName = (name: string): string =>
        name === 'u' ? field : (this.names[MODE_NAMES.indexOf(name as AxisName)] ?? name);
      throw new ModelError(error.reason.replace(/(?<= at |, )[xyzu](?= = )/g, userName), error);
    }
  }

  /** A warning of the survey, with the user's names for the axes that it names. */
  userWarning(warning: string): string {
    const userName = (name: string): string => this.names[MODE_NAMES.indexOf(name as AxisName)] ?? name;
    return warning.replace(/(?<= along )[xyz]( and [xyz])*\b/, (list) => list.replace(/[xyz]/g, userName));
  }

  /** The same function, whose errors have the user's names. Its marks stay. */
  guarded<F extends NumericFunction>(field: string, f: F): F {
    if (field === 'u' && this.names.every((name, mode) => !name || name === MODE_NAMES[mode])) return f;
    const at = (a: number, b: number, c: number, d: number, e: number): number => {
      try {
        return f(a, b, c, d, e);
      } catch (error) {
        return this.withUserNames(field, () => {
          throw error;
        });
      }
    };
    // The solver tells by its parameters that a function is steady.
    const byCount: Record<number, NumericFunction> = {
      1: (s) => at(s, 0, 0, 0, 0),
      2: (s, t) => at(s, t, 0, 0, 0),
      3: (x, y, z) => at(x, y, z, 0, 0),
      4: (x, y, z, t) => at(x, y, z, t, 0),
    };
    return Object.assign(byCount[f.length] ?? at, f);
  }

  /** The same field, whose errors have the user's names. */
  guardedField(field: Field): Field {
    if (typeof field === 'number') return field;
    if (typeof field === 'function') return this.guarded('u', field);
    if (Array.isArray(field)) return field.map((each: Field) => this.guardedField(each));
    if (!('kind' in field)) return field;
    if (field.kind === 'modulated') return { ...field, field: this.guardedField(field.field) };
    const factors = Object.entries(field.factors).map(([name, line]) => [
      name,
      line && this.guarded('u', line),
    ]);
    return { ...field, factors: Object.fromEntries(factors) };
  }
}
