import { prepareRun } from '../../src/index.js';
import { read } from '../files.js';
import { fieldAt } from '../random-formulas.js';

export const namesUpTo = (count) => Array.from({ length: count }, (_, k) => `x${k + 1}`);

export const domainOf = (names, range = '[0, 1]', n: unknown = 12) =>
  `[domain]\n${names.map((name) => `${name} = ${range}`).join('\n')}\nn = ${n}\n`;

/** The run of a field u, to t = 1. `rest` is further lines of its section, and further sections. */
export const runOf = (domain, equation, rest = 'initial = 1', overrides = {}) =>
  prepareRun(read(`${domain}[fields.u]\nequation = "${equation}"\n${rest}`), { end: 1, ...overrides });

/** The value of a train's field at a point, which has t and the coordinates by name. */
export function trainFieldAt(field, point) {
  if (typeof field === 'number') return field;
  if (Array.isArray(field)) return field.reduce((sum, each) => sum + trainFieldAt(each, point), 0);
  const { amplitude = 1, lines = {}, shapes = [] } = field;
  const { t = 0 } = point;
  const factors = [
    ...Object.entries(lines).map(([name, line]) => line(point[name], t)),
    ...shapes.map(({ axes, field: own, at }) => {
      const coordinates = axes.map((name) => point[name]);
      const [x = 0, y = 0, z = 0] = coordinates;
      return at ? at(Float64Array.from(coordinates), t) : fieldAt(own, [x, y, z, t]);
    }),
  ];
  return factors.reduce((a, b) => a * b, typeof amplitude === 'number' ? amplitude : amplitude(t));
}

/** Each product as its lines' axes, with those of a shape in brackets, or in braces if cross approximation takes it. */
export const structureOf = (field) =>
  field.map(({ lines = {}, shapes = [] }) =>
    [...Object.keys(lines), ...shapes.map(({ axes, at }) => (at ? `{${axes}}` : `[${axes}]`))]
      .sort()
      .join(' '),
  );
