const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻';

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/[−–‐‑\x96]/, '-'],
  [/[×·⋅∙∗]/, '*'],
  [/[÷∕⁄]/, '/'],
  [/≤/, '<='],
  [/≥/, '>='],
  [/≠/, '!='],
  [/√/, 'sqrt'],
  [/\s/, ' '],
  [/[\u200b\u2060]/, ''],
];

/** 2π and πx are products. After / or ^ they could be read in two ways, so the parser is left to ask for a *. */
function spellPi(before: string, after: string): string {
  const isAmbiguous = /(\/|\^|\*\*)[\s+-]*[\w.]*$/.test(before);
  const gap = isAmbiguous ? ' ' : '*';
  return `${/[\w.)]$/.test(before) ? gap : ''}pi${/^[\p{L}(]/u.test(after) ? gap : /^\d/.test(after) ? ' ' : ''}`;
}

/** A formula pasted from a paper, in ASCII signs, with the offset in the original of each character. */
export function plainSpelling(original: string): { text: string; offsets: number[] } {
  const offsets: number[] = [];
  const pieces: string[] = [];
  for (const { 0: piece, index } of original.matchAll(/[⁰¹²³⁴-⁻]+|[^]/g)) {
    let plain = piece;
    if (piece === 'π') plain = spellPi(pieces.slice(-60).join(''), original.charAt(index + 1));
    else if (SUPERSCRIPTS.includes(piece[0])) plain = `^(${piece.normalize('NFKC').replaceAll('−', '-')})`;
    else if (piece < '!' || piece > '~') plain = SPELLINGS.find(([sign]) => sign.test(piece))?.[1] ?? piece;
    pieces.push(plain);
    for (let k = 0; k < plain.length; k++) offsets.push(index);
  }
  return { text: pieces.join(''), offsets: [...offsets, original.length] };
}
