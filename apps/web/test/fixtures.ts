import { readFileSync } from 'node:fs';

const read = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

export const WAVES = read('waves.toml');

/** Holds waves.toml under the name wävés.toml. Links like it are in use, so it must open for good. */
export const LINK_V1 = read('link-v1.txt').trim();
