// Vite's own list of licences leaves out what only the workers use.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const folders = new Set();

/** Notes the packages that end up in a bundle. */
export const collectLicenses = () => ({
  name: 'collect-licenses',
  renderChunk(_, { moduleIds }) {
    for (const id of moduleIds) {
      const folder = /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0];
      if (folder) folders.add(folder);
    }
  },
});

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`== ${name} ${version} (${license})`, ...texts].join('\n\n');
}

export const writeLicenses = (fileName) => ({
  name: 'write-licenses',
  generateBundle() {
    const notices = [...folders].map(noticeOf).sort().join('\n\n');
    this.emitFile({
      type: 'asset',
      fileName,
      source: `This site holds these libraries and fonts.\n\n${notices}\n`,
    });
  },
});
