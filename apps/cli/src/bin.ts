#!/usr/bin/env node
import { CommanderError } from 'commander';
import { exitStatusOf, messageOf } from './errors.js';
import { program } from './program.js';
import { guardStreams, tell } from './terminal/output.js';

guardStreams();
try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode ??= error.exitCode === 0 ? 0 : 2;
  } else {
    process.exitCode = exitStatusOf(error);
    tell(`${process.exitCode === 130 ? '' : 'error: '}${messageOf(error)}`);
  }
}
