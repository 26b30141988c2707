// npm run bench [-- kernels cases scaling threads]
import { cpus } from 'node:os';
import { cases } from './cases.js';
import { kernels } from './kernels.js';
import { canPin, hasPeers } from './processes.js';
import { scaling } from './scaling.js';
import { threads } from './threads.js';

const PARTS = new Map(Object.entries({ kernels, cases, scaling, threads }));
const asked = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
const unknown = asked.find((name) => !PARTS.has(name));
if (unknown !== undefined) {
  console.error(`Unknown part "${unknown}"; use ${[...PARTS.keys()].join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}`);
if (!canPin) console.log('taskset is missing, so the runs are not held to one core.');
if (!hasPeers) console.log('The peers are skipped: they need python3 (or $PYTHON) with NumPy and SciPy.');
for (const name of asked) PARTS.get(name)?.();
