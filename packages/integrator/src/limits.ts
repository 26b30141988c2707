// The ranges and defaults of a run's settings. Problem files are checked against the same ones.

export const MOST_STEPS = 1e9;

/** The relative error of one truncation, where the steps are not chosen by `rtol`. */
export const DEFAULT_TOLERANCE = 1e-6;
export const LEAST_TOLERANCE = 1e-14;
export const LARGEST_TOLERANCE = 0.5;

export const DEFAULT_RTOL = 1e-4;
export const LEAST_RTOL = 1e-12;
export const LARGEST_RTOL = 0.5;

/** The quadrature panels along each axis of a patch, by the number of its axes. They make a few million places. */
export const PATCH_PANELS: readonly number[] = [1, 4096, 400, 72];
