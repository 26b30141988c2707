// npm run bench [-- parts… --only <text> --write]
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { accuracy } from './accuracy.js';
import { cases } from './cases.js';
import { kernels } from './kernels.js';
import { canPin, hasPeers, near } from './processes.js';
import { scaling } from './scaling.js';
import type { Page } from './table.js';
import { targets } from './targets.js';
import { threads } from './threads.js';

const PARTS = new Map(Object.entries({ targets, accuracy, cases, scaling, kernels, threads }));
const DOCS = near('../../../docs');

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

/** Puts a part's table between its two comments in the manual. */
function writeTable(name: string, lines: readonly string[]): void {
  const path = join(DOCS, 'performance.md');
  const place = new RegExp(`(?<=<!-- ${name} -->\\n).*?(?=<!-- end -->)`, 's');
  const text = readFileSync(path, 'utf8');
  if (!place.test(text)) refuse(`${path} has no <!-- ${name} --> and <!-- end --> to write between.`);
  writeFileSync(
    path,
    text.replace(place, () => `\n${lines.join('\n')}\n\n`),
  );
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, write: { type: 'boolean' } },
});
const asked = positionals.length > 0 ? positionals : [...PARTS.keys()];
const unknown = asked.find((name) => !PARTS.has(name));
if (unknown !== undefined) refuse(`Unknown part "${unknown}"; use ${[...PARTS.keys()].join(', ')}.`);
if (values.write && (values.only || !hasPeers))
  refuse('--write replaces whole tables, so it needs the peers, and cannot go with --only.');

console.log(`${cpus()[0].model}, Node ${process.versions.node}`);
if (!canPin) console.log('taskset is missing, so the runs are not held to one core.');
if (!hasPeers) console.log('The peers are skipped: they need python3 (or $PYTHON) with NumPy and SciPy.');
for (const name of asked) {
  const lines: string[] = [];
  const page: Page = {
    print(line) {
      lines.push(line);
      console.log(line);
    },
    wants: (title) => values.only?.some((text) => title.toLowerCase().includes(text.toLowerCase())) ?? true,
    saveImage(file, svg) {
      const path = join(values.write ? join(DOCS, 'images') : tmpdir(), file);
      writeFileSync(path, svg);
      console.log(`\nThe plot is in ${path}.`);
    },
  };
  console.log(`\n## ${name}\n`);
  try {
    PARTS.get(name)?.(page);
    if (values.write) writeTable(name, lines);
  } catch (error) {
    // The parts after it take minutes, and need not be lost.
    console.error(error);
    process.exitCode = 1;
  }
}
