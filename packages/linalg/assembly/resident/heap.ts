// The memory of the resident operations. Freed blocks are kept in one list for each size, two sizes to an octave.
import { RESERVED_BYTES } from '../gemm';
import { claim } from './host';

/** The heads of the lists lie in the first kilobyte. */
const LISTS: usize = 64;
const LIST_COUNT = 64;
/** Before each block: the place of its list, and the next block in that list or on the stack of scratch blocks. */
const HEADER: usize = 32;

let top: usize = RESERVED_BYTES;
let claimed: usize = 0;
let lastScratch: usize = 0;

/** Frees all blocks. */
export function resetHeap(): void {
  memory.fill(LISTS, 0, 4 * LIST_COUNT);
  top = RESERVED_BYTES;
  claimed = lastScratch = 0;
}

/** Room for `length` numbers with arbitrary contents, until it is freed. */
export function allocate(length: i32): usize {
  // No memory holds a block of this length, so `claim` throws.
  if (<u32>length > 1 << 27) claim(usize.MAX_VALUE);
  const bytes = max<u32>(128, 8 * length + <i32>HEADER) - 1;
  const octave = 30 - clz(bytes);
  const halves = (bytes >> octave) + 1;
  const list = LISTS + 4 * (2 * octave + halves - 3);
  let block = load<usize>(list);
  if (block) store<usize>(list, load<usize>(block, 4));
  else {
    block = top;
    const end = block + (halves << octave);
    if (end > claimed) claimed = claim(end);
    top = end;
    store<usize>(block, list);
  }
  return block + HEADER;
}

export function free(data: usize): void {
  if (!data) return;
  const block = data - HEADER;
  const list = load<usize>(block);
  store<usize>(block, load<usize>(list), 4);
  store<usize>(list, block);
}

/** The same as `allocate`, until an earlier mark is released. */
export function scratch(length: i32): usize {
  const data = allocate(length);
  store<usize>(data - HEADER, lastScratch, 4);
  return (lastScratch = data);
}

export function mark(): usize {
  return lastScratch;
}

export function release(until: usize): void {
  while (lastScratch !== until) {
    const data = lastScratch;
    lastScratch = load<usize>(data - HEADER, 4);
    free(data);
  }
}

/** Room for a record of this class, filled with zeros. A pointer of zero ends a list of records. */
export function record<T>(isScratch: bool): T {
  const length = (<i32>(offsetof<T>() + 7)) >> 3;
  const data = isScratch ? scratch(length) : allocate(length);
  memory.fill(data, 0, offsetof<T>());
  return changetype<T>(data);
}
