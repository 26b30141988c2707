import { statSync } from 'node:fs';
import { extname, join } from 'node:path';
import {
  axisNamesOf,
  exportNpy,
  exportSliceCsv,
  exportVtr,
  readSnapshotFields,
  sliceSnapshot,
  type AnySnapshot,
  type Export,
  type SliceOptions,
  type Snapshot,
} from '@rail/io';
import { formatBytes, formatNumber } from '@rail/study';
import { onFile } from '../disk/file-errors.js';
import { readBytes } from '../disk/read-file.js';
import { requireRoom, writeExport } from '../disk/write-export.js';
import { requireAbsent } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { FILES } from '../folder/files.js';
import { print } from '../terminal/output.js';
import { exportSeries } from './export-series.js';
import { chosenView, type ViewFlags } from './export-view.js';

interface ExportFlags extends ViewFlags {
  readonly maxPoints?: number;
  readonly slice?: string;
  readonly field?: string;
  readonly force?: boolean;
}

type Content = Pick<Export, 'byteLength'> & { chunks(): Iterable<Uint8Array>; description: string };

/** A picture has 512 pixels a side. */
const PICTURE_POINTS = 2048;

const PLACES = ['x', 'y', 'z'] as const;

function chosenField(fields: readonly AnySnapshot[], from: string, wanted: string | undefined): AnySnapshot {
  const names = fields.map(({ field = 'u' }) => field);
  if (wanted === undefined && fields.length === 1) return fields[0];
  if (wanted !== undefined && names.includes(wanted)) return fields[names.indexOf(wanted)];
  const found = wanted === undefined ? 'holds several fields' : `has no field ${wanted}`;
  throw new UsageError(`${from} ${found}; give ${names.map((name) => `--field ${name}`).join(' or ')}.`);
}

async function planeOf(snapshot: Snapshot, text: string | undefined): Promise<SliceOptions> {
  if (text === undefined) return {};
  const axisNames = axisNamesOf(snapshot);
  const [, name = '', formula] = /^\s*([^\s=]+)\s*(?:=(.*))?$/s.exec(text) ?? [];
  const mode = axisNames.indexOf(axisNames.includes(name) ? name : name.toLowerCase());
  const isUsual = axisNames.join() === PLACES.join();
  const known = axisNames.filter((_, each) => isUsual || snapshot.solution.shape[each] > 1);
  if (!known.includes(axisNames[mode])) {
    const last = known.at(-1);
    const remedy = last
      ? `write it as in ${last}=0.5, or ${last} for the middle. The axes are ${known.join(', ')}`
      : 'leave it out, since this field is one number';
    throw new UsageError(`--slice ${text} names no plane; ${remedy}.`);
  }
  const axis = PLACES[mode];
  return formula === undefined
    ? { axis }
    : { axis, at: (await import('@rail/model')).evaluateNumber(formula) };
}

function planeName(snapshot: Snapshot, plane: SliceOptions): string {
  const { axisNames, solution } = snapshot;
  const { axis, at } = sliceSnapshot(snapshot, { ...plane, maxPoints: 1 });
  const mode = PLACES.indexOf(axis);
  if (axisNames && solution.shape[mode] === 1)
    return 'integrated' in snapshot ? 'along the kept axes' : 'the whole field';
  return `the plane ${axisNames?.[mode] ?? axis} = ${formatNumber(at)}`;
}

function wholeGrid(write: typeof exportNpy) {
  return async (snapshot: Snapshot, { maxPoints, slice }: ExportFlags): Promise<Content> => {
    if (slice !== undefined)
      throw new UsageError('--slice is for .csv and .png; .vtr and .npy hold the whole grid.');
    const file = write(snapshot, { maxPoints });
    const axes = snapshot.axisNames?.filter((_, mode) => snapshot.solution.shape[mode] > 1) ?? [];
    const along = axes.length > 0 ? ` along ${axes.join(', ')}` : '';
    return { ...file, description: `${file.shape.join('×')} points${along}` };
  };
}

const FORMATS: Record<string, (snapshot: Snapshot, flags: ExportFlags) => Promise<Content>> = {
  '.vtr': wholeGrid(exportVtr),
  '.npy': wholeGrid(exportNpy),
  async '.csv'(snapshot, { maxPoints, slice }) {
    const plane = await planeOf(snapshot, slice);
    return { ...exportSliceCsv(snapshot, { ...plane, maxPoints }), description: planeName(snapshot, plane) };
  },
  async '.png'(snapshot, { maxPoints = PICTURE_POINTS, slice }) {
    const { colorScale, slicePng } = await import('@rail/plot');
    const plane = await planeOf(snapshot, slice);
    const values = sliceSnapshot(snapshot, { ...plane, maxPoints: Math.min(maxPoints, PICTURE_POINTS) });
    const scale = colorScale(values.values);
    const png = slicePng(values, { scale });
    const colours = `colours from ${formatNumber(scale.min, 3)} to ${formatNumber(scale.max, 3)}`;
    return {
      byteLength: png.length,
      chunks: () => [png],
      description: `${planeName(snapshot, plane)}, ${values.xLabel} rightward and ${values.yLabel} upward, ${colours}`,
    };
  },
};

export async function exportSnapshot(from: string, to: string, flags: ExportFlags): Promise<void> {
  if (extname(to).toLowerCase() === '.pvd') return exportSeries(from, to, flags);
  const format = FORMATS[extname(to).toLowerCase()];
  if (!format)
    throw new UsageError(
      `Cannot tell what to write to ${to}; end its name in .pvd, .vtr, .npy, .csv or .png.`,
    );
  if (onFile('read', from, () => statSync(from)).isDirectory())
    throw new UsageError(
      `${from} is a folder; give a snapshot, such as ${join(from, FILES.final)}, or write all of them to a .pvd file.`,
    );
  if (!flags.force) requireAbsent(to);
  const field = chosenField(readSnapshotFields(readBytes(from), from), from, flags.field);
  const { snapshot, others } = await chosenView(field, flags);
  const content = await format(snapshot, flags);
  requireRoom(to, content.byteLength, flags.maxPoints);
  const written = await writeExport(
    [{ path: to, chunks: () => content.chunks() }],
    content.byteLength,
    flags.force,
  );
  const subject = snapshot.field === undefined ? '' : `${snapshot.field} at `;
  print(
    `Wrote ${to} (${formatBytes(written)}): ${subject}t = ${formatNumber(snapshot.time)}, ${content.description}${others}.`,
  );
}
