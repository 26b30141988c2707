import { defineConfig } from 'vite';
import { collectLicenses, writeLicenses } from './scripts/licenses.js';

export default defineConfig({
  // Relative addresses let the site stand in any folder.
  base: './',
  // The examples' data files.
  assetsInclude: ['**/*.{csv,npy,npz}'],
  plugins: [collectLicenses(), writeLicenses('licenses.txt')],
  worker: { format: 'es', plugins: () => [collectLicenses()] },
  build: {
    // The page's Content-Security-Policy allows no data: address.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    reportCompressedSize: false,
  },
});
