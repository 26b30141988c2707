import { SchemeError } from './errors.js';
import { attainedOrder, HIGHEST_ORDER } from './order-conditions.js';
import type { CheckedTableau, ImplicitScheme, RungeKuttaScheme, Tableau } from './scheme.js';

/** What {@link rungeKutta} takes. */
export interface RungeKuttaOptions {
  /** Default: "custom". */
  readonly name?: string;
  /** The order that the pair must have, at most 6. Default: whatever it has. */
  readonly order?: number;
  /** Lower triangular, with no negative diagonal entry. */
  readonly implicit: Tableau;
  /** Strictly lower triangular, with as many stages as the implicit table. */
  readonly explicit: Tableau;
}

const MOST_STAGES = 32;

function requireKeys(value: object, known: readonly string[], name: string): void {
  if (typeof value !== 'object' || value === null)
    throw new SchemeError(`Give ${name} as an object with ${known.join(', ')}.`);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new SchemeError(`Unknown key "${unknown}" in ${name}; use ${known.join(', ')}.`);
}

function fullRow(row: readonly number[], least: number, stages: number, name: string): readonly number[] {
  if (!Array.isArray(row) || row.length < least || row.length > stages || !row.every(Number.isFinite)) {
    throw new SchemeError(
      `${name} must hold ${least < stages ? 'at most ' : ''}${stages} finite numbers, one for each stage.`,
    );
  }
  return Object.freeze(Array.from({ length: stages }, (_, j) => row[j] ?? 0));
}

function checkTable(table: Tableau, part: 'implicit' | 'explicit'): CheckedTableau {
  requireKeys(table, ['a', 'b', 'embedded', 'c'], `the ${part} table`);
  const stages = Array.isArray(table.a) ? table.a.length : 0;
  if (stages < 1 || stages > MOST_STAGES)
    throw new SchemeError(`Give ${part}.a from 1 to ${MOST_STAGES} rows.`);
  const a = table.a.map((row, k) => fullRow(row, 0, stages, `Row ${k + 1} of ${part}.a`));
  const c = a.map((row) => row.reduce((sum, value) => sum + value));
  a.forEach((row, k) => {
    const name = `Row ${k + 1} of ${part}.a`;
    if (row.slice(part === 'implicit' ? k + 1 : k).some((value) => value !== 0)) {
      throw new SchemeError(
        `${name} must be zero ${part === 'implicit' ? 'right of' : 'from'} the diagonal.`,
      );
    }
    if (row[k] < 0)
      throw new SchemeError(`${name} has a negative diagonal entry, which runs diffusion backward.`);
    if ('c' in table && !(Math.abs((table.c as number[])?.[k] - c[k]) <= 1e-9)) {
      throw new SchemeError(`${name} sums to ${c[k]}, which is not its entry of c; check the row.`);
    }
  });
  return Object.freeze({
    a: Object.freeze(a),
    b: fullRow(table.b, stages, stages, `${part}.b`),
    c: Object.freeze(c),
    embedded: table.embedded && fullRow(table.embedded, stages, stages, `${part}.embedded`),
  });
}

function orderOfEmbedded(
  implicit: CheckedTableau,
  explicit: CheckedTableau,
  order: number,
): number | undefined {
  if (!implicit.embedded && !explicit.embedded) return undefined;
  if (!implicit.embedded || !explicit.embedded)
    throw new SchemeError('Give embedded weights to both tables, or to neither.');
  const attained = attainedOrder([implicit, explicit], [implicit.embedded, explicit.embedded]).order;
  const differs = [implicit, explicit].every(({ b, embedded }) =>
    b.some((value, j) => value !== embedded?.[j]),
  );
  if (attained >= 1 && attained < order && differs) return attained;
  throw new SchemeError(
    `The embedded weights have order ${attained}; give ones of an order from 1 to ${order - 1} that differ from b, or none.`,
  );
}

/**
 * An IMEX Runge-Kutta scheme, checked against the order conditions to 1e-9. It need not be stiffly
 * accurate, and any stage may be explicit. Throws a SchemeError that names what is wrong.
 */
export function rungeKutta(options: RungeKuttaOptions): RungeKuttaScheme {
  requireKeys(options, ['name', 'order', 'implicit', 'explicit'], 'a scheme');
  const { name = 'custom', order: claimed = 1 } = options;
  if (!Number.isInteger(claimed) || claimed < 1 || claimed > HIGHEST_ORDER) {
    throw new SchemeError(`The order is ${claimed}; give a whole number from 1 to ${HIGHEST_ORDER}.`);
  }
  const implicit = checkTable(options.implicit, 'implicit');
  const explicit = checkTable(options.explicit, 'explicit');
  if (implicit.b.length !== explicit.b.length) {
    throw new SchemeError(
      `The implicit table has ${implicit.b.length} stages and the explicit one ${explicit.b.length}; pad the shorter with a first row and column of zeros.`,
    );
  }
  const { order, defect } = attainedOrder([implicit, explicit], [implicit.b, explicit.b]);
  if (order < claimed) {
    throw new SchemeError(
      `The scheme ${name} misses a condition of order ${order + 1} by ${defect.toPrecision(2)}; check its coefficients, and give them to at least 12 digits.`,
    );
  }
  return Object.freeze({
    kind: 'runge-kutta',
    name,
    order,
    embeddedOrder: orderOfEmbedded(implicit, explicit, order),
    implicit,
    explicit,
  });
}

/** One implicit table alone. Paired with itself, it must meet the same conditions as an IMEX scheme. */
export function implicitRungeKutta(name: string, order: number, table: Tableau): ImplicitScheme {
  const implicit = checkTable(table, 'implicit');
  if (attainedOrder([implicit], [implicit.b]).order < order)
    throw new SchemeError(`The scheme ${name} is not of order ${order}; check its coefficients.`);
  return Object.freeze({
    kind: 'implicit',
    name,
    order,
    embeddedOrder: orderOfEmbedded(implicit, implicit, order),
    implicit,
  });
}
