// A program in the manual says what it prints, in comments that start with "// →". Together they give its whole
// output, apart from spaces. A decimal holds to its last digit, and a whole number to rounding. "< 1e-6" stands
// for a number of smaller size, and "…" for any text.

const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const TOKENS = new RegExp(String.raw`(<\s*)?(${NUMBER})|\S`, 'gu');

export const claimOf = (program) =>
  Array.from(program.matchAll(/\/\/ → (.*)/g), ([, text]) => text).join(' ');

function agrees(value, written, isBound) {
  if (isBound) return Math.abs(value) < Number(written);
  const [, decimals, exponent = 0] = /(?:\.(\d+))?(?:e(.*))?$/.exec(written);
  const margin =
    decimals === undefined ? 1e-12 * (Math.abs(written) || 1) : 0.6 * 10 ** (exponent - decimals.length);
  return Math.abs(value - written) <= margin;
}

/** How the output differs from the claim, if it does. */
export function faultIn(printed, claim) {
  if (!/\w/.test(claim)) return `It prints ${printed.trim()}; say so in a comment that starts with "// →".`;
  const tokens = [...claim.matchAll(TOKENS)];
  const patterns = tokens.map(([text, , number]) => {
    if (number) return String.raw`(?<![\d.-])(${NUMBER})(?!\.?\d|e[-+\d])`;
    return text === '…' ? '.*?' : text.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
  });
  const match = new RegExp(`^\\s*${patterns.join('\\s*')}\\s*$`, 's').exec(printed);
  const numbers = tokens.filter(([, , number]) => number);
  if (match && numbers.every(([, bound, number], k) => agrees(Number(match[k + 1]), number, !!bound)))
    return undefined;
  return `It prints ${printed.trim()}, and not ${claim}.`;
}
