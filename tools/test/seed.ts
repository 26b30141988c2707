import fc from 'fast-check';

// Properties are seeded so that a failure repeats. Set RAIL_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.RAIL_SEED ?? 1) });
