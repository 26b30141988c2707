/** What the errors of adaptive steps are relative to. Each list has an entry for each field. */
export interface ErrorScales<State> {
  /** Whether the field starts with no signal: as zero, or as another constant. */
  readonly startsBlank: readonly boolean[];
  /** The norm of the signal, which leaves out a constant background. */
  sizes(solution: State): number[];
  /** For a field that starts from zero, a small part of the norm that the data will bring before the next result. */
  coming(time: number): number[];
}
