import type { Axis } from '@rail/spectral';
import { perMode } from '@rail/tensor/internal';
import { ModelError, type Place } from '../../errors.js';
import type { Setup } from '../../model.js';
import { omittedAxis } from '../../sections/make-axis.js';
import { ascending } from '../../survey/cuts.js';
import { Survey, type Use } from '../../survey/survey.js';
import { Layout } from '../lower/layout.js';

/** Up to three of the axes as x, y and z, with the survey of the factors that lie on them. */
export interface Frame {
  readonly layout: Layout;
  readonly survey: Survey;
}

/** The findings in a problem's formulas, from a survey for each group of axes that some factor lies on. */
export class TrainSurvey {
  private readonly frames = new Map<string, Frame>();
  private readonly cautions = new Set<string>();

  /** `axes` are those without breaks, whose samples decide what counts as resolved. */
  constructor(
    readonly axes: ReadonlyMap<string, Axis>,
    private readonly setup: Setup,
  ) {}

  frame(names: readonly string[]): Frame {
    const key = names.join();
    const frame = this.frames.get(key) ?? {
      layout: new Layout(perMode((mode) => names[mode])),
      survey: new Survey(
        perMode((mode) => this.axes.get(names[mode]) ?? omittedAxis()),
        this.setup,
      ),
    };
    this.frames.set(key, frame);
    return frame;
  }

  get switchTimes(): number[] {
    return ascending([...this.frames.values()].flatMap(({ survey }) => survey.switchTimes));
  }

  get warnings(): string[] {
    const found = [...this.frames.values()].flatMap(({ layout, survey }) =>
      survey.warnings.map((warning) => layout.userWarning(warning)),
    );
    return [...new Set([...found, ...this.cautions])];
  }

  /** Where the formulas of some uses would have elements meet along an axis. */
  breaks(axis: string, uses: readonly Use[]): number[] {
    const own = [...this.frames.values()].filter(({ layout }) => layout.names.includes(axis));
    return ascending(own.flatMap(({ layout, survey }) => survey.breaks(layout.modeOf(axis), uses)));
  }

  warn(place: Place, reason: string): void {
    this.cautions.add(new ModelError(reason, place).message);
  }
}
