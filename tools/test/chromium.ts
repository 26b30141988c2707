import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const ELSEWHERE = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

const MISSING = 'No Chromium was found. Install it, or set RAIL_CHROMIUM to its path.';

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** RAIL_CHROMIUM if that is set, and else the first Chromium or Chrome on the PATH or in its usual place. */
export function findChromium(): string | undefined {
  const { RAIL_CHROMIUM, PATH = '' } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return (RAIL_CHROMIUM ? [RAIL_CHROMIUM] : [...onPath, ...ELSEWHERE]).find(canRun);
}

/**
 * For `describe.skipIf`. Without a browser it says which tests are skipped, or throws if RAIL_REQUIRE_BROWSER
 * is set, as it is in CI.
 */
export function lacksChromium(tests: string): boolean {
  if (findChromium()) return false;
  if (process.env.RAIL_REQUIRE_BROWSER)
    throw new Error(`${MISSING} RAIL_REQUIRE_BROWSER forbids skipping ${tests}.`);
  process.stderr.write(`Skipping ${tests}. ${MISSING}\n`);
  return true;
}

/** Headless, with WebGL in software, so that it needs no GPU. */
export function launchChromium(args: readonly string[] = []): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(MISSING);
  return chromium.launch({
    executablePath,
    args: ['--disable-quic', '--enable-unsafe-swiftshader', ...args],
  });
}
