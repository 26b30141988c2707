import { decodeProblemText } from '@rail/model';
import { attempt, describeFault } from '../fault.js';
import { printable } from '../format.js';
import { MOST_TEXT, type ProblemText } from '../problems/source.js';
import type { NamedBytes } from '../viewer/snapshots.js';
import { Session } from './session.js';
import type { Workspace } from './workspace.js';

export const OPENABLE = '.toml,.json,.npz,.npy';

const MOST_BYTES = 2 ** 30;

const read = async (file: File): Promise<NamedBytes> => ({
  name: file.name,
  bytes: new Uint8Array(await file.arrayBuffer()),
});

async function problemOf(file: File): Promise<ProblemText> {
  const { name } = file;
  const content = file.size > MOST_TEXT ? undefined : await read(file);
  const outcome = content && attempt(() => decodeProblemText(content.bytes, name));
  if (outcome && !outcome.fault) return { name, text: outcome.value };
  throw new Error(
    `${name} is not a problem file, which is text of at most 128 kB, nor an .npz or .npy file.`,
  );
}

async function open(workspace: Workspace, files: readonly File[]): Promise<void> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES)
    throw new Error('These files are over 1 GiB, which is more than the page opens at once.');
  const [snapshots, arrays] = [/\.npz$/i, /\.npy$/i].map((ending) =>
    files.filter(({ name }) => ending.test(name)),
  );
  const texts = files.filter((file) => !snapshots.includes(file) && !arrays.includes(file));
  if (snapshots.length > 0) {
    if (snapshots.length < files.length)
      throw new Error('Open either snapshots, or a problem file and its data.');
    const opened = await Session.ofSnapshots(await Promise.all(snapshots.map(read)));
    if (opened instanceof Session) return workspace.show(opened);
    throw new Error(describeFault(opened));
  }
  if (texts.length > 2) throw new Error('Open one problem file, or two to compare them.');
  const problems = await Promise.all(texts.map(problemOf));
  const data = await Promise.all(arrays.map(read));
  workspace.attach(new Map(data.map(({ name, bytes }) => [name, bytes])));
  workspace.load(problems.length > 0 ? problems : workspace.drafts.value);
  if (problems.length === 0)
    workspace.notice.value = {
      text: `A problem can now use { file = "${printable(data[0].name)}" } as gridded data.`,
    };
}

/** Opens problem files, their gridded data, or snapshots. What fails leaves the page as it was, with a notice. */
export async function openFiles(workspace: Workspace, files: readonly File[]): Promise<void> {
  try {
    if (files.length > 0) await open(workspace, files);
  } catch (error) {
    workspace.notice.value = { text: printable((error as Error).message), isError: true };
  }
}
