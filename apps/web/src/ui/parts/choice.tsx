import type { JSX } from 'preact';

interface ChoiceProps {
  readonly label: string;
  readonly value: string;
  readonly options: readonly string[];
  readonly onPick: (option: string) => void;
}

/** A value that is no option, such as a misspelt one, is still shown as the text has it. */
export function Choice({ label, value, options, onPick }: ChoiceProps): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={({ currentTarget }) => onPick(currentTarget.value)}>
        {(options.includes(value) ? options : [...options, value]).map((option) => (
          <option key={option} value={option} disabled={!options.includes(option)}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}
