/** More than a plot has pixels. */
const MOST_ROWS = 1024;

/** Rows for a plot. Of a long run it keeps every second, then every fourth, and so on, and always the last. */
export class Trace<Row> {
  readonly rows: Row[] = [];
  private added = 0;
  private stride = 1;

  add(row: Row): void {
    const { rows } = this;
    if (this.added > 0 && (this.added - 1) % this.stride !== 0) rows.pop();
    if (rows.length === MOST_ROWS) {
      rows.splice(0, MOST_ROWS, ...rows.filter((_, i) => i % 2 === 0));
      this.stride *= 2;
    }
    rows.push(row);
    this.added++;
  }
}
