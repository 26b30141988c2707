/** The run is cut into blocks, a prime number of them so that the samples do not keep step with round periods. */
const BLOCKS = 31;
/** Each block is halved this often, and each part has five samples. That makes about 4000. */
const FIRST_HALVINGS = 5;
const CELLS = 4 * 2 ** FIRST_HALVINGS;
const MOST_HALVINGS = 200;
const MOST_EXTRA_SAMPLES = 400_000;

/** A block is smooth once its fourth difference is below this fraction of its own variation, */
const SMOOTH = 1e-3;
/** or this fraction of the whole signal's, */
const NEGLIGIBLE = 1e-9;
/** or this fraction of the signal's size, where it is rounding. */
const ROUNDING = 1e-13;

/** A block is unresolved if its fourth difference is above this fraction of its second differences, */
const UNRESOLVED = 0.4;
/** and this fraction of the signal's variation. */
const VISIBLE = 1e-6;
/** Unresolved blocks of one size that cover more of the run than this belong to a wave, which steps do not miss. */
const WAVE = 1 / 3;

/** An interval with five evenly spaced samples. */
interface Block {
  readonly from: number;
  readonly to: number;
  readonly depth: number;
  readonly values: readonly number[];
}

function fourthDifference({ values: v }: Block): number {
  return Math.abs(v[0] - 4 * v[1] + 6 * v[2] - 4 * v[3] + v[4]);
}

function secondDifference({ values: v }: Block): number {
  return Math.max(
    Math.abs(v[0] - 2 * v[1] + v[2]),
    Math.abs(v[1] - 2 * v[2] + v[3]),
    Math.abs(v[2] - 2 * v[3] + v[4]),
  );
}

function variationOf({ values: v }: Block): number {
  return Math.max(v[0], v[1], v[2], v[3], v[4]) - Math.min(v[0], v[1], v[2], v[3], v[4]);
}

/** The samples of one signal, and what they have shown. */
class Scan {
  readonly jumps: number[] = [];
  /** The finest unresolved block at each place. */
  readonly unresolved: Block[] = [];
  /** For each depth, the total length of the blocks that are unresolved or nearly so. */
  readonly roughLength = new Float64Array(MOST_HALVINGS + 1);
  private least = Infinity;
  private most = -Infinity;
  private samplesLeft = BLOCKS * CELLS + MOST_EXTRA_SAMPLES;

  constructor(private readonly signal: (t: number) => number) {}

  get variation(): number {
    return this.most - this.least;
  }

  private get noise(): number {
    return NEGLIGIBLE * this.variation + ROUNDING * Math.max(Math.abs(this.least), Math.abs(this.most));
  }

  sample(time: number): number {
    const value = this.signal(time);
    this.samplesLeft--;
    if (!Number.isFinite(value)) return NaN;
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
    return value;
  }

  /** Looks into a block whose first samples are known. Returns whether it holds a jump or an unresolved block. */
  survey(times: Float64Array, values: Float64Array, first: number, depth: number): boolean {
    const stride = CELLS / 4 / 2 ** depth;
    const at = (k: number): number => values[first + k * stride];
    const block = {
      from: times[first],
      to: times[first + 4 * stride],
      depth,
      values: [at(0), at(1), at(2), at(3), at(4)],
    };
    if (depth === FIRST_HALVINGS) return this.refine(block);
    const inEarlier = this.survey(times, values, first, depth + 1);
    const inLater = this.survey(times, values, first + 2 * stride, depth + 1);
    return this.judge(block, inEarlier || inLater);
  }

