import { dataAxis, type DataAxisOptions } from './axis.js';
import { InputError, requirePixels } from './checks.js';

/** The room that a {@link chartAxis} has, besides what any axis takes. */
export interface ChartAxisOptions extends DataAxisOptions {
  /** Its length, which limits the number of ticks. */
  readonly pixels: number;
  /** Default: false. */
  readonly vertical?: boolean;
  /** The margin beyond the data at each end, as a fraction of their range. Default: 0. */
  readonly padding?: number;
}

/** An axis that runs from 0 to 1, ready to be drawn. */
export interface ChartAxis {
  /** Ends in a shift, as in "x − 1000", where the ticks show differences. */
  readonly label: string;
  /** Ascending. The text is plain, as in "2.5e−7". */
  readonly ticks: readonly { readonly at: number; readonly text: string }[];
  /** Where a value lies. Not finite for one that cannot be drawn, such as 0 on a logarithmic axis. */
  at(value: number): number;
}

/** The axis that `lineChart` gives these lists of values, for drawing by other means. Needs no document. */
export function chartAxis(lists: readonly ArrayLike<number>[], options: ChartAxisOptions): ChartAxis {
  const { pixels, vertical = false, padding = 0, ...common } = options;
  requirePixels(pixels, 'length', 1);
  if (!(padding >= 0 && padding <= 1)) throw new InputError(`The padding is ${padding}; give 0 to 1.`);
  const axis = dataAxis(lists, common, { pixels, isHorizontal: !vertical, padding });
  const [from, to] = axis.domain;
  const fraction = (place: number): number => (place - from) / (to - from);
  return {
    label: axis.label + (axis.shift ?? ''),
    ticks: [...axis.ticks].map(([place, text]) => ({
      at: fraction(place),
      text: text.replace('×10^', 'e').replace('10^', '1e').replace(/e0$/, ''),
    })),
    at: (value) => fraction(axis.place(value)),
  };
}
