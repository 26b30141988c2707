import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const { ROOT } = await import('../../dist/release/workspace.js');

const inside = (folder) => readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`);

export const PAGES = [
  'README.md',
  ...inside('docs').filter((path) => path.endsWith('.md')),
  ...[...inside('packages'), ...inside('apps')].map((folder) => `${folder}/README.md`),
].filter((page) => existsSync(join(ROOT, page)));

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

const FENCE = /^( *)```(\w*).*\n([^]*?)^ *```$/gm;

export const proseOf = (text) => text.replace(FENCE, '');

/** The fenced blocks of a page. Each has the paragraph that leads to it, and any output that is shown after it. */
export function blocksOf(text) {
  const blocks = [];
  let end = 0;
  for (const { 0: whole, 1: indent, 2: language, 3: body, index } of text.matchAll(FENCE)) {
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const between = text.slice(end, index);
    const last = blocks.at(-1);
    const followsCommand = last?.language === 'sh' && last.shown === undefined && !/^#/m.test(between);
    if (followsCommand && ['', 'text'].includes(language)) last.shown = code;
    else blocks.push({ language, code, lead: between.trim().split('\n\n').at(-1) });
    end = index + whole.length;
  }
  return blocks;
}
