/** A problem file, as the editor holds it. */
export interface ProblemText {
  /** The name of the file. */
  readonly name: string;
  readonly text: string;
}

/** The bytes of the data files that were opened, by their names without folders. */
export type Attachments = ReadonlyMap<string, Uint8Array>;

/** The limit of @rail/model. Longer text is refused before it reaches the editor. */
export const MOST_TEXT = 128 * 1024;

export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));

export const stemOf = (name: string): string => baseName(name).replace(/\.[a-z]{1,5}$/i, '') || 'problem';

export const isJson = (text: string): boolean => /^\s*[{/]/.test(text);

/** A file's first comment line. */
export const summaryOf = (text: string): string => /^\s*(?:#+|\/\/)(.*)/.exec(text)?.[1].trim() ?? '';
