import { Failure, UsageError } from '../errors.js';

const FULL = 'Free some space, or write elsewhere.';
const OTHER_PATH = 'Check the path.';
const NO_PERMISSION = 'permission is denied. Change the permissions, or use another path.';

/** Where the path that the user gave is at fault. */
const BAD_PATHS: Record<string, string> = {
  ENOENT: `there is no such file or folder. ${OTHER_PATH}`,
  ENOTDIR: `part of the path is a file, not a folder. ${OTHER_PATH}`,
  EEXIST: `a file of that name is in the way. ${OTHER_PATH}`,
  EISDIR: 'it is a folder. Give the name of a file.',
  ELOOP: `its links form a loop. ${OTHER_PATH}`,
  ENAMETOOLONG: 'the name is too long. Shorten it.',
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: 'the disk is read-only. Write elsewhere.',
};

const BAD_DISKS: Record<string, string> = {
  ENOSPC: `the disk is full. ${FULL}`,
  EDQUOT: `the disk quota is used up. ${FULL}`,
  EFBIG: 'the file would pass the limit on file size. Raise the limit (ulimit -f), or write elsewhere.',
};

export function codeOf(error: unknown): string | undefined {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall && code;
}

/** The system's errors in a user's words. Others come back as they are. */
export function explained(error: unknown, verb: string, path: string): unknown {
  const code = codeOf(error);
  if (!code) return error;
  const cannot = `Cannot ${verb} ${path}: `;
  if (code in BAD_PATHS) return new UsageError(cannot + BAD_PATHS[code], { cause: error });
  return new Failure(cannot + (BAD_DISKS[code] ?? `${(error as Error).message}.`), { cause: error });
}

export function onFile<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw explained(error, verb, path);
  }
}
