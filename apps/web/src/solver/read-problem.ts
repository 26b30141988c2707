import { InputError, readProblemFile, type Model } from '@rail/model';
import { baseName, type Attachments, type ProblemText } from '../problems/source.js';

/** The model of a problem's text, and the data files that it reads. */
export function readProblem(
  { name, text }: ProblemText,
  attachments: Attachments,
): { model: Model; files: string[] } {
  const paths = new Map<string, string>();
  const readFile = (path: string): Uint8Array => {
    const file = baseName(path);
    const bytes = attachments.get(file);
    if (!bytes)
      throw new InputError(
        'the page cannot read your disk, so drop the file here, or add the file with Open',
      );
    if ((paths.get(file) ?? path) !== path)
      throw new InputError('the page knows no folders, so each file needs its own name');
    paths.set(file, path);
    return bytes;
  };
  return { model: readProblemFile(text, { name, readFile }), files: [...paths.keys()] };
}
