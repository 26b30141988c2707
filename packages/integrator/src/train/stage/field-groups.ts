import type { TrainFieldEquation } from '../operator/train-field-equation.js';

/**
 * The fields in groups that are solved as one system each: those of one kind, with or without a time derivative,
 * that depend on one another. As far as can be, a group comes after those that it depends on.
 */
export function fieldGroups(equations: readonly TrainFieldEquation[]): number[][] {
  const reached = (row: number, sameKind: boolean): Set<number> => {
    const found = new Set([row]);
    for (const each of found) {
      for (const next of equations[each].uses)
        if (!sameKind || equations[next].evolves === equations[row].evolves) found.add(next);
    }
    return found;
  };
  const rows = [...equations.keys()];
  const ofKind = rows.map((row) => reached(row, true));
  const groups = rows
    .map((row) => rows.filter((other) => ofKind[row].has(other) && ofKind[other].has(row)))
    .filter(([first], row) => first === row);
  // What a field depends on reaches no more fields than it does.
  return groups.sort(
    ([a], [b]) =>
      reached(a, false).size - reached(b, false).size ||
      Number(equations[b].evolves) - Number(equations[a].evolves) ||
      ofKind[a].size - ofKind[b].size,
  );
}
