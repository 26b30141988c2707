/** What tells two compared runs apart. */
export const letterOf = (index: number): string => 'AB'[index];
