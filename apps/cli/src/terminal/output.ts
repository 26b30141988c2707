// Controls and the marks that reorder text: a file name or a formula must not be able to drive the terminal.
const UNSAFE = /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The text with its control characters spelled out, as JSON spells them. */
export function inert(text: string): string {
  return text.replace(UNSAFE, escaped);
}

/** A result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${inert(text)}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** A note, a warning or an error, on standard error. */
export function tell(text: string): void {
  process.stderr.write(`${inert(text)}\n`);
}

/** A reader that has gone, as in `rail list | head -1`, is no error. Output that is lost otherwise is one. */
export function guardStreams(): void {
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.exitCode ||= 1;
    tell(`error: Cannot write to standard output: ${error.message}.`);
  });
}
