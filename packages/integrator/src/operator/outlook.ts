import type { Settings } from '../problem/settings.js';
import type { ExpectedChange, Span } from './expected-change.js';

/** A run is looked at in this many even pieces, which its switches and save times divide further. */
const EVEN_PIECES = 4;
/** How many pieces ahead are looked at. */
const MOST_PIECES = 12;
/** The spans of a piece. One is in its middle, where a bracketed pulse has its peak. */
const SPANS = 3;

/** What the data will bring between a time and the next result. It depends on nothing but that time. */
export class Outlook {
  private readonly edges: readonly number[];
  private readonly results: ReadonlySet<number>;
  private readonly pieces = new Map<number, number[]>();

  constructor(
    private readonly change: Pick<ExpectedChange<unknown>, 'damped' | 'undamped'>,
    { start, duration, stops, saveAt }: Settings,
    private readonly isDriven: boolean,
  ) {
    const count = isDriven ? EVEN_PIECES : 1;
    const even = Array.from({ length: count }, (_, i) => start + (duration * i) / count);
    this.edges = [...new Set([...even, ...stops])].sort((a, b) => a - b);
    this.results = new Set(saveAt);
  }

  /** For each field, about the largest change of its norm that one span will bring. It is missing where there is none. */
  from(time: number): number[] {
    const first = Math.max(
      0,
      this.edges.findLastIndex((edge) => edge <= time),
    );
    const largest: number[] = [];
    for (let piece = first; piece < Math.min(first + MOST_PIECES, this.edges.length - 1); piece++) {
      this.ofPiece(piece).forEach((change, row) => (largest[row] = Math.max(change, largest[row] ?? 0)));
      if (this.results.has(this.edges[piece + 1])) break;
    }
    return largest;
  }

  private ofPiece(piece: number): number[] {
    let changes = this.pieces.get(piece);
    if (changes) return changes;
    const count = this.isDriven ? SPANS : 1;
    const length = (this.edges[piece + 1] - this.edges[piece]) / count;
    const spans = Array.from({ length: count }, (_, i): Span => ({
      time: this.edges[piece] + (i + 0.5) * length,
      length,
    }));
    const sizes = spans.map((span) => (count > 1 ? Math.hypot(...this.change.undamped(span)) : 1));
    const largest = Math.max(...sizes);
    changes = largest > 0 ? this.change.damped(spans[sizes.indexOf(largest)]) : [];
    this.pieces.set(piece, changes);
    return changes;
  }
}
