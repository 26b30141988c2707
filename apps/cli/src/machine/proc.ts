import { readFileSync } from 'node:fs';

/** What Linux says about a process. Other systems give no text. */
export function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}
