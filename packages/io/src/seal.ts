// A zip's checksums leave out its headers. A seal is a zip comment with the checksum of all before it.
import { strToU8 } from 'fflate';
import { concatenate, damaged, startsWith, viewOf } from './bytes.js';
import { crc32 } from './zip.js';

const sealOf = (bytes: Uint8Array): string => `crc32 ${crc32(bytes).toString(16).padStart(8, '0')}`;
const SEAL_LENGTH = 14;

/** Takes a zip without a comment, whose last two bytes are the comment's length, and overwrites those. */
export function seal(zip: Uint8Array): Uint8Array<ArrayBuffer> {
  viewOf(zip).setUint16(zip.length - 2, SEAL_LENGTH, true);
  return concatenate(zip, strToU8(sealOf(zip)));
}

export function requireSeal(bytes: Uint8Array, name: string): void {
  if (startsWith(bytes.subarray(-SEAL_LENGTH), sealOf(bytes.subarray(0, -SEAL_LENGTH)))) return;
  throw damaged(name, 'it has changed since it was written');
}
