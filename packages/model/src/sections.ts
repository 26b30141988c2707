// The sections of a problem file, and the keys of those whose keys are fixed.
import { required, tableOf, type Entry } from './entry.js';

const NAMES = [
  ...(['version', 'parameters', 'domain', 'equation', 'time', 'truncation', 'boundary', 'outputs'] as const),
  ...(['fields', 'definitions', 'sde', 'data'] as const),
];

const SECTIONS = {
  domain: ['x', 'y', 'z', 'n'],
  equation: ['initial', 'diffusion', 'velocity', 'flux', 'source', 'exact'],
  time: [
    'start',
    'end',
    'scheme',
    'steps',
    'dt',
    'cfl',
    'rtol',
    'method',
    'save',
    'save-every',
    'stop',
    'implicit',
    'steady',
  ],
  truncation: ['tolerance', 'max-rank', 'conserve', 'weight', 'format'],
  boundary: ['x', 'y', 'z'],
} as const;

function homeOf(key: string): string | undefined {
  if (key === 'version') return 'the top of the file, above the first section';
  const section = Object.entries(SECTIONS).find(([, keys]) => (keys as readonly string[]).includes(key));
  return section && `[${section[0]}]`;
}

export interface Sections {
  readonly root: Entry;
  readonly top: Partial<Record<(typeof NAMES)[number], Entry>>;
}

export const sectionsOf = (root: Entry): Sections => ({ root, top: tableOf(root, NAMES, homeOf) });

export function keysOf<Name extends keyof typeof SECTIONS>(
  { top }: Sections,
  name: Name,
): Partial<Record<(typeof SECTIONS)[Name][number], Entry>> {
  return tableOf<(typeof SECTIONS)[Name][number]>(top[name], SECTIONS[name], homeOf);
}

/** Throws if `entry` is missing. `example` is a value to suggest. */
export function requireKey(
  { root, top }: Sections,
  section: keyof typeof SECTIONS,
  key: string,
  entry: Entry | undefined,
  example: string,
): void {
  const parent = required(top[section], root, section, `a [${section}] section with ${key} = ${example}`);
  required(entry, parent, key, `${key} = ${example}, say`);
}
