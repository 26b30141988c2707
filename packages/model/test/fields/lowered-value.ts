// What a Problem means, worked out on given functions by finite differences and quadrature, without the solver.
const AXES = ['x', 'y', 'z'];
const STEP = 2e-3;

const moved = (point, mode, value) => point.with(mode, value);

/** The derivative of a function of [x, y, z, t], to sixth order. */
export const slope = (f, mode) => (point) => {
  const difference = (k) =>
    f(moved(point, mode, point[mode] + k * STEP)) - f(moved(point, mode, point[mode] - k * STEP));
  return (45 * difference(1) - 9 * difference(2) + difference(3)) / (60 * STEP);
};

export const divergence = (f, mode, power) => (point) =>
  slope(f, mode)(point) + (power ? (power * f(point)) / point[mode] : 0);

export function fieldAt(field, point) {
  if (field === undefined) return 0;
  if (typeof field === 'number') return field;
  if (typeof field === 'function') return field(...point);
  if (Array.isArray(field)) return field.reduce((sum, each) => sum + fieldAt(each, point), 0);
  const amplitude = typeof field.amplitude === 'number' ? field.amplitude : field.amplitude(point[3]);
  if (field.kind === 'modulated') return amplitude * fieldAt(field.field, point);
  return AXES.reduce(
    (product, name, mode) => product * (field.factors[name]?.(point[mode], point[3]) ?? 1),
    amplitude,
  );
}

const powerOf = ({ geometry }) => ['cylindrical', 'spherical'].indexOf(geometry) + 1;

/** `solutions` has a function of [x, y, z, t] for each field, and `axes` are those of the box. */
export function meaningOf(problem, solutions, axes) {
  const u = solutions[problem.name];

  function operandOf({ field, derivative, weight, integral = [], at = {} }) {
    const inner = derivative ? slope(solutions[field], AXES.indexOf(derivative)) : solutions[field];
    let f = (point) => inner(point) * fieldAt(weight ?? 1, point);
    for (const mode of integral.map((name) => AXES.indexOf(name))) {
      const [integrand, { points, weights }] = [f, axes[mode]];
      f = (point) => weights.reduce((sum, w, j) => sum + w * integrand(moved(point, mode, points[j])), 0);
    }
    return (point) => f(point.map((value, mode) => at[AXES[mode]] ?? value));
  }

  const quantityOf =
    ({ coefficient = 1, operands = [], apply }) =>
    (point) => {
      const values = operands.map((operand) => operandOf(operand)(point));
      if (!apply && values.length > 1) throw new Error('A term without apply has one operand at most.');
      return fieldAt(coefficient, point) * (apply ? apply(values, ...point) : (values[0] ?? 1));
    };
  const total = (keep) => (point) =>
    (problem.terms ?? []).filter(keep).reduce((sum, term) => sum + quantityOf(term)(point), 0);

  function diffusion(mode, point) {
    const d = problem.diffusion?.[mode] ?? 0;
    return typeof d === 'number' ? d : d(point[mode], point[3]);
  }
  function convection(mode, point) {
    const flux = problem.flux?.[mode] ?? 0;
    const nonlinear = typeof flux === 'function' ? flux(u(point)) : (flux.coefficient ?? 0) * u(point) ** 2;
    return fieldAt(problem.velocity?.[mode], point) * u(point) + nonlinear;
  }
  /** All that the divergence along an axis acts on. */
  const flux = (mode) => (point) =>
    diffusion(mode, point) * slope(u, mode)(point) -
    convection(mode, point) +
    total((term) => term.divergence === AXES[mode])(point);

  return {
    flux,
    /** The dt of the field that the problem asks for, or for capacity 0 its right-hand side. */
    rate(point) {
      const modes = [0, 1, 2].filter((mode) => problem.axes[mode].n > 1);
      const right =
        modes.reduce((sum, mode) => sum + divergence(flux(mode), mode, powerOf(axes[mode]))(point), 0) +
        fieldAt(problem.source, point) +
        fieldAt(problem.reactionRate, point) * u(point) +
        (problem.reaction?.(u(point), ...point) ?? 0) +
        total((term) => !term.divergence && !term.wall)(point);
      return right / (fieldAt(problem.capacity ?? 1, point) || 1);
    },
    /** What the problem lets into the box through a wall that is not a Dirichlet one. */
    inflow(mode, side, point) {
      const [end, outward] = side === 'upper' ? [1, 1] : [0, -1];
      const wall = problem.axes[mode].walls[end];
      const data = fieldAt(problem.boundary[AXES[mode]][side], point);
      const added = total((term) => term.wall?.axis === AXES[mode] && term.wall.side === side)(point);
      if (wall === 'no-flux') return added - outward * data;
      const passed = added - outward * convection(mode, point);
      if (wall === 'open')
        return passed + Math.max(-outward * fieldAt(problem.velocity?.[mode], point), 0) * (data - u(point));
      const [a, b] = wall === 'neumann' ? [0, 1] : wall.robin;
      return passed + (outward * diffusion(mode, point) * (data - a * u(point))) / b;
    },
  };
}
