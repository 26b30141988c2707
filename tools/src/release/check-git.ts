// npm run check:git
import { pathToFileURL } from 'node:url';
import { install, tryCommand, tryReadme, tryTypes } from './try-installed.js';
import { inEmptyFolder, LIBRARIES, ROOT, run } from './workspace.js';

await inEmptyFolder(async (folder) => {
  install(folder, `git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`);
  await tryCommand(folder);
  for (const library of LIBRARIES) tryReadme(folder, library, 'rail/');
  tryTypes(folder, 'rail/');
});
console.log('From its git URL, rail runs, serves the site, and has libraries with types.');
