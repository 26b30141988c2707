import { ModelError } from '../errors.js';

// Node and browsers both have this, but TypeScript declares it only with the DOM.
declare const TextDecoder: new (encoding: string) => { decode(bytes: Uint8Array): string };

const MOST_BYTES = 2 ** 17;

/** A problem file starts with ASCII, so its zero bytes show the encoding where no byte-order mark does. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return 'utf-16be';
  return undefined;
}

/** The characters 0x80 to 0x9f, where Windows-1252 differs from Latin-1. */
const WINDOWS_SIGNS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Several releases of Node decode this encoding as Latin-1, which has no curly quotes and no dashes. */
function decodeWindows1252(bytes: Uint8Array): string {
  const text = new TextDecoder('windows-1252').decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_SIGNS[character.charCodeAt(0) - 0x80]);
}

/** Line by line, since a UTF-8 file may have had one comment added by an editor that writes Windows-1252. */
function decodeLines(bytes: Uint8Array): string {
  const utf8 = new TextDecoder('utf-8');
  const whole = utf8.decode(bytes);
  if (!whole.includes('\ufffd')) return whole;
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const legacy = decodeWindows1252(bytes.subarray(hasMark ? 3 : 0)).split('\n');
  return whole
    .split('\n')
    .map((line, k) => (line.includes('\ufffd') ? legacy[k] : line))
    .join('\n');
}

/** Drops the ``` that comes along with a file copied from a page, and keeps the line numbers. */
function withoutFence(text: string): string {
  return text.trimStart().startsWith('```') ? text.replace(/^```\w*[ \t]*$/gm, '') : text;
}

/**
 * The text of a problem file in UTF-8, UTF-16 or Windows-1252, with plain line ends and no byte-order mark.
 * Throws a ModelError, with `name` for the file, if it is too large or is not text.
 */
export function decodeProblemText(content: Uint8Array | string, name: string): string {
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
    throw new ModelError("Give the file's content as a string or a Uint8Array.", { file: name });
  }
  if (content.length > MOST_BYTES) {
    throw new ModelError(
      'The file is over the limit of 128 kB for a problem file; keep gridded data in .npy files that it names.',
      { file: name },
    );
  }
  const wide = typeof content === 'string' ? undefined : wideEncoding(content);
  const text =
    typeof content === 'string'
      ? content
      : wide
        ? new TextDecoder(wide).decode(content)
        : decodeLines(content);
  if (text.includes('\0')) {
    throw new ModelError('This is not a text file; give TOML or JSON, saved as UTF-8 or UTF-16.', {
      file: name,
    });
  }
  return withoutFence(text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n'));
}
