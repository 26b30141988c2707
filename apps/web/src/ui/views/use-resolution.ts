import { useLayoutEffect } from 'preact/hooks';
import { resolution } from '../../state/display.js';

const MOST = 1023;
const needs = new Set<{ pixels: number }>();

function settle(): void {
  const most = Math.max(...[...needs].map(({ pixels }) => pixels));
  // Odd, so that the middle of the box is a sample.
  if (most > 2) resolution.value = Math.min(MOST, Math.round(most * devicePixelRatio) | 1);
}

/** Has solutions sampled finely enough for a view of this many CSS pixels. */
export function useResolution(pixels: number): void {
  useLayoutEffect(() => {
    const need = { pixels };
    needs.add(need);
    settle();
    return () => void needs.delete(need);
  }, [pixels]);
}
