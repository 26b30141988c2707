// Cores in bases that grow. A core that was made earlier is smaller, and fills the leading corner of a later one.
import { sumInCorner as combine } from '@rail/linalg/internal';
import type { Triple } from '@rail/tensor';
import type { Block } from '@rail/tensor/internal';

export { combine };

export function padded(core: Block, shape: Triple<number>): Block {
  return core.data.length === shape[0] * shape[1] * shape[2] ? core : combine(shape, [[1, core]]);
}