  private refine(block: Block): boolean {
    const { from, to, depth, values: v } = block;
    if (!(fourthDifference(block) > SMOOTH * variationOf(block) + this.noise)) return false;
    if (this.samplesLeft <= 0) return true;
    const eighth = (to - from) / 8;
    if (eighth <= 4 * Number.EPSILON * Math.abs(to) || depth === MOST_HALVINGS) {
      this.bisect(block);
      return true;
    }
    const at = (k: number): number => this.sample(from + k * eighth);
    const middle = from + 4 * eighth;
    const halves: Block[] = [
      { from, to: middle, depth: depth + 1, values: [v[0], at(1), v[1], at(3), v[2]] },
      { from: middle, to, depth: depth + 1, values: [v[2], at(5), v[3], at(7), v[4]] },
    ];
    // The rougher half goes first, so that a pulse's height is known before its tails are weighed.
    if (fourthDifference(halves[1]) > fourthDifference(halves[0])) halves.reverse();
    return this.judge(block, halves.map((half) => this.refine(half)).includes(true));
  }

  private judge(block: Block, holdsFiner: boolean): boolean {
    const excess = fourthDifference(block) - VISIBLE * this.variation - this.noise;
    const limit = UNRESOLVED * secondDifference(block);
    if (excess > limit / 2) this.roughLength[block.depth] += block.to - block.from;
    if (excess > limit && !holdsFiner) this.unresolved.push(block);
    return excess > limit || holdsFiner;
  }

  /** Narrows a block of a few dozen numbers to two neighbours, and takes the one with the shorter decimal. */
  private bisect(block: Block): void {
    let { from, to } = block;
    let [first, , , , last] = block.values;
    for (let k = 0; k < 10; k++) {
      const middle = from + (to - from) / 2;
      if (middle === from || middle === to) break;
      const value = this.sample(middle);
      if (Math.abs(value - first) > Math.abs(last - value)) [to, last] = [middle, value];
      else [from, first] = [middle, value];
    }
    if (Math.abs(last - first) > this.noise)
      this.jumps.push(String(from).length < String(to).length ? from : to);
  }
}

/** Times that bracket and subdivide each group of unresolved blocks. */
function pulseTimes({ unresolved, roughLength, variation }: Scan, duration: number): number[] {
  const waveDepth = roughLength.findLastIndex((length) => length > WAVE * duration);
  const blocks = unresolved
    .filter((block) => block.depth > waveDepth && fourthDifference(block) > VISIBLE * variation)
    .sort((a, b) => a.from - b.from);
  return blocks.flatMap(({ from, to }, k) => {
    // A background can hide one side of a pulse, so the bracket reaches well beyond the blocks.
    const margin = 3 * (to - from);
    const isFirst = k === 0 || blocks[k - 1].to < from - margin;
    const isLast = k === blocks.length - 1 || blocks[k + 1].from > to + margin;
    return [
      ...(isFirst ? [from - 3 * margin, from - margin] : []),
      from,
      (from + to) / 2,
      to,
      ...(isLast ? [to + margin, to + 3 * margin] : []),
    ];
  });
}

/**
 * Ascending times in [start, end] on which steps should land: the jumps of `signal`, to the last bit, and times
 * around its kinks and narrow smooth pulses. Smooth data gives none.
 *
 * It takes about 4000 samples and looks closer where they are rough, so it misses a pulse that leaves no trace
 * in them, and stops looking closer after about 2000 jumps. Such a function must come with its switch times.
 */
export function scanSwitches(signal: (t: number) => number, start: number, end: number): number[] {
  if (!(end > start)) return [];
  const scan = new Scan(signal);
  const count = BLOCKS * CELLS;
  const times = new Float64Array(count + 1);
  const values = new Float64Array(count + 1);
  for (let k = 0; k <= count; k++) {
    times[k] = k === count ? end : start + (k / count) * (end - start);
    values[k] = scan.sample(times[k]);
  }
  for (let block = 0; block < BLOCKS; block++) scan.survey(times, values, block * CELLS, 0);
  const inner = pulseTimes(scan, end - start).filter((time) => start < time && time < end);
  return [...new Set([...scan.jumps, ...inner])].sort((a, b) => a - b);
}
