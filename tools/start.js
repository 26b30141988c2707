// `npm start`: builds, then hands the arguments to `rail`.
import './build.js';

// npm starts scripts in the top folder, but paths are meant from where the user is.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('run', 'rotation');
await import('../apps/cli/dist/bin.js');
