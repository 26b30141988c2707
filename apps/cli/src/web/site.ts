import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

export interface SiteFile {
  readonly type: string;
  readonly bytes: Buffer;
}

/** Files by their paths in an address. */
export type Site = ReadonlyMap<string, SiteFile>;

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
};

function filesUnder(folder: string, prefix: string): [string, SiteFile][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, SiteFile][] => {
    const [path, address] = [join(folder, entry.name), `${prefix}/${entry.name}`];
    if (entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return filesUnder(path, address);
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    return entry.isFile() ? [[address, { type, bytes: readFileSync(path) }]] : [];
  });
}

/** Reads a folder once, without its links and hidden files. No request then leads to the disk. */
export function readSite(folder: string): Site {
  return new Map(filesUnder(folder, ''));
}
