import type { JSX } from 'preact';
import { count, scientific, short, within } from '../../format.js';
import { chosenIndex, freeAxisNames, type Domain } from '../../space.js';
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

/** Along the axes that the field lies on. A train has too many bonds to list. */
function rankText(rank: readonly number[], { n, order }: Domain): string {
  return order ? `up to ${Math.max(...rank)}` : rank.filter((_, mode) => n[mode] > 1).join(', ');
}

/** The figures of the frame that is shown. */
export function Readouts({ run, frame, field }: { run: Run; frame?: Frame; field?: string }): JSX.Element {
  void run.revision.value;
  const { time = -Infinity, steps, rejectedSteps, maxRank, fields, residual } = frame?.reading ?? {};
  const domains = run.domains.value;
  const chosen = chosenIndex(domains, field);
  const { rank, norm, mass } = fields?.[chosen] ?? {};
  const domain = domains[chosen];
  const name = domain?.field ?? 'u';
  const hasRank = domains.length > 0 && freeAxisNames(domain).length > 1;
  const of = (index: number): string => (domains.length > 1 ? ` of ${domains[index].field}` : '');
  const number = (value: number | null | undefined, format: (value: number) => string): string | undefined =>
    typeof value === 'number' ? format(value) : undefined;
  const sixDigits = (value: number): string => short(value, 6);
  const fourDigits = (value: number): string => scientific(value, 4);
  // The error is not measured at every frame.
  const earlier = frame?.error ? undefined : run.errors.rows.findLast((row) => row.time <= time);
  const when = earlier ? ` at t = ${within(earlier.time, run.span ?? [0, 0])}` : '';
  const { l1, l2 = earlier?.l2, linf } = frame?.error ?? {};
  const { estimatedError } = frame?.verdict ?? {};
  return (
    <dl class="readouts">
      {run.problem && (
        <Readout
          name="steps"
          label={
            rejectedSteps ? `step (${count(rejectedSteps)} rejected)` : run.isSteady ? 'iteration' : 'step'
          }
          value={number(steps, count)}
        />
      )}
      {typeof residual === 'number' && (
        <Readout name="residual" label="residual" value={scientific(residual, 2)} />
      )}
      {hasRank && <Readout name="rank" label={`rank${of(chosen)}`} value={rank && rankText(rank, domain)} />}
      {hasRank && run.problem && (
        <Readout name="maxRank" label="highest rank" value={maxRank && rankText(maxRank, domain)} />
      )}
      {run.problem && <Readout name="norm" label={`L² norm${of(chosen)}`} value={number(norm, sixDigits)} />}
      <Readout
        name="mass"
        label={name === 'u' ? 'mass' : `integral of ${name}`}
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
    </dl>
  );
}
