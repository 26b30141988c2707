import { SETTINGS, SOLVER_FLAGS, type Setting } from './solver-flags.js';

/** An error in an override starts with its key. One in a file starts with the file's name and a line. */
const OVERRIDE_KEY = new RegExp(`^(?:(${SETTINGS.join('|')})(?:\\[\\d+\\])?|parameters\\.([^\\s:.]+)): `);

/** The message with the flag that the user typed in place of the library's name for it. */
export function withFlagName(message: string): string {
  return message.replace(OVERRIDE_KEY, (_, setting?: Setting, parameter?: string) =>
    setting ? `${SOLVER_FLAGS[setting][0]}: ` : `--set ${parameter}: `,
  );
}
