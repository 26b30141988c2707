import { join } from 'node:path';
import { kindOf, messageOf } from '../errors.js';
import { runToEnd, type Watch } from '../solving/run-model.js';
import type { Simulation } from '../solving/simulation.js';
import { summaryOf, type Summary } from '../solving/summary.js';
import { shellPath, short } from '../terminal/text.js';
import type { Written } from './checkpoint.js';
import { FILES } from './files.js';
import { nothingWritten, Recorder, type Recording } from './recorder.js';

function amended(error: unknown, addition: string): unknown {
  if (kindOf(error)) (error as Error).message += `\n${addition}`;
  return error;
}

/** Runs to the end and writes the folder. If the run stops early, it keeps what it has, and throws. */
export async function recordRun(
  simulation: Simulation,
  recording: Recording,
  { signal, onStep }: Watch,
  written: Written = nothingWritten(simulation),
): Promise<Summary> {
  const { folder } = recording;
  const recorder = new Recorder(simulation, recording, written);
  const resumable = (): string =>
    `The checkpoint at t = ${short(recorder.savedTime)} is whole. Go on with: rail resume ${shellPath(folder)}`;
  let isWriting = false;
  try {
    await runToEnd(simulation, {
      signal,
      onStep() {
        isWriting = true;
        recorder.record();
        isWriting = false;
        onStep?.(simulation);
      },
    });
    isWriting = true;
    const summary = summaryOf(simulation);
    await recorder.conclude(summary);
    return summary;
  } catch (stop) {
    if (isWriting) throw amended(stop, resumable());
    try {
      recorder.checkpoint();
      await recorder.conclude(summaryOf(simulation, stop));
    } catch (error) {
      throw amended(stop, `${messageOf(error)}\n${resumable()}`);
    }
    const kept = `The run up to t = ${short(recorder.savedTime)} is kept, with its last state in ${join(folder, FILES.last)}.`;
    throw amended(stop, kindOf(stop) === 'interruption' ? resumable() : kept);
  } finally {
    recorder.close();
  }
}
