type NumericFunction = (...values: never[]) => number;

// The text is valid source, so any character beyond ASCII in a list of parameters is part of a name, or a space.
const NAME = String.raw`[\w$\x80-\uffff]+`;
const PLAIN_LIST = String.raw`\(\s*((?:${NAME}\s*,\s*)*(?:${NAME}\s*)?)\)`;

/** The starts of an arrow function, a function and a method whose parameters are bare names. */
const PLAIN_HEADS = [
  String.raw`(${NAME})\s*=>`,
  String.raw`${PLAIN_LIST}\s*=>`,
  String.raw`(?:function\s+)?${NAME}\s*${PLAIN_LIST}\s*\{`,
].map((head) => new RegExp(`^${head}`));

/** Ways to reach an argument that has no name. An escape could spell either word. */
const HIDDEN_ACCESS = /\barguments\b|\beval\b|\\u|\[native code\]/;

/** The functions of Math that read no more arguments than they declare, and nothing else. */
const FIXED_ARITY = new Set<unknown>(
  Object.getOwnPropertyNames(Math)
    .filter((name) => !['min', 'max', 'hypot', 'random'].includes(name))
    .map((name) => Math[name as keyof Math]),
);

/**
 * Whether a function that is called with some coordinates and then the time provably cannot see the time.
 * The proof is its source text: at most `coordinates` bare parameters, and no use of `arguments`. Defaults, rest
 * parameters and bound functions give false. That costs only speed, where a wrong guess would lose a term.
 */
export function ignoresTime(f: NumericFunction, coordinates: number): boolean {
  const source = Function.prototype.toString.call(f);
  if (HIDDEN_ACCESS.test(source))
    return FIXED_ARITY.has(f) && source.includes('[native code]') && f.length <= coordinates;
  return PLAIN_HEADS.some((head) => {
    const parameters = head.exec(source)?.[1].split(',');
    return parameters !== undefined && parameters.filter((name) => name.trim() !== '').length <= coordinates;
  });
}
