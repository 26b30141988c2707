// What `rail export` takes of a field with --keep and --at.
import { axisNamesOf, isTrainSnapshot, type AnySnapshot, type Snapshot } from '@rail/io';
import { formatNumber, viewOfSnapshot } from '@rail/study';
import { listOf } from '../arguments/lists.js';
import { UsageError } from '../errors.js';

export interface ViewFlags {
  readonly keep?: readonly string[];
  readonly at?: readonly string[];
}

async function coordinatesOf(texts: readonly string[]): Promise<Record<string, number>> {
  const { evaluateNumber } = await import('@rail/model');
  const entries = listOf('--at', texts).map((item): [string, number] => {
    const [, name, formula] = /^([^\s=]+)\s*=(.+)$/s.exec(item) ?? [];
    if (!name) throw new UsageError(`--at ${item} names no coordinate; write it as in --at x3=0.5.`);
    return [name, evaluateNumber(formula)];
  });
  const repeated = entries.find(([name], k) => entries.findIndex(([other]) => other === name) < k);
  if (repeated) throw new UsageError(`--at gives ${repeated[0]} twice; give it once.`);
  return Object.fromEntries(entries);
}

/** Without --keep, all axes stay that --at leaves free. */
function freeAxes(field: AnySnapshot, fixed: readonly string[]): string[] {
  const names = isTrainSnapshot(field) ? field.axisNames : axisNamesOf(field);
  const free = names.filter((name, axis) => field.grid[axis].points.length > 1 && !fixed.includes(name));
  if (free.length <= 3) return free;
  throw new UsageError(
    `This field lies on ${names.join(', ')}, and a file holds up to three axes. Choose them as in --keep ${free[0]},${free[1]}. ` +
      `The others are integrated over, unless you fix them as in --at ${free[2]}=0.`,
  );
}

/** The field on up to three axes, and what became of its others, such as ", at x3 = 0". */
export async function chosenView(
  field: AnySnapshot,
  { keep, at }: ViewFlags,
): Promise<{ snapshot: Snapshot; others: string }> {
  if (!keep && !at && !isTrainSnapshot(field)) return { snapshot: field, others: '' };
  const fixed = at ? await coordinatesOf(at) : {};
  const view = viewOfSnapshot(
    field,
    keep ? listOf('--keep', keep) : freeAxes(field, Object.keys(fixed)),
    fixed,
  );
  const places = Object.entries(view.at).map(([name, x]) => `${name} = ${formatNumber(x)}`);
  const others = [
    ...(places.length > 0 ? [`; at ${places.join(', ')}`] : []),
    ...(view.integrated.length > 0 ? [`; integrated over ${view.integrated.join(', ')}`] : []),
  ];
  return { snapshot: view, others: others.join('') };
}
