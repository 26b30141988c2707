// Version 1 of a link's fragment is "v1." and then, in base64url, the zlib-compressed UTF-8 of
// {"problems": [{"name": …, "text": …}]} with one or two problems.
import { MOST_TEXT, type ProblemText } from './source.js';

const VERSION = 1;
const MOST_NAME = 255;
/** Room for two files of the greatest size, with their line ends and quotes escaped. */
const MOST_BYTES = 5 * MOST_TEXT;
/** Deflate expands a thousandfold at most, so feeding it in pieces bounds the memory. */
const PIECE = 1024;

class LinkError extends Error {}

const TOO_LARGE = 'The link holds more than a problem file may, which is 128 kB.';
const DAMAGED = 'The link is damaged or cut short. Ask for it again, and copy all of it.';

/** The fragment, without its "#", that holds these problems. */
export async function writeLink(problems: readonly ProblemText[]): Promise<string> {
  const json = JSON.stringify({ problems: problems.map(({ name, text }) => ({ name, text })) });
  const packed = new Blob([json]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `v${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

async function unpack(base64url: string): Promise<string> {
  const binary = atob(base64url.replaceAll('-', '+').replaceAll('_', '/'));
  let [at, size] = [0, 0];
  const pieces = new ReadableStream<BufferSource>({
    pull(controller) {
      if (at >= binary.length) return controller.close();
      controller.enqueue(Uint8Array.from(binary.slice(at, (at += PIECE)), (each) => each.charCodeAt(0)));
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream('deflate')).getReader();
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let text = '';
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if ((size += part.value.length) > MOST_BYTES) {
      await reader.cancel();
      throw new LinkError(TOO_LARGE);
    }
    text += decoder.decode(part.value, { stream: true });
  }
  return text;
}

function problemsOf(json: string): ProblemText[] {
  const { problems } = JSON.parse(json) as { problems: ProblemText[] };
  if (!(problems.length === 1 || problems.length === 2)) throw new LinkError(DAMAGED);
  return problems.map(({ name, text }) => {
    if (typeof name !== 'string' || typeof text !== 'string') throw new LinkError(DAMAGED);
    if (text.length > MOST_TEXT) throw new LinkError(TOO_LARGE);
    return { name: name.slice(0, MOST_NAME), text };
  });
}

/** The problems in a fragment. Throws an error whose message is for the user. */
export async function readLink(fragment: string): Promise<ProblemText[]> {
  const [prefix, version] = /^v(\d{1,6})\./.exec(fragment) ?? [];
  if (!prefix) throw new LinkError('The address after its "#" is not a link to a problem.');
  if (Number(version) !== VERSION)
    throw new LinkError(
      `The link has format version ${version}, and this rail reads version ${VERSION}; update rail.`,
    );
  if (fragment.length > MOST_BYTES) throw new LinkError(TOO_LARGE);
  try {
    return problemsOf(await unpack(fragment.slice(prefix.length)));
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError(DAMAGED, { cause: error });
  }
}
