// What is done with each kind of fenced block. The blocks of a page run in their order, in one empty folder.
//
//   js, python  Is run. Its "→" comments give all that it prints. Python is skipped where NumPy is missing.
//   sh          Its `rail` commands are run, and its npm scripts must exist. A `text` block after it shows lines of
//               the output. A command may warn or fail only if those lines say so.
//   bash        A script that needs other programs. Its syntax is checked.
//   toml        After a link to a .toml file, it is an excerpt, whose lines must be in that file. After a file's name
//               in backticks, it is saved under that name. A whole problem that no command uses is run, and
//               "# →" after an output gives its value. Any other fragment is parsed.
//   csv, json   Is saved in the same way. JSON is parsed.
import { execFileSync, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { blocksOf } from './pages.js';
import { claimOf, faultIn, faultInLines } from './printed.js';

const { folderOf, inEmptyFolder, LIBRARIES, manifestIn, ROOT } =
  await import('../../dist/release/workspace.js');
const { parseTOML } = createRequire(join(folderOf('model'), 'package.json'))('toml-eslint-parser');

export const HAS_NUMPY = spawnSync('python3', ['-c', 'import numpy']).status === 0;

/** The server runs until it is stopped, and the paper's figures take minutes. Both have tests of their own. */
const NOT_RUN = ['web', 'reproduce'];
const RAIL = /^(?:rail|npx rail|npm start(?: --silent)? --) /;

let session;

export async function endSession() {
  const child = session;
  session = undefined;
  if (child?.kill()) await once(child, 'exit');
}

function ask(request) {
  const child = (session ??= fork(join(import.meta.dirname, 'session.js'), {
    execArgv: [],
    stdio: 'ignore',
  }));
  return new Promise((resolve, reject) => {
    const onExit = (status) => {
      if (session === child) session = undefined;
      reject(new Error(`The examples' process ended with status ${status}. Is the build up to date?`));
    };
    child.once('exit', onExit).once('message', (reply) => {
      child.off('exit', onExit);
      resolve(reply);
    });
    child.send(request);
  });
}

const linesOf = (script) =>
  script
    .replaceAll('\\\n', ' ')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'));

const wordsOf = (line) =>
  execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' })
    .split('\n')
    .slice(0, -1);

function checkScriptExists(line) {
  const [, script] = /^npm (?:run )?(?:-s |--silent )?([\w:-]+)/.exec(line) ?? [];
  if (!script || script === 'install') return;
  const [, folder = '.'] = /--prefix (\S+)/.exec(line) ?? [];
  expect(manifestIn(join(ROOT, folder)).scripts, line).toHaveProperty([script]);
}

function checkSyntax({ code }) {
  execFileSync('bash', ['-n'], { input: code, stdio: 'pipe' });
}

async function runCommands({ code, shown }, { folder }) {
  checkSyntax({ code });
  let output = '';
  for (const line of linesOf(code)) {
    checkScriptExists(line);
    const words = RAIL.test(line) ? wordsOf(line.replace(RAIL, '')) : undefined;
    if (!words || NOT_RUN.includes(words[0])) continue;
    const { status, printed } = await ask({ folder, words });
    if (!/^error:/m.test(shown ?? '')) expect(status, `${line}\n${printed}`).toBe(0);
    if (!/^warning:/m.test(shown ?? '')) expect(printed, line).not.toMatch(/^warning:/m);
    output += printed;
  }
  if (shown !== undefined) expect(faultInLines(output, shown), code).toBeUndefined();
}

function checkPrinted(code, { status, printed }) {
  expect(status, `${code}\n${printed}`).toBe(0);
  expect(printed).not.toMatch(/NaN|undefined/);
  if (printed || claimOf(code)) expect(faultIn(printed, claimOf(code)), code).toBeUndefined();
}

async function runProgram({ code }, { folder, index }) {
  const program = join(folder, `example-${index}.mjs`);
  writeFileSync(program, code);
  checkPrinted(code, await ask({ folder, program }));
}

function runPython({ code }, { folder }) {
  if (!HAS_NUMPY) return;
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const { status, stdout, stderr } = spawnSync('python3', ['-c', code], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  checkPrinted(code, { status, printed: stdout + stderr });
}

/** Saves a block under the name that the paragraph before it gives, if there is one. */
function save({ language, code, lead }, { folder }) {
  const name = [...lead.matchAll(new RegExp(`\`([\\w-]+\\.${language})\``, 'g'))].at(-1)?.[1];
  if (name) writeFileSync(join(folder, name), code);
  return name;
}

function checkExcerpt(code, path) {
  const bare = (text) => linesOf(text).map((line) => line.replace(/\s+#.*/, ''));
  const lines = bare(readFileSync(path, 'utf8'));
  expect(
    bare(code).filter((line) => !lines.includes(line)),
    `Lines that are not in ${path}`,
  ).toEqual([]);
}

async function runProblem(code, { folder }) {
  writeFileSync(join(folder, 'example.toml'), code);
  const { status, printed } = await ask({ folder, words: ['run', 'example.toml', '--no-check', '--json'] });
  expect(status, `${code}\n${printed}`).toBe(0);
  expect(printed, code).not.toMatch(/^warning:/m);
  const { outputs } = JSON.parse(printed);
  for (const [, name, claim] of code.matchAll(/^([\w-]+) = .*# → (.*)/gm))
    expect(faultIn(String(outputs[name]), claim), `The output ${name} of\n${code}`).toBeUndefined();
}

async function checkToml(block, context) {
  const { code, lead } = block;
  parseTOML(code);
  const name = save(block, context);
  const link = [...lead.matchAll(/\]\(([^)]+\.toml)\)/g)].at(-1)?.[1];
  const isUsed = name && context.blocks.some((each) => each !== block && each.code.includes(name));
  const isWhole = /^\[domain\]/m.test(code) && /^\[(equation|fields|sde)\b/m.test(code);
  const hasClaims = claimOf(code) !== '';
  if (link) checkExcerpt(code, join(ROOT, dirname(context.page), link));
  if (isWhole && (hasClaims || !(link || isUsed))) await runProblem(code, context);
  else expect(hasClaims, `A fragment is not run, so it cannot claim values:\n${code}`).toBe(false);
}

const CHECKS = {
  js: runProgram,
  python: runPython,
  sh: runCommands,
  bash: checkSyntax,
  toml: checkToml,
  csv: save,
  json(block, context) {
    JSON.parse(block.code);
    save(block, context);
  },
  text: ({ code }) => expect.fail(`No command comes before this output:\n${code}`),
  // Diagrams.
  mermaid() {},
  ''() {},
};

/** Goes through the examples in the text of a page, as a reader would in a clone. Throws at the first that fails. */
export const checkExamples = (text, page) =>
  inEmptyFolder(async (folder) => {
    mkdirSync(join(folder, 'node_modules/@rail'), { recursive: true });
    for (const name of LIBRARIES) symlinkSync(folderOf(name), join(folder, 'node_modules/@rail', name));
    for (const name of ['examples', 'docs'])
      cpSync(join(ROOT, name), join(folder, name), { recursive: true });
    const blocks = blocksOf(text);
    for (const [index, block] of blocks.entries()) {
      expect(Object.keys(CHECKS), 'The languages that are checked').toContain(block.language);
      // Without NumPy, the examples after one that writes a file would lack their input.
      if (block.language === 'python' && !HAS_NUMPY && block.code.includes('numpy.save')) return;
      await CHECKS[block.language](block, { folder, page, blocks, index });
    }
  });
