// The files that a problem names. Each is read once.
import { readDataFile, type DataFile, type DataFileOptions } from '@rail/io';
import type { Entry } from '../entry.js';
import { located, ModelError, quoted, type Place } from '../errors.js';

export type FileReader = (path: string, place: Place, options?: DataFileOptions) => DataFile;

export function fileReader(readFile?: (path: string) => Uint8Array): FileReader {
  const [contents, files] = [new Map<string, Uint8Array>(), new Map<string, DataFile>()];

  function bytesOf(path: string, place: Place): Uint8Array {
    if (!readFile)
      throw new ModelError(`Files such as ${quoted(path)} cannot be read here; give a formula.`, place);
    try {
      return readFile(path);
    } catch (error) {
      const cause = (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');
      throw new ModelError(
        `Cannot read ${quoted(path)} (${cause}); give its path from the problem file's folder.`,
        place,
      );
    }
  }

  return (path, place, options = {}) => {
    const key = `${options.decimal} ${path}`;
    const bytes = contents.get(path) ?? bytesOf(path, place);
    const file = files.get(key) ?? located(place, () => readDataFile(bytes, quoted(path), options));
    contents.set(path, bytes);
    files.set(key, file);
    return file;
  };
}

/** The paths of all { file = … } under an entry, each once. A section's own key may be a parameter of that name. */
export function pathsIn({ value }: Entry, depth = 0): string[] {
  const members: [unknown, Entry][] =
    value instanceof Map || Array.isArray(value) ? [...value.entries()] : [];
  const paths = members.flatMap(([key, member]) =>
    key === 'file' && depth > 1 && typeof member.value === 'string'
      ? [member.value]
      : pathsIn(member, depth + 1),
  );
  return [...new Set(paths)];
}
