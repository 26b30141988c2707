import { CommanderError } from 'commander';
import { withFlagName } from './arguments/flag-names.js';
import { exitStatusOf, kindOf, messageOf } from './errors.js';
import { program } from './program.js';
import { tell } from './terminal/output.js';

/** Carries out a command line, and returns its exit status. */
export async function main(words: readonly string[]): Promise<number> {
  try {
    await program().parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    tell(`${kindOf(error) === 'interruption' ? '' : 'error: '}${withFlagName(messageOf(error))}`);
    return exitStatusOf(error);
  }
}
