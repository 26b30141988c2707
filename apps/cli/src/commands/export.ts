import { statfsSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import {
  exportNpy,
  exportSliceCsv,
  exportVtr,
  readSnapshot,
  sliceSnapshot,
  type Export,
  type SliceOptions,
  type Snapshot,
} from '@rail/io';
import { formatBytes, formatNumber } from '@rail/study';
import { abortCheck } from '@rail/study/internal';
import { onFile } from '../disk/file-errors.js';
import { readBytes } from '../disk/read-file.js';
import { AtomicFile, requireAbsent } from '../disk/write-file.js';
import { Failure, UsageError } from '../errors.js';
import { FILES } from '../folder/files.js';
import { interruptible } from '../terminal/interrupt.js';
import { print } from '../terminal/output.js';
import { withProgressBar } from '../terminal/progress-bar.js';

interface ExportFlags {
  readonly maxPoints?: number;
  readonly slice?: string;
  readonly force?: boolean;
}

type Content = Pick<Export, 'byteLength'> & { chunks(): Iterable<Uint8Array>; description: string };

/** A larger file is more often a surprise than a wish, so it needs --max-points. */
const LARGEST_UNASKED = 4e9;
/** A picture has 512 pixels a side. */
const PICTURE_POINTS = 2048;

async function planeOf(text: string | undefined): Promise<SliceOptions> {
  if (text === undefined) return {};
  const match = /^\s*([xyz])\s*(?:=(.*))?$/is.exec(text);
  if (!match)
    throw new UsageError(`--slice ${text} names no plane; write it as in z=0.5, or z for the middle.`);
  const axis = match[1].toLowerCase() as 'x' | 'y' | 'z';
  return match[2] === undefined
    ? { axis }
    : { axis, at: (await import('@rail/model')).evaluateNumber(match[2]) };
}

function planeName(snapshot: Snapshot, plane: SliceOptions): string {
  const { axis, at } = sliceSnapshot(snapshot, { ...plane, maxPoints: 1 });
  return `the plane ${axis} = ${formatNumber(at)}`;
}

function wholeGrid(write: typeof exportNpy) {
  return async (snapshot: Snapshot, { maxPoints, slice }: ExportFlags): Promise<Content> => {
    if (slice !== undefined)
      throw new UsageError('--slice is for .csv and .png; .vtr and .npy hold the whole grid.');
    const file = write(snapshot, { maxPoints });
    return { ...file, description: `${file.shape.join('×')} points` };
  };
}

const FORMATS: Record<string, (snapshot: Snapshot, flags: ExportFlags) => Promise<Content>> = {
  '.vtr': wholeGrid(exportVtr),
  '.npy': wholeGrid(exportNpy),
  async '.csv'(snapshot, { maxPoints, slice }) {
    const plane = await planeOf(slice);
    return { ...exportSliceCsv(snapshot, { ...plane, maxPoints }), description: planeName(snapshot, plane) };
  },
  async '.png'(snapshot, { maxPoints = PICTURE_POINTS, slice }) {
    const { colorScale, slicePng } = await import('@rail/plot');
    const plane = await planeOf(slice);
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

function requireRoom(path: string, { byteLength }: Content, { maxPoints }: ExportFlags): void {
  const size = `${path} would take up to ${formatBytes(byteLength)}`;
  if (maxPoints === undefined && byteLength > LARGEST_UNASKED)
    throw new UsageError(
      `${size}. Coarsen it with --max-points 256, or give the grid's n there to write it whole.`,
    );
  const { blocks, bavail, bsize } = onFile('write', path, () => statfsSync(dirname(path)));
  // Some virtual disks report no size.
  if (blocks > 0 && byteLength > bavail * bsize)
    throw new Failure(
      `${size}, and the disk has ${formatBytes(bavail * bsize)} free. Free some space, or coarsen it with --max-points.`,
    );
}

export async function exportSnapshot(from: string, to: string, flags: ExportFlags): Promise<void> {
  const format = FORMATS[extname(to).toLowerCase()];
  if (!format)
    throw new UsageError(`Cannot tell what to write to ${to}; end its name in .vtr, .npy, .csv or .png.`);
  if (onFile('read', from, () => statSync(from)).isDirectory())
    throw new UsageError(`${from} is a folder; give a snapshot, such as ${join(from, FILES.final)}.`);
  if (!flags.force) requireAbsent(to);
  const snapshot = readSnapshot(readBytes(from), from);
  const content = await format(snapshot, flags);
  requireRoom(to, content, flags);
  let written = 0;
  await interruptible((signal) =>
    withProgressBar(async (bar) => {
      const throwIfAborted = abortCheck(signal);
      const file = new AtomicFile(to);
      try {
        for (const chunk of content.chunks()) {
          file.append(chunk);
          written += chunk.length;
          bar.update(written / content.byteLength, () => formatBytes(written));
          await throwIfAborted();
        }
        if (!flags.force) requireAbsent(to);
        file.commit();
      } finally {
        file.close();
      }
    }),
  );
  print(`Wrote ${to} (${formatBytes(written)}): t = ${formatNumber(snapshot.time)}, ${content.description}.`);
}
