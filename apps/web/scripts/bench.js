// Times the built site in Chromium: the first picture, the answer to input during a large run, Stop, and scrubbing.
/* global window, CanvasRenderingContext2D, PerformanceObserver, requestAnimationFrame, setTimeout */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const load = async (path) => (await runnerImport(fileURLToPath(new URL(path, import.meta.url)))).module;
const { launchChromium } = await load('../../../tools/test/chromium.ts');
const { button, field, linkTo, reaches, startServer } = await load('../test/page.ts');

const example = (name) => readFileSync(new URL(`../../../examples/${name}.toml`, import.meta.url), 'utf8');
const REPEATS = 5;

/** Runs in the page. The browser reports the time from an input to the next paint, if that is 16 ms or more. */
function observe() {
  window.delays = new Map();
  new PerformanceObserver((list) => {
    for (const { interactionId: id, duration } of list.getEntries())
      if (id) window.delays.set(id, Math.max(duration, window.delays.get(id) ?? 0));
  }).observe({ type: 'event', durationThreshold: 16 });
  const { drawImage } = CanvasRenderingContext2D.prototype;
  let painted;
  window.expectPicture = () => void (window.picture = new Promise((resolve) => (painted = resolve)));
  window.expectPicture();
  window.addEventListener('keydown', ({ timeStamp }) => (window.lastKey = timeStamp), true);
  CanvasRenderingContext2D.prototype.drawImage = function (...parts) {
    const resolve = painted;
    if (this.canvas.closest('.slice'))
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
    drawImage.apply(this, parts);
  };
}

async function open(fragment = '') {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(120_000);
  await page.addInitScript(observe);
  await page.goto(server.address + fragment);
  return page;
}

async function firstPicture() {
  const page = await open();
  const time = await page.evaluate(() => window.picture);
  await page.close();
  return time;
}

/** Keys in the editor, on a slice and on the 3d view, and clicks, while the solver works; then Stop. */
async function largeRun(n) {
  const page = await open(await linkTo(example('rotation').replace('n = 100', `n = ${n}`)));
  await page.getByLabel('Run as I type').uncheck();
  await reaches(page, 'Running');
  const names = await Promise.all(page.workers().map((worker) => worker.evaluate('self.name')));
  const solver = page.workers()[names.indexOf('solver')];
  await page.waitForTimeout(3000);
  const inputs = [
    () => field(page, 'Problem file').press('Space'),
    () => page.locator('.slice canvas').first().press('ArrowRight'),
    () => page.locator('.scene canvas').press('ArrowRight'),
    () => page.getByLabel('Hold the colour scale').click(),
  ];
  await page.evaluate(() => window.delays.clear());
  const count = 10 * inputs.length;
  for (let i = 0; i < count; i++) {
    await inputs[i % inputs.length]();
    await page.waitForTimeout(150);
  }
  const slow = await page.evaluate(() => [...window.delays.values()]);
  await reaches(page, 'Running');

  const ended = once(solver, 'close');
  const { x, y } = await button(page, 'Stop').boundingBox();
  const since = performance.now();
  await page.mouse.click(x + 10, y + 10);
  const [shown, gone] = await Promise.all(
    [reaches(page, 'Stopped'), ended].map((event) => event.then(() => performance.now() - since)),
  );
  await page.close();
  return { delays: [...slow, ...Array(Math.max(0, count - slow.length)).fill(16)], shown, gone };
}

/** From a key on the time slider until the slices of that time are painted. */
async function scrub(n) {
  const page = await open(
    await linkTo(example('tilted-gaussian').replace('n = 128', `n = ${n}`).replace('end = 1', 'end = 0.05')),
  );
  await reaches(page, 'Finished');
  const times = await repeat(20, async (i) => {
    await page.waitForTimeout(300);
    await page.evaluate(() => window.expectPicture());
    await page.getByRole('slider').press(i % 2 ? 'End' : 'Home');
    return page.evaluate(async () => (await window.picture) - window.lastKey);
  });
  await page.close();
  return times;
}

function report(what, times) {
  const sorted = times.toSorted((a, b) => a - b).map(Math.round);
  const at = (share) => sorted[Math.ceil(share * sorted.length) - 1];
  console.log(`${what}: median ${at(0.5)} ms, 95% ${at(0.95)} ms, longest ${at(1)} ms, of ${sorted.length}`);
}

async function repeat(count, measure) {
  const results = [];
  for (let i = 0; i < count; i++) results.push(await measure(i));
  return results;
}

console.log(`${cpus().length} cores of ${cpus()[0].model}; load before the start ${loadavg()[0].toFixed(1)}`);
const [browser, server] = await Promise.all([launchChromium(), startServer()]);
try {
  console.log(`Chromium ${browser.version()}`);
  report('First picture, with an empty cache', await repeat(REPEATS, firstPicture));
  for (const [n, count] of [
    [1024, REPEATS],
    [2 ** 18, 1],
  ]) {
    const runs = await repeat(count, () => largeRun(n));
    report(
      `n = ${n}: input to paint`,
      runs.flatMap((run) => run.delays),
    );
    report(
      `n = ${n}: Stop is shown`,
      runs.map((run) => run.shown),
    );
    report(
      `n = ${n}: the solver's worker is gone`,
      runs.map((run) => run.gone),
    );
  }
  for (const n of [64, 2048]) report(`n = ${n}: time slider to picture`, await scrub(n));
} finally {
  server.stop();
  await browser.close();
}
