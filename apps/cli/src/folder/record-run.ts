import { join } from 'node:path';
import { formatNumber, type Summary, type Watch } from '@rail/study';
import { runToEnd } from '@rail/study/internal';
import { kindOf, messageOf } from '../errors.js';
import type { JobSimulation } from '../solving/job.js';
import { shellPath } from '../terminal/text.js';
import type { Written } from './checkpoint.js';
import { FILES } from './files.js';
import { nothingWritten, Recorder, type Recording } from './recorder.js';

function withAddedLine(error: unknown, addition: string): unknown {
  if (kindOf(error)) (error as Error).message += `\n${addition}`;
  return error;
}

/** Runs to the end and writes the folder. If the run stops early, it keeps what it has, and throws. */
export async function recordRun(
  simulation: JobSimulation,
  recording: Recording,
  { signal, onStep, onCheck }: Watch,
  written: Written = nothingWritten(simulation),
): Promise<Summary> {
  const { folder } = recording;
  let recorder = new Recorder(simulation, recording, written);
  const resumable = (): string =>
    `The checkpoint at t = ${formatNumber(recorder.savedTime)} is whole. Go on with: rail resume ${shellPath(folder)}`;
  let isWriting = false;
  try {
    await runToEnd(simulation, {
      signal,
      check: simulation.isChecked,
      onRestart() {
        isWriting = true;
        recorder = recorder.restarted();
      },
      onCheck(trial, label) {
        recording.lock.renew();
        onCheck?.(trial, label);
      },
      onStep() {
        isWriting = true;
        recorder.record();
        isWriting = false;
        onStep?.(simulation);
      },
    });
    isWriting = true;
    // The verdict is stored, so that a resumed run need not be checked again.
    recorder.checkpoint();
    const summary = simulation.summary();
    await recorder.conclude(summary);
    return summary;
  } catch (cause) {
    if (isWriting) throw withAddedLine(cause, resumable());
    try {
      recorder.checkpoint();
      await recorder.conclude(
        kindOf(cause) === 'interruption'
          ? { ...simulation.summary(), status: 'interrupted' }
          : simulation.summary(messageOf(cause)),
      );
    } catch (error) {
      throw withAddedLine(cause, `${messageOf(error)}\n${resumable()}`);
    }
    const kept = `The run up to t = ${formatNumber(recorder.savedTime)} is kept, with its last state in ${join(folder, FILES.last)}.`;
    throw withAddedLine(cause, kindOf(cause) === 'interruption' ? resumable() : kept);
  } finally {
    recorder.close();
  }
}
