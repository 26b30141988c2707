// fflate's own reader neither checks nor reveals checksums, so the directory is read here.
import { InputError } from '@rail/linalg';
import CRC32 from 'crc-32';
import { Inflate, strFromU8, zipSync } from 'fflate';
import { damaged, viewOf } from './bytes.js';

const UTF8_FLAG = 1 << 11;
const MOST_BYTES = 2 ** 31 - 1;
const MOST_MEMBERS = 10_000;
const DEFLATE_BEST_RATIO = 1032;
const INFLATE_STEP = 1 << 14;
const [STORED, DEFLATED] = [0, 8];
const LOCAL = { signature: 0x04034b50, length: 30 };
const CENTRAL = { signature: 0x02014b50, length: 46 };
const END = { signature: 0x06054b50, length: 22 };

export interface ZipMember {
  readonly path: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly packed: Uint8Array;
  readonly size: number;
}

export function crc32(bytes: Uint8Array): number {
  return CRC32.buf(bytes) >>> 0;
}

function requireWithinLimits(bytes: number, members: number, name: string): void {
  if (bytes > MOST_BYTES) throw new InputError(`${name} is over the limit of 2 GiB; use a coarser grid.`);
  if (members > MOST_MEMBERS) {
    throw new InputError(`${name} is over the limit of ${MOST_MEMBERS} arrays; store fewer.`);
  }
}

/** Uncompressed, since doubles hardly compress, and with a fixed date, so that the bytes repeat. */
export function writeZip(
  members: Readonly<Record<string, Uint8Array>>,
  name: string,
): Uint8Array<ArrayBuffer> {
  const headerRoom = 256;
  const sizes = Object.values(members).map((member) => member.length + headerRoom);
  requireWithinLimits(
    sizes.reduce((total, size) => total + size, 0),
    sizes.length,
    name,
  );
  // Zip dates are local, so a local date gives the same bytes in every time zone.
  return zipSync(members, { level: 0, mtime: new Date(2000, 0, 1, 12) });
}

/** Where the end record starts. Only the archive's comment may follow it. */
function findEnd(view: DataView, name: string): number {
  const last = view.byteLength - END.length;
  for (let at = last; at >= Math.max(0, last - 0xffff); at--) {
    if (view.getUint32(at, true) === END.signature && view.getUint16(at + 20, true) === last - at) return at;
  }
  throw damaged(name, 'it is cut off, or its end is overwritten');
}

export function listZip(bytes: Uint8Array, name: string): Map<string, ZipMember> {
  const view = viewOf(bytes);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const end = findEnd(view, name);
  const requireRecord = (at: number, { signature, length }: typeof LOCAL): void => {
    if (at + length > end || u32(at) !== signature) throw damaged(name, 'its list of arrays is unreadable');
  };
  const count = u16(end + 10);
  requireWithinLimits(bytes.length, count, name);
  const members = new Map<string, ZipMember>();
  let [at, unpacked] = [u32(end + 16), 0];
  for (let i = 0; i < count; i++) {
    requireRecord(at, CENTRAL);
    const [packedSize, size, pathLength, local] = [u32(at + 20), u32(at + 24), u16(at + 28), u32(at + 42)];
    requireWithinLimits((unpacked += size), count, name);
    requireRecord(local, LOCAL);
    const isLatin1 = (u16(at + 8) & UTF8_FLAG) === 0;
    const pathAt = (start: number, length: number): string =>
      strFromU8(bytes.subarray(start, start + length), isLatin1);
    const path = pathAt(at + CENTRAL.length, pathLength);
    if (path !== pathAt(local + LOCAL.length, u16(local + 26)) || members.has(path)) {
      throw damaged(name, 'the names of its arrays are inconsistent');
    }
    const start = local + LOCAL.length + pathLength + u16(local + 28);
    members.set(path, {
      path,
      isEncrypted: (u16(at + 8) & 1) === 1,
      method: u16(at + 10),
      checksum: u32(at + 16),
      packed: bytes.subarray(start, start + packedSize),
      size,
    });
    at += CENTRAL.length + pathLength + u16(at + 30) + u16(at + 32);
  }
  if (at !== u32(end + 16) + u32(end + 12)) throw damaged(name, 'its list of arrays has the wrong length');
  return members;
}

/** Inflates in steps, so that a stream that outgrows its stated size stops early. */
function inflate({ packed, size }: ZipMember): Uint8Array | undefined {
  if (size > DEFLATE_BEST_RATIO * packed.length) return undefined;
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Inflate((chunk) => {
    bytes.set(chunk, filled);
    filled += chunk.length;
  });
  try {
    for (let at = 0; at < packed.length; at += INFLATE_STEP) {
      stream.push(packed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= packed.length);
    }
  } catch {
    return undefined;
  }
  return bytes.subarray(0, filled);
}

export function extract(member: ZipMember, name: string): Uint8Array {
  const { path, method } = member;
  if (member.isEncrypted || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(
      `${name} is encrypted, or packed by an unknown method. Write it with numpy.savez or savez_compressed.`,
    );
  }
  const bytes = method === STORED ? member.packed : inflate(member);
  if (bytes?.length !== member.size || crc32(bytes) !== member.checksum) {
    throw damaged(name, `${path} fails its checksum`);
  }
  return bytes;
}
