import { decodeProblemText } from '@rail/model';
import { attempt, describeFault } from '../fault.js';
import { printable } from '../format.js';
import { MOST_TEXT, type ProblemText } from '../problems/source.js';
import type { NamedBytes } from '../viewer/snapshots.js';
import { Session } from './session.js';
import type { Workspace } from './workspace.js';

export const OPENABLE = '.toml,.json,.npz,.npy,.csv,.tsv,.txt,.dat';

const PROBLEM = /\.(toml|json)$/i;
const DATA = /\.(np[yz]|[ct]sv|dat)$/i;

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
    `${name} is not a problem file, which is text of at most 128 kB, nor an .npz, .npy or .csv file.`,
  );
}

async function showSnapshots(workspace: Workspace, files: readonly File[]): Promise<void> {
  const opened = await Session.ofSnapshots(await Promise.all(files.map(read)));
  if (opened instanceof Session) return workspace.show(opened);
  const asData = `To use it as data, first name it in the problem, as in { file = "${files[0].name}" }.`;
  throw new Error(
    `${describeFault(opened)}${/checkpoint|another grid|other fields/.test(opened.message) ? '' : ` ${asData}`}`,
  );
}

async function open(workspace: Workspace, files: readonly File[]): Promise<void> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES)
    throw new Error('These files are over 1 GiB, which is more than the page opens at once.');
  const given = await Promise.all(files.filter(({ name }) => PROBLEM.test(name)).map(problemOf));
  const readers = given.length > 0 ? given : workspace.drafts.value;
  const isNamed = ({ name }: File): boolean =>
    readers.some(({ text }) => ['"', "'", '/', '\\'].some((before) => text.includes(before + name)));
  // An .npz file is a snapshot to look at, unless a problem reads it.
  if (files.every((file) => /\.npz$/i.test(file.name) && !isNamed(file)))
    return showSnapshots(workspace, files);
  const others = files.filter(({ name }) => !PROBLEM.test(name));
  const dataFiles = others.filter((file) => DATA.test(file.name) || isNamed(file));
  const texts = others.filter((file) => !dataFiles.includes(file));
  if (given.length + texts.length > 2) throw new Error('Open one problem file, or two to compare them.');
  const problems = [...given, ...(await Promise.all(texts.map(problemOf)))];
  const data = await Promise.all(dataFiles.map(read));
  workspace.open(problems, new Map(data.map(({ name, bytes }) => [name, bytes])));
  const unused = texts.length === 0 && dataFiles.find((file) => !isNamed(file));
  if (unused)
    workspace.notice.value = {
      text: `The problem does not read ${printable(unused.name)} yet. It can now use { file = "${printable(unused.name)}" } as data.`,
    };
}

/** Opens problem files, their data, or snapshots. What fails leaves the page as it was, with a notice. */
export async function openFiles(workspace: Workspace, files: readonly File[]): Promise<void> {
  try {
    if (files.length > 0) await open(workspace, files);
  } catch (error) {
    workspace.notice.value = { text: printable((error as Error).message), isError: true };
  }
}
