// How the manual states what an example prints. Spaces do not count. A decimal holds to its last digit, and a whole
// number to rounding. "< 1e-6" stands for a number of smaller size, and "…" for any text. In "2.5 ± 0.1", the value
// holds within that error, and the error itself, being an estimate, within a factor of three.

const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const TOKENS = new RegExp(String.raw`(<\s*)?(${NUMBER})|\S`, 'gu');
const ESTIMATE_FACTOR = 3;

/** A program gives its whole output in comments that start with "// →", or with "# →" in Python. */
export const claimOf = (program) =>
  Array.from(program.matchAll(/(?:\/\/|#) → (.*)/g), ([, text]) => text).join(' ');

function lastDigit(written) {
  const [, decimals, exponent = 0] = /(?:\.(\d+))?(?:e(.*))?$/.exec(written);
  return decimals === undefined ? 1e-12 * (Math.abs(written) || 1) : 0.6 * 10 ** (exponent - decimals.length);
}

function agrees(value, tokens, at) {
  const [, isBound, written] = tokens[at];
  if (isBound) return Math.abs(value) < Number(written);
  if (tokens[at - 1]?.[0] === '±')
    return value <= written * ESTIMATE_FACTOR && value >= written / ESTIMATE_FACTOR;
  const error = tokens[at + 1]?.[0] === '±' ? Number(tokens[at + 2]?.[2] ?? 0) : 0;
  return Math.abs(value - written) <= Math.max(error, lastDigit(written));
}

function matches(printed, claim) {
  const tokens = [...claim.matchAll(TOKENS)];
  const patterns = tokens.map(([text, , number]) => {
    if (number) return String.raw`(?<![\d.-])(${NUMBER})(?!\.?\d|e[-+\d])`;
    return text === '…' ? '.*?' : text.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
  });
  const values = new RegExp(`^\\s*${patterns.join('\\s*')}\\s*$`, 's').exec(printed)?.slice(1);
  return !!values && tokens.every((token, at) => !token[2] || agrees(Number(values.shift()), tokens, at));
}

/** How the whole output differs from the claim, if it does. */
export function faultIn(printed, claim) {
  if (!/\w/.test(claim)) return `It prints ${printed.trim()}; say so in a comment that starts with "→".`;
  return matches(printed, claim) ? undefined : `It prints ${printed.trim()}, and not ${claim}.`;
}

/** A page may show only some lines of a command's output. This names the first that is not there in its turn. */
export function faultInLines(printed, shown) {
  const claims = shown.split('\n').filter((line) => /\w/.test(line));
  if (!claims.length) return 'The page shows no output.';
  let rest = printed.split('\n');
  for (const claim of claims) {
    const at = rest.findIndex((line) => matches(line, claim));
    if (at < 0) return `This line is not printed:\n${claim}\nThe output is:\n${printed}`;
    rest = rest.slice(at + 1);
  }
  return undefined;
}
