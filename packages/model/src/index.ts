export { InputError } from '@rail/linalg';
export { builtInModel } from './built-in-model.js';
export { ModelError, type Place } from './errors.js';
export { decodeProblemText } from './file/decode.js';
export type { Model } from './model.js';
export type { Output } from './outputs/output.js';
export { evaluateNumber } from './parameters.js';
export { prepareRun } from './prepare-run.js';
export { readProblemFile, type ReadOptions } from './read-problem-file.js';
export {
  isTrainRun,
  type AnyRun,
  type Overrides,
  type PreparedRun,
  type RunSettings,
  type TrainRun,
  type TrainRunSettings,
} from './run.js';
export type { Conservation } from './settings.js';
export { problemTemplate } from './template.js';
