/** Rows as lines of text, with their cells in columns. */
export function aligned(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const line = (row: readonly string[]): string => row.map((cell, i) => cell.padEnd(widths[i])).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

/**
 * Headings for names that the user chose. A name that is `taken` gets the prefix, as in "output.mass", and
 * gets it again if the user chose that name too.
 */
export function distinctHeadings(
  names: readonly string[],
  taken: readonly string[],
  prefix: string,
): string[] {
  const used = new Set([...taken, ...names]);
  return names.map((name) => {
    if (!taken.includes(name)) return name;
    let heading = prefix + name;
    while (used.has(heading)) heading = prefix + heading;
    used.add(heading);
    return heading;
  });
}
