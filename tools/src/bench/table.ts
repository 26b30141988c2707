// What the parts print. It is Markdown, in the form that docs/performance.md holds.

export const digits = (value: number, count = 3): string => String(Number(value.toPrecision(count)));
export const asError = (value: number | undefined): string => value?.toExponential(1) ?? '';

/** Where a part prints its lines, and which of its problems it is to run. */
export interface Page {
  print(line: string): void;
  wants(title: string): boolean;
  /** Saves an SVG file under this name. */
  saveImage(name: string, svg: string): void;
}

/** Prints a table's head, and returns a function that prints a row. */
export function table(page: Page, ...heads: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void =>
    page.print(`| ${cells.map((cell) => (typeof cell === 'number' ? digits(cell) : cell)).join(' | ')} |`);
  row(...heads);
  row(...heads.map(() => '---'));
  return row;
}
