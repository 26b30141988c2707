import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { interruptible } from '../terminal/interrupt.js';
import { print, tell } from '../terminal/output.js';
import { LOOPBACK, serve } from '../web/server.js';
import { siteFolder } from '../web/site-folder.js';
import { readSite } from '../web/site.js';

export async function web({ port }: { port: number }): Promise<void> {
  const server = await serve(readSite(siteFolder()), port);
  await interruptible(async (signal) => {
    print(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
    tell('Open this address in a browser. Ctrl-C stops the server.');
    await once(signal, 'abort');
    server.close().closeAllConnections();
    signal.throwIfAborted();
  });
}
