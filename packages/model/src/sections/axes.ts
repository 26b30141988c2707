import type { Field, Problem, WallData } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, replaceMode } from '@rail/tensor/internal';
import { listOf, type Entry } from '../entry.js';
import { ModelError } from '../errors.js';
import type { SlotTexts } from '../explain-problem.js';
import { shortText } from '../formula/print.js';
import { withValues, type Scope, type Values } from '../formula/formula.js';
import type { Setup } from '../model.js';
import { AXIS_END, quantityOf, type Quantity } from '../quantity.js';
import type { Presence } from '../sizes.js';
import type { Region } from '../split/pieces.js';
import { splitFormula } from '../split/split-formula.js';
import { fieldScope } from './dimensions.js';
import { makeAxis, omittedAxis, type StatedAxis } from './make-axis.js';
import { readWalls, type Walls } from './walls.js';

type ByAxis = Partial<Record<'x' | 'y' | 'z', Entry>>;

/** The axes and the walls of a file. */
export interface Box {
  /** Those that the problem has. */
  statedAxes(values: Values): StatedAxis[];
  axisOf(mode: Mode, setup: Setup, breaks: readonly number[]): Axis;
  /** Whether breaks split the axis into elements, and so move its points. */
  splits(mode: Mode): boolean;
  wallData(axes: Triple<Axis>, setup: Setup, region: Region): Problem['boundary'];
  wallTexts(values: Values): SlotTexts['walls'];
}

function readInterval(entry: Entry, { parameters }: Scope): Quantity<{ from: number; to: number }> {
  const [from, to] = listOf(entry, 'an interval, as [from, to]', [2]).map((item) =>
    quantityOf(item, { parameters }, AXIS_END),
  );
  return { place: entry.place, at: (values) => ({ from: from.at(values), to: to.at(values) }) };
}

function wallData({ ends }: Walls, mode: Mode, axis: Axis, { values }: Setup, region: Region): WallData {
  const [lower, upper] = [axis.from, axis.to].map((position, side): Field => {
    const { data } = ends[side](values);
    if (!data) return 0;
    const points = replaceMode(region.points, mode, Float64Array.of(position));
    const onWall = withValues(data, new Map([...values, [MODE_NAMES[mode], position]]));
    return splitFormula(onWall, { ...region, points }, data.place, 'data');
  });
  return { lower, upper };
}

/** The intervals of [domain] and the walls of [boundary]. */
export function readAxes(domain: ByAxis, boundary: ByAxis, present: Presence, scope: Scope): Box {
  const intervals = MODE_NAMES.map((name) => domain[name] && readInterval(domain[name], scope));
  const walls = MODE_NAMES.map((name) => {
    const entry = boundary[name];
    const found = entry && readWalls(entry, fieldScope(scope, present));
    if (!found || domain[name]) return found;
    throw new ModelError(
      `The problem has no ${name} axis; add ${name} to [domain], or remove its walls.`,
      entry.place,
    );
  });
  function statedAxis(mode: Mode, values: Values): StatedAxis | undefined {
    const [interval, own] = [intervals[mode], walls[mode]];
    return (
      interval && {
        name: MODE_NAMES[mode],
        place: interval.place,
        ...interval.at(values),
        grid: own?.grid,
        walls: own && ([own.ends[0](values).wall, own.ends[1](values).wall] as const),
      }
    );
  }
  return {
    statedAxes: (values) => MODES.flatMap((mode) => statedAxis(mode, values) ?? []),
    axisOf(mode, { values, n, nPlace }, breaks) {
      const axis = statedAxis(mode, values);
      return axis ? makeAxis(axis, n[mode], nPlace, breaks) : omittedAxis();
    },
    splits: (mode) => walls[mode]?.grid === 'legendre',
    wallTexts: (values) =>
      perMode((mode) =>
        walls[mode]?.ends.map((end) => {
          const { data } = end(values);
          return data && shortText(withValues(data, values));
        }),
      ),
    wallData(axes, setup, region) {
      const data = MODES.flatMap((mode) => {
        const own = walls[mode];
        return own ? [[MODE_NAMES[mode], wallData(own, mode, axes[mode], setup, region)]] : [];
      });
      return Object.fromEntries(data);
    },
  };
}
