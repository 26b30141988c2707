// One process that runs the manual's commands and programs with the built packages. Sharing it spares each
// example the time that Node needs to load and compile the solver.
import { pathToFileURL } from 'node:url';
import { main } from '../../../apps/cli/dist/main.js';
import { tuneEngine } from '../../../apps/cli/dist/tune-engine.js';

const { process } = globalThis;
tuneEngine();

let printed = '';
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (data) => {
    printed += data;
    return true;
  };
}

async function statusOf({ words, program }) {
  if (words) return main(words);
  try {
    await import(pathToFileURL(program).href);
    return 0;
  } catch (error) {
    printed += error.stack;
    return 1;
  }
}

process.on('message', async (request) => {
  printed = '';
  process.chdir(request.folder);
  const status = await statusOf(request);
  process.send({ status, printed });
});
