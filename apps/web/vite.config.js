import { defineConfig } from 'vite';

export default defineConfig({
  // Relative addresses let the site stand in any folder.
  base: './',
  worker: { format: 'es' },
  build: {
    // The page's Content-Security-Policy allows no data: address.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    reportCompressedSize: false,
    license: { fileName: 'licenses.txt' },
  },
});
