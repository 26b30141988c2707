import type { Mode } from '@rail/tensor';
import type { JSX } from 'preact';
import { short } from '../../format.js';
import { along, evenPoints, modesOf } from '../../space.js';
import type { Shown } from '../../state/display.js';
import type { Run } from '../../state/run.js';
import type { Session } from '../../state/session.js';
import { INK } from '../parts/canvas.js';
import { Memory } from './memory.js';
import { OutputPlots } from './output-plots.js';
import { Plot, type Course, type RunLine } from './plot.js';
import { SolverPlots } from './solver-plots.js';

/** From dark to light, as the basis functions weaken. */
const BASIS_COLORS = [INK, '#8047b0', '#d9a021'];

function basisLines(run: Run, shown: Shown | undefined, mode: Mode): RunLine[] {
  if (!shown || shown.picture.box.n[mode] === 1) return [];
  const { basis, box, resolution } = shown.picture;
  const x = evenPoints(box.ranges[mode], resolution);
  return basis[mode].map(({ strength, values }, k) => ({
    run,
    name: short(strength, 2),
    color: BASIS_COLORS[k],
    x,
    y: values,
  }));
}

function courseOf(session: Session): Course {
  const { runs, display, span = [0, 1] } = session;
  const isCompared = runs.length > 1;
  if (session.isSteady) return { isCompared, x: { label: 'iteration', integer: true } };
  return {
    isCompared,
    x: { label: 't', include: span },
    mark: display.cursor.value,
    onPick: (share) => display.seek(along(span, share)),
  };
}

export function Plots({ session }: { session: Session }): JSX.Element {
  const { runs, display } = session;
  const shown = display.plotted.value;
  const course = courseOf(session);
  const { isCompared } = course;
  const known = runs.filter((run) => run.domains.value.length > 0);
  // Iterations and times cannot share an axis.
  const alike = known.filter((run) => run.isSteady === session.isSteady);
  const boxes = shown.flatMap((each) => each?.picture.box ?? []);
  // On one axis the only basis function is the field itself.
  const box = boxes.find((each) => modesOf(each).length > 1);

  return (
    <>
      {isCompared && (
        <p class="strokes">
          <span>A</span> <span class="dashed">B</span>
        </p>
      )}
      <OutputPlots runs={known} course={course} />
      <SolverPlots runs={alike} field={display.field.value} course={course} />
      {box &&
        modesOf(box).map((mode) => (
          <Plot
            key={mode}
            title={`Basis in ${box.axisNames[mode]}`}
            lines={runs.flatMap((run) => basisLines(run, shown[run.index], mode))}
            x={{ label: box.axisNames[mode], include: boxes.flatMap(({ ranges }) => ranges[mode]) }}
            y={{ include: [0] }}
            isCompared={isCompared}
          />
        ))}
      {boxes.length > 0 && <Memory runs={runs} shown={shown} />}
      {box && (
        <p class="note">
          The basis functions are the leading singular functions of each axis, with a mean square of 1; each
          is named by its singular value over the largest{isCompared && ', in A'}.
        </p>
      )}
    </>
  );
}
