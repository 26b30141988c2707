export { InputError } from '@rail/linalg';
export { builtInModel } from './built-in-model.js';
export { ModelError, type Place } from './errors.js';
export type { Conservation, Model } from './model.js';
export { evaluateNumber } from './parameters.js';
export { prepareRun, type Overrides, type PreparedRun, type RunSettings } from './prepare-run.js';
export { readProblemFile, type ReadOptions } from './read-problem-file.js';
export { problemTemplate } from './template.js';
