import { Block } from './block';
import { allocate, free } from './heap';

/** A core and its factors, with their coordinates in the bases if they are known to lie there. */
@unmanaged
export class Tucker {
  x: Block;
  y: Block;
  z: Block;
  core: Block;
  inX: Block | null;
  inY: Block | null;
  inZ: Block | null;

  @inline factor(mode: i32): Block {
    return load<Block>(changetype<usize>(this) + 4 * mode);
  }

  @inline coordinates(mode: i32): Block | null {
    return load<Block | null>(changetype<usize>(this) + 4 * mode, offsetof<Tucker>('inX'));
  }

  setFactor(mode: i32, factor: Block, coordinates: Block): void {
    store<Block>(changetype<usize>(this) + 4 * mode, factor);
    store<Block>(changetype<usize>(this) + 4 * mode, coordinates, offsetof<Tucker>('inX'));
  }
}

/** A copy of a block that lasts until it is freed. */
export function lasting(block: Block): Block {
  const copy = allocate(block.length + 4);
  memory.copy(copy, changetype<usize>(block), 8 * (block.length + 4));
  return changetype<Block>(copy);
}

/** For a tensor whose record and blocks are all lasting. */
export function freeTucker(tensor: Tucker | null): void {
  if (!tensor) return;
  for (let field: usize = 0; field < offsetof<Tucker>(); field += 4)
    free(load<usize>(changetype<usize>(tensor) + field));
  free(changetype<usize>(tensor));
}
