import { readNpy } from '@rail/io';
import { DenseTensor, type Triple } from '@rail/tensor';
import { required, tableOf, textOf, type Entry } from '../entry.js';
import { located, ModelError, quoted } from '../errors.js';

/** Reads { file = "u0.npy" }, and gives its values on a grid of a size. */
export type GriddedReader = (entry: Entry) => (n: readonly number[]) => DenseTensor;

/** A 1d or 2d array lies along the axes that have more than one point. */
function fits(shape: Triple<number>, n: readonly number[]): boolean {
  const squeezed = [...n.filter((size) => size > 1), 1, 1, 1];
  return [n, squeezed].some((sizes) => shape.every((size, mode) => size === sizes[mode]));
}

export function griddedReader(readFile?: (path: string) => Uint8Array): GriddedReader {
  const loaded = new Map<string, DenseTensor>();

  function bytesOf(path: string, { place }: Entry): Uint8Array {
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

  return (entry) => {
    const file = required(tableOf(entry, ['file']).file, entry, 'file', 'file = "data.npy"');
    const path = textOf(file, 'the path of a .npy file');
    const tensor = loaded.get(path) ?? located(file.place, () => readNpy(bytesOf(path, file), quoted(path)));
    loaded.set(path, tensor);
    return (n) => {
      if (fits(tensor.shape, n)) return new DenseTensor([n[0], n[1], n[2]], tensor.data);
      throw new ModelError(
        `${quoted(path)} is ${tensor.shape.join('×')}, but the grid is ${n.join('×')}; set n to the data's size, or save it with the axes in the order x, y, z.`,
        file.place,
      );
    };
  };
}
