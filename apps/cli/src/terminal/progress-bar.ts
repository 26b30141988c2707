import { tell } from './output.js';
import { duration } from './text.js';

/** One line on standard error, if that is a terminal. */
export interface ProgressBar {
  /** `fraction` runs from 0 to 1. `detail` is called only when the line is drawn. */
  update(fraction: number, detail: () => string): void;
  /** Prints a line above the bar. */
  tell(text: string): void;
}

const DRAW_EVERY_MS = 100;
/** Before this, the time left would be a guess. */
const SETTLE_MS = 500;

/** Does work under a progress bar, and leaves no trace of the bar. */
export async function withProgressBar<T>(work: (bar: ProgressBar) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work({ update() {}, tell });
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: (_options, { progress }, { text }) => {
      const width = process.stderr.columns < 80 ? 10 : 20;
      const full = Math.floor(progress * width);
      const percent = String(Math.floor(100 * progress)).padStart(3);
      return `${'█'.repeat(full)}${'░'.repeat(width - full)} ${percent}%  ${text}`;
    },
    clearOnComplete: true,
    linewrap: true,
    fps: 1000 / DRAW_EVERY_MS,
  });
  let first: { fraction: number; at: number } | undefined;
  let drawn = { fraction: 0, at: -Infinity, text: '' };
  const draw = (): void =>
    bar.isActive ? bar.update(drawn.fraction, drawn) : bar.start(1, drawn.fraction, { ...drawn });
  try {
    return await work({
      update(fraction, detail) {
        const at = performance.now();
        first ??= { fraction, at };
        if (at - drawn.at < DRAW_EVERY_MS) return;
        const left = (((at - first.at) / 1000) * (1 - fraction)) / (fraction - first.fraction);
        const isKnown = at - first.at > SETTLE_MS && Number.isFinite(left);
        drawn = { fraction, at, text: detail() + (isKnown ? `  ${duration(Math.ceil(left))} left` : '') };
        draw();
      },
      tell(text) {
        bar.stop();
        tell(text);
        if (first) draw();
      },
    });
  } finally {
    bar.stop();
  }
}
