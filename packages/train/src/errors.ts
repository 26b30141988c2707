import { ComputationError } from '@rail/linalg';

/** The tolerance needs a rank above `maxRank`. */
export class RankError extends ComputationError {
  override readonly name: string = 'RankError';

  constructor(
    /** Bond k joins modes k and k + 1, counted from 0. */
    readonly bond: number,
    readonly rank: number,
    maxRank: number,
  ) {
    super(
      `The bond between modes ${bond} and ${bond + 1} needs rank ${rank}, above the cap of ${maxRank}; ` +
        'raise maxRank, loosen the tolerance, or put coupled modes side by side.',
    );
  }
}
