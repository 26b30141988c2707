import type { Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import type { Entry } from '../entry.js';
import { ModelError } from '../errors.js';
import type { Scope } from '../formula/formula.js';
import type { OutputScope } from '../outputs/output-reader.js';
import { cartesianNames, perAxis, type Presence } from '../sizes.js';

/** The scope of a formula in the problem's coordinates and t. */
export function fieldScope(
  scope: Scope,
  present: Presence,
): Scope & Required<Pick<Scope, 'variables' | 'refuse'>> {
  return {
    parameters: scope.parameters,
    data: scope.data,
    variables: [...MODE_NAMES.filter((_, mode) => present[mode]), 't'],
    refuse: (name) =>
      name === 'u'
        ? 'Only the flux and the source may depend on u; move this term to one of them.'
        : `The problem has no ${name} axis; add ${name} to [domain], or take it out of the formula.`,
  };
}

/** The one field, on the axes that the problem has. */
export function outputScope(present: Presence): OutputScope {
  const modes = MODES.filter((mode) => present[mode]);
  return { axes: new Map(modes.map((mode) => [MODE_NAMES[mode], mode])), fields: new Map([['u', modes]]) };
}

/** A vector's entry for each axis that the problem has. */
export function components(entry: Entry, present: Presence): Triple<Entry | undefined> {
  const items = perAxis(entry, cartesianNames(present));
  return perMode((mode) => {
    const item = items[mode];
    if (present[mode] || !item) return item;
    if (item.value === 0 || item.value === '0') return undefined;
    const name = MODE_NAMES[mode];
    throw new ModelError(
      `The problem has no ${name} axis; give 0 here, or add ${name} to [domain].`,
      item.place,
    );
  });
}
