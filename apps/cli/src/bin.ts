#!/usr/bin/env node
import { main } from './main.js';
import { guardStreams } from './terminal/output.js';
import { tuneEngine } from './tune-engine.js';

tuneEngine();
guardStreams();
const status = await main(process.argv.slice(2));
if (status !== 0) process.exitCode = status;
