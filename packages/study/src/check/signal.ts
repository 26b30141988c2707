import { DEFAULT_RTOL } from '@rail/integrator/internal';
import { fieldsOf } from '../solution/any-solution.js';
import type { Settings } from '../simulation/settings.js';
import type { Simulation } from '../simulation/simulation.js';

/** A field that varies by less than this part of its norm counts as constant. */
const LEAST_SIGNAL = 1e-6;
/** What rounding adds up to over a run, relative to the norm. */
const RUN_ROUNDING = 1e-11;
/** A field that has fallen to this part of its largest norm is zero, up to rounding. */
const VANISHED = 1e-14;

/** The relative error that a run aims for. Fixed steps name none, and are held to the default. */
export function goalOf({ step }: Settings): number {
  return 'rtol' in step ? step.rtol : DEFAULT_RTOL;
}

/**
 * The L² size that each field's error is relative to. It is the final norm, or the largest signal of the run if
 * that is smaller. So a background does not count, and a field that evens out keeps the size of its variation.
 * A field without dt, such as a potential, follows the others and may pass through zero, so it keeps its largest signal.
 */
export function signalSizes({ step, extent, settings, run: { problem } }: Simulation): number[] {
  const goal = goalOf(settings);
  const equations = [problem, ...(problem.coupled ?? [])];
  return fieldsOf(step).map((field, k) => {
    const { largestNorm, largestSignal } = extent.fields[k];
    const norm = field.l2Norm();
    if (equations[k].capacity === 0 && largestSignal > norm) return largestSignal;
    if (norm < VANISHED * largestNorm) return (VANISHED * largestNorm) / goal;
    return Math.min(norm, Math.max(largestSignal, norm * Math.max(LEAST_SIGNAL, RUN_ROUNDING / goal)));
  });
}

/** Whether a relative error is no more than the rounding of the values that a decayed field once had. */
export function isRoundingOfDecay(simulation: Simulation, error: number): boolean {
  const sizes = signalSizes(simulation);
  return fieldsOf(simulation.step).some((field, k) => {
    const { largestNorm } = simulation.extent.fields[k];
    return field.l2Norm() < LEAST_SIGNAL * largestNorm && error * sizes[k] < VANISHED * largestNorm;
  });
}
