import { TrainSolution, type Solution, type Step, type TrainStep } from '@rail/integrator';

/** A field in Tucker form, or on a tensor train. */
export type AnySolution = Solution | TrainSolution;

/** A step of a run in either format. */
export type AnyStep = Step | TrainStep;

/** Whether a field is held as a tensor train. */
export const isOnTrain = (field: AnySolution): field is TrainSolution => field instanceof TrainSolution;

/** Every field of a step, with `solution` first. */
export const fieldsOf = (step: AnyStep): AnySolution[] => Object.values(step.fields);
