// Format version 1 of a snapshot: one field on x, y and z.
import { MODE_NAMES, MODES, perMode } from '@rail/tensor/internal';
import { layoutEntries, readAxis, type AxisKeys } from './axis-entries.js';
import { floatsNpy, textsNpy } from './npy-write.js';
import { tuckerEntries, type Npz, type NpzEntry } from './npz.js';
import { fieldNameOf, isName, USUAL_FIELD, type Snapshot } from './snapshot.js';

const KEYS = MODE_NAMES.map((axis): AxisKeys => ({
  points: axis,
  weights: `w${axis}`,
  breaks: `breaks_${axis}`,
  geometry: `geometry_${axis}`,
}));

export function xyzEntries(snapshot: Snapshot): NpzEntry[] {
  const { solution, grid } = snapshot;
  const field = fieldNameOf(snapshot);
  return [
    ...tuckerEntries(solution),
    ...MODES.map((mode): NpzEntry => [KEYS[mode].points, floatsNpy(grid[mode].points)]),
    ...MODES.map((mode): NpzEntry => [KEYS[mode].weights, floatsNpy(grid[mode].weights)]),
    ...MODES.flatMap((mode) => layoutEntries(grid[mode], KEYS[mode])),
    ...(field === USUAL_FIELD ? [] : [['field_name', textsNpy([field], [])] as const]),
  ];
}

export function readXyz(npz: Npz): Snapshot {
  const solution = npz.tucker();
  const grid = perMode((mode) => readAxis(npz, KEYS[mode]));
  const snapshot = { time: npz.scalar('t'), solution, grid };
  if (!npz.has('field_name')) return snapshot;
  const [field] = npz.texts('field_name');
  if (!isName(field)) throw npz.invalid('"field_name" does not hold a name');
  return { ...snapshot, field };
}
