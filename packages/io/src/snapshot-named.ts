// Format version 2 of a snapshot: any fields, on axes of any names. Each field states its own axes and tensor format.
import { FlatMatrix, InputError } from '@rail/linalg';
import { DenseTensor, modeProduct, Tucker, type Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { layoutEntries, namedKeys, readAxis } from './axis-entries.js';
import { floatsNpy, textsNpy } from './npy-write.js';
import type { Npz, NpzEntry } from './npz.js';
import { readTrain, TRAIN, trainEntries } from './snapshot-train.js';
import {
  axisNamesOf,
  fieldNameOf,
  isName,
  isOwnAxis,
  ownModes,
  type Snapshot,
  type SnapshotAxis,
} from './snapshot.js';
import { isTrainSnapshot, type AnySnapshot } from './train-snapshot.js';

const TUCKER = 'tucker';

function areSameAxes(a: SnapshotAxis, b: SnapshotAxis): boolean {
  return (['points', 'weights'] as const).every(
    (part) => a[part].length === b[part].length && a[part].every((value, i) => value === b[part][i]),
  );
}

/** The axes that any field lies on, in their order. */
function sharedAxes(fields: readonly AnySnapshot[]): Map<string, SnapshotAxis> {
  const axes = new Map<string, SnapshotAxis>();
  const names = fields.map((field) => (isTrainSnapshot(field) ? field.axisNames : axisNamesOf(field)));
  // Trains that were read back have only their own axes, so those of the widest give the order.
  const widest = names.reduce((most, own) => (own.length > most.length ? own : most));
  const places = fields.flatMap((field, k) =>
    field.grid.map((axis, mode) => ({
      axis,
      name: names[k][mode],
      place: isTrainSnapshot(field) ? widest.indexOf(names[k][mode]) : mode,
    })),
  );
  for (const { axis, name } of places
    .filter(({ axis }) => isOwnAxis(axis))
    .sort((a, b) => a.place - b.place)) {
    if (!areSameAxes(axes.get(name) ?? axis, axis))
      throw new InputError(`The fields differ in their points along ${name}; give them one grid.`);
    axes.set(name, axis);
  }
  if (
    axes.size > MODES.length &&
    fields.some((field) => !isTrainSnapshot(field) && ownModes(field).length > 0)
  )
    throw new InputError(
      'The fields lie on more than three axes; give them the same axisNames, or make them all trains.',
    );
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

export function namedEntries(fields: readonly AnySnapshot[]): NpzEntry[] {
  const axes = sharedAxes(fields);
  return [
    ['axes', textsNpy([...axes.keys()])],
    ['fields', textsNpy(fields.map(fieldNameOf))],
    ...[...axes].flatMap(([name, axis]): NpzEntry[] => [
      [namedKeys(name).points, floatsNpy(axis.points)],
      [namedKeys(name).weights, floatsNpy(axis.weights)],
      ...layoutEntries(axis, namedKeys(name)),
    ]),
    ...fields.flatMap((field) => (isTrainSnapshot(field) ? trainEntries(field) : fieldEntries(field))),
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

function readField(npz: Npz, field: string, allAxes: readonly string[]): AnySnapshot {
  const prefix = `field.${field}`;
  const [format] = npz.texts(`${prefix}.format`);
  if (format !== TUCKER && format !== TRAIN)
    throw npz.tooNew(`whose field ${field} is neither in Tucker form nor a train, which this rail reads`);
  const axes = readNames(npz, `${prefix}.axes`);
  if (format === TRAIN) return readTrain(npz, field, axes);
  if (axes.length > 0 && allAxes.length > MODES.length)
    throw npz.tooNew(`in Tucker form on ${allAxes.length} axes, but this rail reads up to ${MODES.length}`);
  const axisNames = paddedNames(allAxes);
  if (String(axisNames.filter((name) => axes.includes(name))) !== String(axes))
    throw npz.invalid(`"${prefix}.axes" does not follow "axes"`);
  const grid = perMode((mode) =>
    axes.includes(axisNames[mode])
      ? readAxis(npz, namedKeys(axisNames[mode]))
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

export function readNamed(npz: Npz): AnySnapshot[] {
  const axes = readNames(npz, 'axes');
  const fields = readNames(npz, 'fields');
  if (fields.length === 0) throw npz.invalid('it has no fields');
  return fields.map((field) => readField(npz, field, axes));
}
