const digits = (value: number): string => String(Number(value.toPrecision(3)));

/** Prints a Markdown table's head, and returns a function that prints a row. */
export function table(...heads: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void =>
    console.log(`| ${cells.map((cell) => (typeof cell === 'number' ? digits(cell) : cell)).join(' | ')} |`);
  console.log();
  row(...heads);
  row(...heads.map(() => '---'));
  return row;
}
