// Takes the pictures of a report and of the web app that are in docs/images.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runnerImport } from 'vite';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const load = async (path) => (await runnerImport(pathOf(path))).module;
const { launchChromium } = await load('../../../tools/test/chromium.ts');
const { BIN, button, linkTo, reaches, startServer } = await load('../test/page.ts');

const image = (name) => pathOf(`../../../docs/images/${name}`);
/** The 3d view is drawn last, and slowly without a GPU. */
const SETTLE_MS = 10_000;

async function shootReport(page) {
  const folder = mkdtempSync(join(tmpdir(), 'rail-report-'));
  try {
    execFileSync(process.execPath, [BIN, 'run', 'chimney.toml', '--out', folder], { cwd: image('') });
    await page.setViewportSize({ width: 1064, height: 960 });
    await page.goto(pathToFileURL(join(folder, 'report.html')).href);
    await page.screenshot({ path: image('report.png') });
    await page
      .locator('figure svg')
      .first()
      .screenshot({ path: image('chimney.png') });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function shootApp(page, address) {
  await page.setViewportSize({ width: 1440, height: 960 });
  await page.goto(address + (await linkTo(readFileSync(image('chimney.toml'), 'utf8'), 'chimney.toml')));
  await reaches(page, 'Finished');
  await button(page, 'Peak').click();
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path: image('web-app.png') });
  await button(page, 'Gallery').click();
  await page.waitForTimeout(SETTLE_MS / 5);
  await page.getByRole('dialog').screenshot({ path: image('gallery.png') });
}

const [browser, server] = await Promise.all([launchChromium(), startServer()]);
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(300_000);
  await shootReport(page);
  await shootApp(page, server.address);
} finally {
  server.stop();
  await browser.close();
}
