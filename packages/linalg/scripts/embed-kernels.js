// Compiles assembly/ and embeds it as text, so that a plain import needs no file access or fetch.
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { Buffer } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';

// Small helpers must be inlined here: Node 20 does not inline WebAssembly calls.
binaryen.setAlwaysInlineMaxSize(60);

const flags =
  '-O3 --runtime stub --noAssert --enable simd --use abort= --disableWarning 112 --outFile kernels.wasm';
let binary;
const { error, stderr } = await asc.main(['assembly/index.ts', ...flags.split(' ')], {
  writeFile: (_, contents) => (binary = contents),
});
if (error) throw new Error(stderr.toString());

mkdirSync('src/generated', { recursive: true });
const text = Buffer.from(binary).toString('base64');
writeFileSync('src/generated/kernels.ts', `export const KERNELS_BASE64: string = '${text}';\n`);
