import { formatNumber } from '@rail/study';

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${formatNumber(seconds, 2)} s`;
  if (seconds < 3570) return `${Math.round(seconds / 60)} min`;
  return `${formatNumber(seconds / 3600, 2)} h`;
}

/** A path as one word of a command that the user may paste into a shell. */
export function shellPath(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path;
  if (/^[\p{L}\p{N}_.,:+@/-]+$/u.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
