import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { serve } from '../src/web/server.js';
import { readSite } from '../src/web/site.js';
import { scratch } from './rail.js';

const { at, start, refuse } = scratch();

/** Unlike fetch, this sends the path as it is written. */
async function ask(port, path, options) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(), 'response');
  const body = (await response.setEncoding('utf8').toArray()).join('');
  return { status: response.statusCode, headers: response.headers, body };
}

describe('the server', () => {
  let server, port;
  beforeAll(async () => {
    mkdirSync(at('site/assets'), { recursive: true });
    for (const name of ['secret.txt', 'site/.secret']) writeFileSync(at(name), 'secret');
    writeFileSync(at('site/index.html'), 'page');
    writeFileSync(at('site/assets/a.js'), 'code');
    symlinkSync(at('secret.txt'), at('site/link.txt'));
    symlinkSync(at(), at('site/up'));
    server = await serve(readSite(at('site')), 0);
    ({ port } = server.address());
  });
  afterAll(() => server.close().closeAllConnections());

  it('gives out the site on loopback, under a strict policy', async () => {
    expect(server.address().address).toBe('127.0.0.1');
    expect(await ask(port, '/?x=1')).toMatchObject({ status: 200, body: 'page' });
    expect(await ask(port, '/', { method: 'HEAD' })).toMatchObject({ status: 200, body: '' });
    const { body, headers } = await ask(port, '/assets/a.js');
    expect([body, headers['content-type']]).toEqual(['code', 'text/javascript; charset=utf-8']);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none';/);
    expect(headers['content-security-policy']).not.toMatch(/'unsafe-|data:|blob:|http|\*/);
  });

  it('gives out nothing else', async () => {
    const paths = ['/../secret.txt', '/%2e%2e/secret.txt', '/assets/..%2f..%2fsecret.txt', '/..\\secret.txt'];
    paths.push(at('secret.txt'), `/${at('secret.txt')}`, '/link.txt', '/up/secret.txt', '/.secret');
    paths.push('/assets', '/assets/', '/index.html%00', '/%', '/__proto__', '/<script>');
    for (const path of paths)
      expect(await ask(port, path), path).toMatchObject({ status: 404, body: 'There is no such file.\n' });
  });

  it('refuses other methods, and requests under the name of another site', async () => {
    expect((await ask(port, '/', { method: 'PUT' })).status).toBe(405);
    for (const [host, status] of [
      ['localhost:9000', 200],
      ['localhost.example', 403],
      ['example:80', 403],
    ])
      expect((await ask(port, '/', { headers: { host } })).status).toBe(status);
  });

  it('says that a port is busy, or is no port', async () => {
    await refuse(`web --port ${port}`, new RegExp(`Port ${port} is in use.*--port 0`));
    await refuse('web --port 70000', /from 0 to 65535/);
  });
});

it('rail web prints its address, serves the built site, and ends on Ctrl-C', async () => {
  const { child, ended } = start('web --port 0');
  try {
    const [line] = await once(child.stdout, 'data');
    const [, port] = /^http:\/\/127\.0\.0\.1:(\d+)\/\n$/.exec(line);
    expect((await ask(port, '/')).body).toBe(
      readFileSync(new URL('../../web/dist/index.html', import.meta.url), 'utf8'),
    );
    for (const path of ['/package.json', '/../package.json', '/src/main.tsx'])
      expect((await ask(port, path)).status).toBe(404);
  } finally {
    child.kill('SIGINT');
  }
  expect((await ended).status).toBe(130);
});
