import { InvalidArgumentError } from 'commander';

/** A parser for a flag that counts something. */
export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function seconds(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, 0 or more.');
}

/** One of `count` parts of a sweep. `index` starts at 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function shard(text: string): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n with i from 1 to n, as in 2/8.');
}

/** An empty path is most often a shell variable that was not set. */
export function path(text: string): string {
  if (text !== '') return text;
  throw new InvalidArgumentError('Give a path that is not empty.');
}
