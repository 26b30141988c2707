import { ModelError } from '../../errors.js';
import { enclose } from '../../features/find-features.js';
import type { Expression } from '../../formula/expression.js';
import { isZero, namesIn, ONE, operation, sum, ZERO } from '../algebra/arithmetic.js';
import type { FieldOperand, Space, Unknown } from '../algebra/space.js';
import type { StatedField, StatedSystem } from './sort-system.js';
import type { SortedField } from './sorted.js';

function operandsIn(space: Space, expression: Expression): FieldOperand[] {
  return space.unknownsIn(expression).flatMap((unknown: Unknown) => {
    if (unknown.kind === 'divergence') return operandsIn(space, unknown.flux);
    return unknown.kind === 'operand' ? [unknown] : [];
  });
}

/** The equation of a field, and those of its walls. */
function statementsOf({ residual, walls }: StatedField): Expression[] {
  const conditions = [...walls.values()].flat().filter((each) => each !== undefined);
  return [residual, ...conditions.map((each) => (each.kind === 'equation' ? each.residual : each.data))];
}

/** Whether nothing that depends on the fields changes its integral, so that any mass is steady. */
function keepsMass(space: Space, { reactionRate, reaction, terms, walls }: SortedField): boolean {
  const sources = terms.filter(({ divergence }) => !divergence).map(({ part }) => part);
  const isClosed = [...walls.values()].flat().every(({ wall }) => wall === 'no-flux');
  return isClosed && isZero(reactionRate) && space.isKnown(sum([reaction, ...sources]));
}

/** Whether adding a constant to a field changes no equation and no wall. */
function floats({ space, fields }: StatedSystem, { name, walls, transport, terms }: SortedField): boolean {
  const operands = fields.flatMap(statementsOf).flatMap((each) => operandsIn(space, each));
  if (operands.some(({ field, derivative }) => field === name && !derivative)) return false;
  // "no-flux" and "open" speak of the field itself wherever a flow crosses them.
  const stated = fields.find((each) => each.name === name) as StatedField;
  const hasFlow = (axis: string): boolean =>
    !isZero(transport.get(axis)?.velocity ?? ZERO) ||
    terms.some(({ divergence, part }) => !divergence && namesIn(part).has(`d${axis}(${name})`));
  const speaksOfFlux = (axis: string): boolean =>
    (stated.walls.get(axis) ?? []).some((condition) => condition && condition.kind !== 'equation');
  return ![...walls.keys()].some((axis) => hasFlow(axis) && speaksOfFlux(axis));
}

function withDeltasAsOne(node: Expression): Expression {
  if (node.kind !== 'call') return node;
  return node.name === 'delta' ? ONE : operation(node.name, ...node.args.map(withDeltasAsOne));
}

/** Whether a source of one sign meets terms that only move the field about, so that it must pile up. */
function pilesUp(space: Space, field: SortedField): boolean {
  const { source, terms } = field;
  if (isZero(source) || !keepsMass(space, field) || terms.some(({ divergence }) => !divergence)) return false;
  const plain = withDeltasAsOne(source);
  const [least, most] = enclose(
    plain,
    Object.fromEntries(space.axes.map(({ name, from, to }) => [name, [from, to]])),
  );
  return least >= 0 || most <= 0;
}

/**
 * Refuses equations that leave a field open. On periodic axes the solver takes the solution of mean zero.
 *
 * @param started - The fields that have initial values. If no field with dt has them, a steady state is sought.
 */
export function requireUnique(
  system: StatedSystem,
  sorted: readonly SortedField[],
  started: readonly string[],
  periodicByDefault: readonly string[],
): void {
  const { space, fields } = system;
  const isSteady = sorted.every(({ name, capacity }) => isZero(capacity) || !started.includes(name));
  const mentioned = new Set(
    fields
      .flatMap(statementsOf)
      .flatMap((each) => operandsIn(space, each))
      .map(({ field }) => field),
  );
  for (const field of sorted) {
    const { name, place, capacity, axes, walls } = field;
    if (isZero(capacity) && !mentioned.has(name))
      throw new ModelError(`No equation says what ${name} is; give this one a term in ${name}.`, place);
    if (!isSteady) continue;
    const forgotten = axes.find((axis) => periodicByDefault.includes(axis));
    if (forgotten && pilesUp(space, field)) {
      throw new ModelError(
        `This steady problem has no solution, since its source has one sign and ${name} cannot leave the box. ` +
          `An axis without walls is periodic; give ${forgotten} walls, such as "dirichlet".`,
        place,
      );
    }
    if (walls.size === 0 || started.includes(name)) continue;
    if (!floats(system, field) && !(fields.length === 1 && keepsMass(space, field))) continue;
    throw new ModelError(
      `This steady problem has no unique solution, since no wall or term fixes the level of ${name}; ` +
        `give a wall a value, as in "${name} = 0", or give initial, whose integral is then kept.`,
      place,
    );
  }
}
