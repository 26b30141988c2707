import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLink, writeLink } from '../src/problems/link.js';
import { LINK_V1, WAVES } from './fixtures.js';

const linkOf = (content) => `v1.${deflateSync(content).toString('base64url')}`;

test('a link of version 1 opens', async () => {
  expect(await readLink(LINK_V1)).toEqual([{ name: 'wävés.toml', text: WAVES }]);
});

test('any text comes back as it was, and zlib reads the link', async () => {
  const text = fc.string({ unit: 'binary', maxLength: 100 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ name: text, text }), { minLength: 1, maxLength: 2 }),
      async (problems) => {
        const link = await writeLink(problems);
        expect(link).toMatch(/^v1\.[\w-]+$/);
        expect(await readLink(link)).toEqual(problems);
        expect(JSON.parse(String(inflateSync(Buffer.from(link.slice(3), 'base64url'))))).toEqual({
          problems,
        });
      },
    ),
  );
});

test('two files of the greatest size fit', async () => {
  const problem = { name: 'a.toml', text: '"µ\n'.repeat(2 ** 17 / 4) };
  expect(await readLink(await writeLink([problem, problem]))).toEqual([problem, problem]);
});

test('a link that is cut short or has a letter changed never gives another problem', async () => {
  const good = await readLink(LINK_V1);
  for (let at = 3; at < LINK_V1.length; at++) {
    await expect(readLink(LINK_V1.slice(0, at))).rejects.toThrow(/damaged or cut short/);
    const changed = LINK_V1.slice(0, at) + (LINK_V1[at] === 'A' ? 'B' : 'A') + LINK_V1.slice(at + 1);
    expect(await readLink(changed).catch(() => good)).toEqual(good);
  }
});

test.each([
  ['a later version', 'v2.abcd', /version 2.*update rail/],
  ['another fragment', 'top', /not a link/],
  ['no problem', linkOf('{"problems":[]}'), /damaged/],
  ['another shape', linkOf('{"problems":[{"name":"a","text":{}}]}'), /damaged/],
  ['null', linkOf('null'), /damaged/],
  [
    'a text over the limit',
    linkOf(JSON.stringify({ problems: [{ name: '', text: '#'.repeat(2e5) }] })),
    /128 kB/,
  ],
  ['50 MB of spaces', linkOf(Buffer.alloc(5e7, ' ')), /128 kB/],
])('%s is refused', async (_, link, message) => {
  await expect(readLink(link)).rejects.toThrow(message);
});
