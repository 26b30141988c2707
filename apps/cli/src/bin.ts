#!/usr/bin/env node
import { main } from './main.js';
import { guardStreams } from './terminal/output.js';

guardStreams();
const status = await main(process.argv.slice(2));
if (status !== 0) process.exitCode = status;
