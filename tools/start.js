// `npm start`: builds, then hands the arguments to `rail`.
import './build.js';

if (process.argv.length === 2) process.argv.push('run', 'rotation');
await import('../apps/cli/dist/bin.js');
