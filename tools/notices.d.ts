/** The licences of the installed packages that some bundled files, given by absolute paths, come from. */
export function notices(paths: readonly string[]): string;
