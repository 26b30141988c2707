export { InputError } from '@rail/integrator';
export type { BuildOptions, BuiltInProblem, BuiltInSettings } from './built-in.js';
export { builtInProblem, builtInProblems } from './catalogue.js';
