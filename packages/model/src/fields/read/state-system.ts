import { ModelError } from '../../errors.js';
import { constant, type Expression } from '../../formula/expression.js';
import type { Values } from '../../formula/formula.js';
import { withSymbol } from '../algebra/arithmetic.js';
import { Space } from '../algebra/space.js';
import { requireOwnAxes, type StatedSystem } from '../sort/sort-system.js';
import { Evaluator, placed } from '../text/evaluator.js';
import type { ParsedValue } from '../text/syntax.js';
import type { Value } from '../text/values.js';
import type { SystemText } from './read-system.js';

/** A system as formulas, for one set of parameters. */
export interface EvaluatedSystem extends StatedSystem {
  readonly evaluator: Evaluator;
  readonly definitions: ReadonlyMap<string, Value>;
  readonly exacts: ReadonlyMap<string, Expression>;
}

/** Checks every symbol and every shape, also in definitions that nothing uses. */
export function stateSystem(text: SystemText, values: Values, start: number, end: number): EvaluatedSystem {
  const space = new Space(
    text.axes.map(({ name, geometry, grid, range }) => ({
      name,
      geometry,
      isPeriodic: !grid,
      ...range(values),
    })),
    new Map(text.fields.map(({ name, axes }) => [name, axes])),
    { from: start, to: end },
  );
  const evaluator = new Evaluator(space, text.definitions, values, text.names.data);
  const definitions = new Map([...text.definitions.keys()].map((name) => [name, evaluator.definition(name)]));

  function dataOf(parsed: ParsedValue, field: string): Expression {
    const expression = evaluator.scalar(parsed);
    if (!space.isKnown(expression)) {
      const reason =
        'This depends on a field, or on the derivative of a jump; give a plain formula in the coordinates.';
      throw new ModelError(reason, parsed.place);
    }
    placed(parsed.place, () => requireOwnAxes(space, expression, field));
    return expression;
  }

  const volume = space.axes.reduce((product, { from, to }) => product * (to - from), 1);
  const [initials, exacts] = [new Map<string, Expression>(), new Map<string, Expression>()];
  const fields = text.fields.map(
    ({ name, place, residual, boundary, initial, initialFile, exact, isDensity }) => {
      const stated = placed(place, () => ({
        name,
        place,
        residual: residual(evaluator),
        walls: new Map([...boundary].map(([axis, { conditions }]) => [axis, conditions(evaluator, values)])),
      }));
      if (initial)
        initials.set(
          name,
          placed(initial.place, () => withSymbol(dataOf(initial, name), 't', constant(start))),
        );
      else if (isDensity && !initialFile) initials.set(name, constant(1 / volume));
      if (exact) exacts.set(name, dataOf(exact, name));
      return stated;
    },
  );
  return { space, fields, initials, evaluator, definitions, exacts };
}
