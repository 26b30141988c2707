import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { UsageError } from '../errors.js';
import type { Site, SiteFile } from './site.js';

export const LOOPBACK = '127.0.0.1';

const POLICY = [
  "default-src 'none'",
  // The solver's kernels are WebAssembly.
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': POLICY,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
  Allow: 'GET, HEAD',
};

/** Any port, as a tunnel may change it. Another name is that of a site which has pointed it here. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

function answer(site: Site, { method, url = '', headers }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, { type, bytes }: SiteFile): void =>
    void response
      .writeHead(status, { ...HEADERS, 'Content-Type': type, 'Content-Length': bytes.length })
      .end(bytes);
  const refuse = (status: number, reason: string): void =>
    send(status, { type: 'text/plain; charset=utf-8', bytes: Buffer.from(`${reason}\n`) });
  if (!OWN_HOST.test(headers.host ?? '')) return refuse(403, `Open rail as ${LOOPBACK} or localhost.`);
  if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'This server only gives out files.');
  const [path] = url.split('?');
  const file = site.get(path === '/' ? '/index.html' : path);
  if (file) send(200, file);
  else refuse(404, 'There is no such file.');
}

/** Listens on loopback. Port 0 takes any that is free. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    return server;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === 'EADDRINUSE' ? 'is in use, perhaps by another `rail web`' : `cannot be opened (${message})`;
    throw new UsageError(`Port ${port} ${cause}. Choose another with --port, or any free one with --port 0.`);
  }
}
