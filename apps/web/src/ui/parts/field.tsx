import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  readonly label: ComponentChildren;
  readonly value: string;
  readonly placeholder?: string;
  readonly title?: string;
  /** Called on Enter and on leaving the field, if it has changed. */
  readonly onCommit: (typed: string) => void;
}

/** A labelled text input that keeps what is being typed while the page redraws around it. */
export function Field({ label, value, onCommit, ...rest }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const isTyping = useRef(false);
  const latest = useRef(value);
  latest.current = value;
  const show = (): void => {
    if (input.current && !isTyping.current && input.current.value !== latest.current)
      input.current.value = latest.current;
  };
  useLayoutEffect(show);
  return (
    <label class="field">
      <span>{label}</span>
      <input
        ref={input}
        type="text"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        {...rest}
        onInput={() => (isTyping.current = true)}
        onChange={({ currentTarget }) => {
          if (!isTyping.current) return;
          isTyping.current = false;
          onCommit(currentTarget.value);
          // If the value was refused, nothing redraws, and the field must still go back.
          setTimeout(show);
        }}
        onBlur={() => {
          isTyping.current = false;
          setTimeout(show);
        }}
      />
    </label>
  );
}
