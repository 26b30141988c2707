// Format version 2 of a snapshot: any fields, on axes of any names. Each field states its own axes and tensor format.
import { FlatMatrix, InputError } from '@rail/linalg';
import { DenseTensor, modeProduct, Tucker, type Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { layoutEntries, readAxis, type AxisKeys } from './axis-entries.js';
import { floatsNpy, textsNpy } from './npy-write.js';
import type { Npz, NpzEntry } from './npz.js';
import { axisNamesOf, fieldNameOf, isName, ownModes, type Snapshot, type SnapshotAxis } from './snapshot.js';

const TUCKER = 'tucker';

const keysOf = (axis: string): AxisKeys => ({
  points: `axis.${axis}.points`,
  weights: `axis.${axis}.weights`,
  breaks: `axis.${axis}.breaks`,
  geometry: `axis.${axis}.geometry`,
});

function areSameAxes(a: SnapshotAxis, b: SnapshotAxis): boolean {
  return (['points', 'weights'] as const).every(
    (part) => a[part].length === b[part].length && a[part].every((value, i) => value === b[part][i]),
  );
}

/** The axes that any field lies on, in their order. */
function sharedAxes(fields: readonly Snapshot[]): Map<string, SnapshotAxis> {
  const axes = new Map<string, SnapshotAxis>();
  for (const mode of MODES) {
    for (const field of fields.filter((each) => ownModes(each).includes(mode))) {
      const name = axisNamesOf(field)[mode];
      if (!areSameAxes(axes.get(name) ?? field.grid[mode], field.grid[mode]))
        throw new InputError(`The fields differ in their points along ${name}; give them one grid.`);
      axes.set(name, field.grid[mode]);
    }
  }
  if (axes.size > MODES.length)
    throw new InputError('The fields lie on more than three axes; give them the same axisNames.');
  return axes;
}

function fieldEntries(snapshot: Snapshot): NpzEntry[] {
  const { solution } = snapshot;
  const prefix = `field.${fieldNameOf(snapshot)}`;
  const modes = ownModes(snapshot);
  const axes = modes.map((mode) => axisNamesOf(snapshot)[mode]);
  // The factor of an axis that the field lacks is a single row, which goes into the core.
  const core = MODES.filter((mode) => !modes.includes(mode)).reduce(
    (tensor, mode) => modeProduct(tensor, mode, solution.factors[mode]),
    solution.core,
  );
  const rank = modes.map((mode) => solution.rank[mode]);
  return [
    [`${prefix}.axes`, textsNpy(axes)],
    [`${prefix}.format`, textsNpy([TUCKER], [])],
    [`${prefix}.core`, floatsNpy(core.data, rank)],
    ...modes.map((mode, i): NpzEntry => {
      const { data, rows, columns } = solution.factors[mode];
      return [`${prefix}.factor.${axes[i]}`, floatsNpy(data, [rows, columns])];
    }),
  ];
}

export function namedEntries(fields: readonly Snapshot[]): NpzEntry[] {
  const axes = sharedAxes(fields);
  return [
    ['axes', textsNpy([...axes.keys()])],
    ['fields', textsNpy(fields.map(fieldNameOf))],
    ...[...axes].flatMap(([name, axis]): NpzEntry[] => [
      [keysOf(name).points, floatsNpy(axis.points)],
      [keysOf(name).weights, floatsNpy(axis.weights)],
      ...layoutEntries(axis, keysOf(name)),
    ]),
    ...fields.flatMap(fieldEntries),
  ];
}

function readNames(npz: Npz, key: string): string[] {
  const names = npz.texts(key);
  if (names.every(isName) && new Set(names).size === names.length) return names;
  throw npz.invalid(`"${key}" is not a list of different names`);
}

/** Three names, of which the file's are some. Axes that are called x, y and z keep those places. */
function paddedNames(axes: readonly string[]): Triple<string> {
  const usual: readonly string[] = MODE_NAMES;
  if (String(usual.filter((name) => axes.includes(name))) === String(axes)) return MODE_NAMES;
  return axisNamesOf({ axisNames: perMode((mode) => axes[mode]) });
}

function readTucker(npz: Npz, prefix: string, axes: readonly string[], axisNames: Triple<string>): Tucker {
  const core = npz.finite(`${prefix}.core`, axes.length);
  const rank = perMode((mode) => core.shape[axes.indexOf(axisNames[mode])] ?? 1);
  const factors = perMode((mode) => {
    if (!axes.includes(axisNames[mode])) return new FlatMatrix(1, 1, Float64Array.of(1));
    return npz.factor(`${prefix}.factor.${axisNames[mode]}`, rank[mode]);
  });
  return new Tucker(new DenseTensor(rank, core.data), factors);
}

function readField(npz: Npz, field: string, axisNames: Triple<string>): Snapshot {
  const prefix = `field.${field}`;
  if (npz.texts(`${prefix}.format`)[0] !== TUCKER)
    throw npz.tooNew(`whose field ${field} is not in Tucker form, the only one that this rail reads`);
  const axes = readNames(npz, `${prefix}.axes`);
  if (String(axisNames.filter((name) => axes.includes(name))) !== String(axes))
    throw npz.invalid(`"${prefix}.axes" does not follow "axes"`);
  const grid = perMode((mode) =>
    axes.includes(axisNames[mode])
      ? readAxis(npz, keysOf(axisNames[mode]))
      : { points: Float64Array.of(0), weights: Float64Array.of(1) },
  );
  return {
    time: npz.scalar('t'),
    solution: readTucker(npz, prefix, axes, axisNames),
    grid,
    field,
    axisNames,
  };
}

export function readNamed(npz: Npz): Snapshot[] {
  const axes = readNames(npz, 'axes');
  if (axes.length > MODES.length)
    throw npz.tooNew(`on ${axes.length} axes, but this rail reads up to ${MODES.length}`);
  const fields = readNames(npz, 'fields');
  if (fields.length === 0) throw npz.invalid('it has no fields');
  return fields.map((field) => readField(npz, field, paddedNames(axes)));
}
