import { schemes, sdirk4 } from '@rail/imex';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { printable } from '../../format.js';
import { outlineOf } from '../../problems/outline-of.js';
import { textOf, valueOf, type Value } from '../../problems/value.js';
import { Choice } from '../parts/choice.js';
import { Field } from '../parts/field.js';

const SECTIONS = ['parameters', 'domain', 'time', 'truncation'];
const RULES = ['rtol', 'cfl', 'dt', 'steps'] as const;
/** A key that the text leaves out. What the solver then chooses stands above the views. */
const DEFAULT = 'default';
const MOST_PARAMETERS = 40;

/** Each control shows a key of the text, and changes the text. */
export function Controls({
  text,
  onChange,
}: {
  text: string;
  onChange: (text: string) => void;
}): JSX.Element {
  const outline = useMemo(() => outlineOf(text), [text]);
  const sections = useMemo(() => new Map(SECTIONS.map((name) => [name, outline?.section(name)])), [outline]);
  const shown = (section: string, key: string): string => {
    const value = sections.get(section)?.get(key);
    return value === null ? 'a table' : textOf(value ?? '');
  };
  const word = (section: string, key: string, usual: string): string =>
    shown(section, key).trim().toLowerCase() || usual;
  const set = (section: string, key: string, value: Value | undefined): void => {
    if (outline) onChange(outline.with(section, key, value));
  };
  const bound = (
    section: string,
    key: string,
    isRequired = true,
  ): { value: string; onCommit: (typed: string) => void } => ({
    value: shown(section, key),
    onCommit(typed) {
      const value = valueOf(typed, section === 'domain');
      if (value !== undefined || !isRequired) set(section, key, value);
    },
  });

  const rule = RULES.find((name) => sections.get('time')?.has(name)) ?? 'rtol';
  function pickRule(name: string): void {
    const cleared = RULES.reduce((each, old) => outlineOf(each)?.with('time', old, undefined) ?? each, text);
    const hundredth = `(${shown('time', 'end')}${shown('time', 'start') && ` - (${shown('time', 'start')})`})/100`;
    const value = { rtol: 1e-4, cfl: 0.5, dt: hundredth, steps: 100 }[name];
    onChange(outlineOf(cleared)?.with('time', name, value) ?? text);
  }
  const parameters = [...(sections.get('parameters')?.keys() ?? [])];

  return (
    <fieldset class="controls" aria-label="Settings" disabled={!outline}>
      <Field
        label="n"
        title="Points on each axis, or a list such as 96, 48, 64"
        placeholder="auto"
        {...bound('domain', 'n', false)}
      />
      <Field label="end" {...bound('time', 'end')} />
      <Field label="tolerance" placeholder={DEFAULT} {...bound('truncation', 'tolerance', false)} />
      <Choice
        label="scheme"
        value={word('time', 'scheme', DEFAULT)}
        options={[DEFAULT, ...[...schemes, sdirk4].map(({ name }) => name)]}
        onPick={(name) => set('time', 'scheme', name === DEFAULT ? undefined : name)}
      />
      <Choice
        label="implicit"
        value={word('time', 'implicit', DEFAULT)}
        options={[DEFAULT, 'auto', 'diffusion', 'all']}
        onPick={(name) => set('time', 'implicit', name === DEFAULT ? undefined : name)}
      />
      <Choice
        label="method"
        value={word('time', 'method', 'residual')}
        options={['residual', 'paper']}
        onPick={(name) => set('time', 'method', name)}
      />
      <Choice
        label="conserve"
        value={word('truncation', 'conserve', 'none')}
        options={['none', 'mass', 'momentum', 'energy']}
        onPick={(name) => set('truncation', 'conserve', name)}
      />
      <Choice label="steps by" value={rule} options={RULES} onPick={pickRule} />
      <Field label={rule} placeholder={DEFAULT} {...bound('time', rule, rule !== 'rtol')} />
      {parameters.length > 0 && (
        <fieldset class="parameters">
          <legend>Parameters</legend>
          {parameters.slice(0, MOST_PARAMETERS).map((name) => (
            <Field key={name} label={<var>{printable(name)}</var>} {...bound('parameters', name)} />
          ))}
          {parameters.length > MOST_PARAMETERS && (
            <p class="note">{parameters.length - MOST_PARAMETERS} more are in the text.</p>
          )}
        </fieldset>
      )}
    </fieldset>
  );
}
