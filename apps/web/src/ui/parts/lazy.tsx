import { signal } from '@preact/signals';
import type { ComponentType, JSX } from 'preact';

/** A component whose code is fetched when it is first shown, so that it does not delay the first picture. */
export function lazy<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): (props: Props) => JSX.Element {
  const loaded = signal<{ Part: ComponentType<Props> } | 'failed' | undefined>();
  let isAsked = false;
  return (props) => {
    if (!isAsked)
      load().then(
        (Part) => (loaded.value = { Part }),
        () => (loaded.value = 'failed'),
      );
    isAsked = true;
    const state = loaded.value;
    if (typeof state === 'object') return <state.Part {...props} />;
    return <p class="placeholder">{state ? 'This part of the page did not load; reload it.' : ''}</p>;
  };
}
