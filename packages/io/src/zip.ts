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
const PEEKED = 1 << 11;
const [STORED, DEFLATED] = [0, 8];
const LOCAL = { signature: 0x04034b50, length: 30 };
const CENTRAL = { signature: 0x02014b50, length: 46 };
const END = { signature: 0x06054b50, length: 22 };
const END_64 = { signature: 0x06064b50, length: 56 };
const LOCATOR_64 = { signature: 0x07064b50, length: 20 };
const EXTRA_64 = 1;
/** A 32-bit field with this value has its true value in a ZIP64 record. */
const SEE_64 = 0xffffffff;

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

const u64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

/** The number of members, and where their list lies. A ZIP64 record, if there is one, overrides the end record. */
function findList(
  view: DataView,
  end: number,
  name: string,
): { count: number; from: number; length: number } {
  const locator = end - LOCATOR_64.length;
  if (locator < 0 || view.getUint32(locator, true) !== LOCATOR_64.signature) {
    const [length, from] = [12, 16].map((offset) => view.getUint32(end + offset, true));
    return { count: view.getUint16(end + 10, true), from, length };
  }
  const at = u64(view, locator + 8);
  if (at + END_64.length > locator || view.getUint32(at, true) !== END_64.signature)
    throw damaged(name, 'its list of arrays is unreadable');
  return { count: u64(view, at + 32), length: u64(view, at + 40), from: u64(view, at + 48) };
}

/** A member's size, packed size and offset. Those that are marked follow in that order in its ZIP64 field. */
function extentsOf(view: DataView, record: number, name: string): number[] {
  const short = [24, 20, 42].map((offset) => view.getUint32(record + offset, true));
  const marked = short.filter((value) => value === SEE_64).length;
  if (marked === 0) return short;
  let at = record + CENTRAL.length + view.getUint16(record + 28, true);
  const last = Math.min(at + view.getUint16(record + 30, true), view.byteLength) - 4 - 8 * marked;
  while (at <= last && view.getUint16(at, true) !== EXTRA_64) at += 4 + view.getUint16(at + 2, true);
  if (at > last) throw damaged(name, 'its list of arrays is unreadable');
  let used = 0;
  return short.map((value) => (value === SEE_64 ? u64(view, at + 4 + 8 * used++) : value));
}

/** With `isReadWhole`, the limit holds for all members together, and otherwise for each that is extracted. */
export function listZip(bytes: Uint8Array, name: string, isReadWhole = true): Map<string, ZipMember> {
  const view = viewOf(bytes);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const end = findEnd(view, name);
  const requireRecord = (at: number, { signature, length }: typeof LOCAL): void => {
    if (at + length > end || u32(at) !== signature) throw damaged(name, 'its list of arrays is unreadable');
  };
  const { count, from, length } = findList(view, end, name);
  requireWithinLimits(bytes.length, count, name);
  const members = new Map<string, ZipMember>();
  let [at, unpacked] = [from, 0];
  for (let i = 0; i < count; i++) {
    requireRecord(at, CENTRAL);
    const [size, packedSize, local] = extentsOf(view, at, name);
    const pathLength = u16(at + 28);
    if (isReadWhole) requireWithinLimits((unpacked += size), count, name);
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
  if (at !== from + length) throw damaged(name, 'its list of arrays has the wrong length');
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

function requireKnownPacking({ isEncrypted, method }: ZipMember, name: string): void {
  if (isEncrypted || (method !== STORED && method !== DEFLATED)) {
    throw new InputError(
      `${name} is encrypted, or packed by an unknown method. Write it with numpy.savez or savez_compressed.`,
    );
  }
}

/** The first kilobytes of a member, unchecked. */
export function peek(member: ZipMember, name: string): Uint8Array {
  requireKnownPacking(member, name);
  if (member.method === STORED) return member.packed;
  const chunks: Uint8Array[] = [];
  try {
    new Inflate((chunk) => chunks.push(chunk)).push(member.packed.subarray(0, PEEKED));
  } catch {
    throw damaged(name, `${member.path} fails its checksum`);
  }
  return chunks[0] ?? new Uint8Array();
}

export function extract(member: ZipMember, name: string): Uint8Array {
  const { path, method } = member;
  requireKnownPacking(member, name);
  requireWithinLimits(member.size, 1, name);
  const bytes = method === STORED ? member.packed : inflate(member);
  if (bytes?.length !== member.size || crc32(bytes) !== member.checksum) {
    throw damaged(name, `${path} fails its checksum`);
  }
  return bytes;
}
