// Vite's own list of licences leaves out what only the workers use.
import { notices } from '../../../tools/notices.js';

const bundled = [];

/** Notes the files that end up in a bundle. */
export const collectLicenses = () => ({
  name: 'collect-licenses',
  renderChunk(_, { moduleIds }) {
    bundled.push(...moduleIds);
  },
});

export const writeLicenses = (fileName) => ({
  name: 'write-licenses',
  generateBundle() {
    const source = `This site holds these libraries and fonts.\n\n${notices(bundled)}\n`;
    this.emitFile({ type: 'asset', fileName, source });
  },
});
