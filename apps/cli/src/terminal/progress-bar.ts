import { tell } from './output.js';
import { duration } from './text.js';

/** One line on standard error, if that is a terminal. */
export interface ProgressBar {
  /** `fraction` runs from 0 to 1. `detail` is called only when the line is drawn. */
  update(fraction: number, detail: () => string): void;
  /** Prints a line above the bar. */
  tell(text: string): void;
  /** Takes the bar off the screen. The next update starts a new piece of work. */
  reset(): void;
}

const DRAW_EVERY_MS = 100;
/** Before this, the time left would be a guess. */
const SETTLE_MS = 500;
/** The terminal echoes "^C", which must not wrap the line. */
const MARGIN = 3;

/** In a narrow terminal the blocks give way to the text. */
export function barLine(fraction: number, text: string, columns: number): string {
  const width = columns < 70 ? 0 : columns < 90 ? 10 : 20;
  const full = Math.floor(fraction * width);
  const percent = String(Math.floor(100 * fraction)).padStart(width ? 4 : 0);
  return `${'█'.repeat(full)}${'░'.repeat(width - full)}${percent}%  ${text}`.slice(0, columns - MARGIN);
}

/** Does work under a progress bar, and leaves no trace of the bar. */
export async function withProgressBar<T>(work: (bar: ProgressBar) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work({ update() {}, tell, reset() {} });
  const { SingleBar } = (await import('cli-progress')).default;
  let line = '';
  const bar = new SingleBar({ format: () => line, clearOnComplete: true, linewrap: true });
  const draw = (): void => (bar.isActive ? bar.render() : bar.start(1, 0));
  let first: { fraction: number; at: number } | undefined;
  let drawnAt = -Infinity;
  try {
    return await work({
      update(fraction, detail) {
        const at = performance.now();
        first ??= { fraction, at };
        if (at - drawnAt < DRAW_EVERY_MS) return;
        drawnAt = at;
        const left = (((at - first.at) / 1000) * (1 - fraction)) / (fraction - first.fraction);
        const isKnown = at - first.at > SETTLE_MS && Number.isFinite(left);
        const text = detail() + (isKnown ? `  ${duration(Math.ceil(left))} left` : '');
        line = barLine(fraction, text, process.stderr.columns || 80);
        draw();
      },
      tell(text) {
        bar.stop();
        tell(text);
        drawnAt = -Infinity;
        if (first) draw();
      },
      reset() {
        bar.stop();
        drawnAt = -Infinity;
        first = undefined;
      },
    });
  } finally {
    bar.stop();
  }
}
