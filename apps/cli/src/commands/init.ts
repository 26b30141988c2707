import { problemTemplate } from '@rail/model';
import { requireAbsent, writeAtomically } from '../disk/write-file.js';
import { UsageError } from '../errors.js';
import { print } from '../terminal/output.js';
import { shellPath } from '../terminal/text.js';

export function init(file: string, flags: { force?: boolean }): void {
  if (!/\.toml$/i.test(file))
    throw new UsageError(`The file will hold TOML, so give it a name that ends in .toml, not ${file}.`);
  if (!flags.force) requireAbsent(file);
  writeAtomically(file, problemTemplate);
  print(`Wrote ${file}. Edit it, then: rail run ${shellPath(file)} --out results`);
}
