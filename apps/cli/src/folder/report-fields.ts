// The pictures of the fields in a report.
import { join } from 'node:path';
import { axisNamesOf, readSnapshotFields, sliceSnapshot, type SliceOptions, type Snapshot } from '@rail/io';
import { sliceFigure, type PageBlock, type PageFigure } from '@rail/plot';
import { formatNumber, peakOf } from '@rail/study';
import { readBytes } from '../disk/read-file.js';
import { kindOf } from '../errors.js';
import { snapshotName } from './files.js';

const AXES = ['x', 'y', 'z'] as const;
const MOST_POINTS = 768;
/** For three figures in a row. */
const SMALL = { width: 340, height: 300 };
const MOST_SNAPSHOTS = 6;

const isOneNumber = ({ solution }: Snapshot): boolean => solution.shape.every((n) => n === 1);

/** The planes through the largest |u|. A 2d field has one, and a 1d field a line. */
function planesOf({ solution }: Snapshot): SliceOptions[] {
  const peak = peakOf(solution).at;
  const flat = solution.shape.lastIndexOf(1);
  return (flat < 0 ? [2, 1, 0] : [flat]).map((mode) => ({ axis: AXES[mode], index: peak[mode] }));
}

function figureOf(snapshot: Snapshot, plane: SliceOptions, size: Partial<typeof SMALL>): PageFigure {
  const { time, solution, field = 'u' } = snapshot;
  const slice = sliceSnapshot(snapshot, { ...plane, maxPoints: MOST_POINTS });
  const fixed = axisNamesOf(snapshot)[AXES.indexOf(slice.axis)];
  const where = solution.shape.includes(1) ? '' : `, on ${fixed} = ${formatNumber(slice.at, 4)}`;
  return {
    svg: sliceFigure(slice, { ...size, label: field }),
    caption: `${field} at t = ${formatNumber(time, 4)}${where}.`,
  };
}

function fieldBlocks(snapshot: Snapshot): PageBlock[] {
  const { time, solution, field = 'u' } = snapshot;
  if (isOneNumber(snapshot))
    return [
      { paragraph: `${field} = ${formatNumber(solution.get(0, 0, 0))} at t = ${formatNumber(time, 4)}.` },
    ];
  const planes = planesOf(snapshot);
  if (planes.length === 1) return [{ figures: [figureOf(snapshot, planes[0], {})] }];
  return [
    { paragraph: `The planes pass through the point where |${field}| is largest.` },
    { figures: planes.map((plane) => figureOf(snapshot, plane, SMALL)), columns: 3 },
  ];
}

export function solutionBlocks(fields: readonly Snapshot[]): PageBlock[] {
  return fields.flatMap((snapshot) => [
    { heading: fields.length > 1 ? `Field ${snapshot.field}` : 'Solution' },
    ...fieldBlocks(snapshot),
  ]);
}

/** A few snapshots, evenly spread. The user may have moved some away, or spoilt them. */
export function snapshotBlocks(folder: string, count: number): PageBlock[] {
  const shown = Math.min(count, MOST_SNAPSHOTS);
  const saved = Array.from({ length: shown }, (_, i) => {
    const path = join(folder, snapshotName(Math.round((i * (count - 1)) / Math.max(1, shown - 1))));
    try {
      return readSnapshotFields(readBytes(path), path);
    } catch (error) {
      if (kindOf(error) === 'input') return [];
      throw error;
    }
  })
    .flat()
    .filter((snapshot) => !isOneNumber(snapshot));
  const rows = [...new Set(saved.map(({ field }) => field))].map((name): PageBlock => ({
    figures: saved
      .filter(({ field }) => field === name)
      .map((snapshot) => figureOf(snapshot, planesOf(snapshot)[0], SMALL)),
    columns: 3,
  }));
  return rows.length > 0 ? [{ heading: 'Snapshots' }, ...rows] : [];
}
