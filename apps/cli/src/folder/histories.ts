import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { csvRow } from '@rail/io';
import type { Histories } from '@rail/study';
import { HistoryRecorder } from '@rail/study/internal';
import { MISSING } from './diagnostics.js';

/** The histories in a diagnostics.csv that has these columns. */
export async function readHistories(path: string, columns: readonly string[]): Promise<Histories> {
  const recorder = new HistoryRecorder(columns);
  const headerLength = Buffer.byteLength(csvRow(columns));
  const input = createReadStream(path, { start: headerLength });
  for await (const line of createInterface({ input }))
    recorder.add(line.split(',').map((cell) => (cell === '' || cell === MISSING ? null : Number(cell))));
  return recorder.histories();
}
