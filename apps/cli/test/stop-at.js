// Preloaded into rail by the tests. It sends the process a signal at a chosen write, so that a crash can be repeated.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import process from 'node:process';

// `count` numbers the operations whose path or data match `pattern`. With `once`, only the process that makes that file stops.
const { signal, count = 1, pattern = '', once, toGroup } = JSON.parse(process.env.STOP_AT);
const { writeFileSync, renameSync } = fs;
let seen = 0;

function isDue(subject) {
  if (!new RegExp(pattern).test(typeof subject === 'string' ? subject : '') || ++seen !== count) return false;
  try {
    if (once) writeFileSync(once, '', { flag: 'wx' });
    return true;
  } catch {
    return false;
  }
}

function stop() {
  process.kill(toGroup ? 0 : process.pid, signal);
  // Long enough for rail to listen before its next step.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 80);
}

fs.writeFileSync = (file, data, options) => {
  if (typeof file !== 'number' || !isDue(data)) return writeFileSync(file, data, options);
  writeFileSync(file, data.slice(0, data.length >> 1));
  stop();
  writeFileSync(file, data.slice(data.length >> 1));
};
fs.renameSync = (from, to) => {
  if (isDue(to)) stop();
  renameSync(from, to);
};
syncBuiltinESMExports();
