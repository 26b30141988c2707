import type { JSX } from 'preact';
import { count, scientific, short, within } from '../../format.js';
import { chosenIndex, isDensity } from '../../space.js';
import type { Frame } from '../../state/history.js';
import type { Run } from '../../state/run.js';

function Readout({ name, label, value }: { name: string; label: string; value?: string }): JSX.Element {
  return (
    <div>
      <dt>{label}</dt>
      <dd data-reading={name}>{value ?? '–'}</dd>
    </div>
  );
}

/** The figures of the frame that is shown. */
export function Readouts({ run, frame, field }: { run: Run; frame?: Frame; field?: string }): JSX.Element {
  void run.revision.value;
  const {
    time = -Infinity,
    steps,
    rejectedSteps,
    maxRank,
    fields,
    residual,
    outputs = {},
  } = frame?.reading ?? {};
  const boxes = run.boxes.value;
  const chosen = chosenIndex(boxes, field);
  const { rank, norm, mass } = fields?.[chosen] ?? {};
  const of = (index: number): string => (boxes.length > 1 ? ` of ${boxes[index].field}` : '');
  const number = (value: number | null | undefined, format: (value: number) => string): string | undefined =>
    typeof value === 'number' ? format(value) : undefined;
  const sixDigits = (value: number): string => short(value, 6);
  const fourDigits = (value: number): string => scientific(value, 4);
  // The error is not measured at every frame.
  const earlier = frame?.error ? undefined : run.errors.rows.findLast((row) => row.time <= time);
  const when = earlier ? ` at t = ${within(earlier.time, run.span ?? [0, 0])}` : '';
  const { l1, l2 = earlier?.l2, linf } = frame?.error ?? {};
  const { estimatedError, outputErrors } = frame?.verdict ?? {};
  const outputText = (name: string): string | undefined => {
    const [value, error] = [number(outputs[name], sixDigits), outputErrors?.[name]];
    return value && typeof error === 'number' ? `${value} ± ${scientific(error, 2)}` : value;
  };
  return (
    <dl class="readouts">
      {run.problem && (
        <Readout
          name="steps"
          label={rejectedSteps ? `step (${count(rejectedSteps)} rejected)` : 'step'}
          value={number(steps, count)}
        />
      )}
      {typeof residual === 'number' && (
        <Readout name="residual" label="residual" value={scientific(residual, 2)} />
      )}
      <Readout name="rank" label={`rank${of(chosen)}`} value={rank?.join(', ')} />
      {run.problem && <Readout name="maxRank" label="highest rank" value={maxRank?.join(', ')} />}
      {run.problem && <Readout name="norm" label={`L² norm${of(chosen)}`} value={number(norm, sixDigits)} />}
      <Readout
        name="mass"
        label={boxes.length === 0 || isDensity(boxes) ? 'mass' : `integral of ${boxes[chosen].field}`}
        value={number(mass, sixDigits)}
      />
      {run.setup.value?.hasExact && (
        <Readout name="l2" label={`L² error${of(0)}${when}`} value={number(l2, fourDigits)} />
      )}
      {typeof l1 === 'number' && <Readout name="l1" label="L¹ error" value={fourDigits(l1)} />}
      {typeof linf === 'number' && <Readout name="linf" label="largest error" value={fourDigits(linf)} />}
      {typeof estimatedError === 'number' && (
        <Readout name="estimatedError" label="estimated error" value={scientific(estimatedError, 2)} />
      )}
      {Object.keys(outputs).map((name) => (
        <Readout key={name} name={`output.${name}`} label={name} value={outputText(name)} />
      ))}
    </dl>
  );
}
