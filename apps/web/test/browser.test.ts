import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorNorms, solve } from '@rail/integrator';
import { exportNpy, readSnapshot } from '@rail/io';
import { prepareRun, readProblemFile } from '@rail/model';
import { PNG } from 'pngjs';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { lacksChromium, launchChromium } from '../../../tools/test/chromium.js';
import { readLink } from '../src/problems/link.js';
import { LINK_V1, WAVES } from './fixtures.js';
import { BIN, button, enter, field, linkTo, reaches, startServer } from './page.js';

const ROTATION = readFileSync(new URL('../../../examples/rotation.toml', import.meta.url), 'utf8');
const BLOB = `[domain]\nx = [0, 6]\ny = [-2, 2]\nz = [10, 14]\nn = 48
[equation]\ninitial = "exp(-4*((x - 4)^2 + (y + 0.5)^2 + (z - 12.5)^2))"\n[time]\nend = 0`;
const FLAT_BLOB = BLOB.replace(/\nz = .*| \+ \(z - 12.5\)\^2/g, '');
const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';

const LINE = `[parameters]\nd = 0.1\n[domain]\nx = [0, "2*pi"]\nn = 8
[equation]\ninitial = "2 + sin(x)"\ndiffusion = "d"\nvelocity = [1]\nexact = "2 + exp(-d*t)*sin(x - t)"
[time]\nend = 1\nsteps = 40\n`;
const DESKTOP = { width: 1440, height: 900 };

let [browser, server, folder, page] = [];
let [runs, olderWorkers] = [0, []];
let complaints = [];

/** Has each canvas remember the words on it. */
function recordWords() {
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...area) {
    this.canvas.words = [];
    clearRect.apply(this, area);
  };
  CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    this.canvas.words?.push(text);
    fillText.call(this, text, ...place);
  };
}

/** Anything on the console, such as a breach of the policy, a dialog, or a request to elsewhere fails the test. */
async function open(fragment = '', { address = server.address, on = browser } = {}) {
  const page = await on.newPage({ viewport: DESKTOP });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => complaints.push(dialog.message()));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('request', (request) => request.url().startsWith(address) || complaints.push(request.url()));
  await page.addInitScript(recordWords);
  await page.goto(address + fragment);
  return page;
}

const soon = (look) => expect.poll(look, { timeout: 60_000, interval: 50 });
const reading = (page, name, run = 0) => page.locator(`[data-reading="${name}"]`).nth(run).innerText();
const numberIn = (text) => Number(text.replaceAll('−', '-').replaceAll('\u202f', ''));
const editor = (page) => field(page, 'Problem file');
const wordsOn = (canvas) => canvas.evaluate((element) => element.words);
const imageOn = (canvas) => canvas.evaluate((element) => element.toDataURL());
/** Those of the last run. The worker that checks the text has the same name, and may be left from before. */
async function solvers() {
  const workers = page.workers().filter((worker) => !olderWorkers.includes(worker));
  const names = await Promise.all(workers.map((worker) => worker.evaluate(() => self.name).catch(() => '')));
  return names.filter((name) => name === 'solver').length;
}

/** Follows a link on the page that the tests share, since loading one costs more than most tests do. */
async function run(text, name = `p${++runs}.toml`) {
  olderWorkers = page.workers();
  await page.goto(server.address + (await linkTo(text, name)));
  await page.getByRole('heading', { name, exact: true }).waitFor();
}

async function finish(page) {
  await page.getByLabel('Full speed').check();
  await reaches(page, 'Finished');
  await soon(() => page.locator('.clock').innerText()).toMatch(/= (\S+) \/ \1$/);
}

/** Waits for an output to get its error, and holds both against the right value. */
async function expectOutput(name, exact, bound) {
  await soon(() => reading(page, `output.${name}`)).toContain('±');
  const [value, error] = (await reading(page, `output.${name}`)).split('±').map(numberIn);
  expect(Math.abs(value - exact)).toBeLessThan(bound);
  expect(Math.abs(value - exact)).toBeLessThan(3 * error + 1e-12);
  expect(await page.locator('.message').count()).toBe(0);
}

const plotTitles = () => page.locator('.plot figcaption b').allInnerTexts();

async function drop(name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

async function choose(page, title) {
  await button(page, 'Gallery').click();
  await page.getByRole('dialog').getByText(title, { exact: true }).click();
}

async function download(page, what) {
  await button(page, 'Download').click();
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: what }).click(),
  ]);
  await page.keyboard.press('Escape');
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

async function shownLink(page) {
  await button(page, 'Link').click();
  await soon(() => field(page, 'Link').inputValue()).toMatch(/#v1\./);
  return new URL(await field(page, 'Link').inputValue()).hash;
}

const upload = (page, ...files) =>
  page
    .locator('input[type=file]')
    .setInputFiles(files.map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) })));

const rail = (...words) => execFileSync(process.execPath, [BIN, ...words], { cwd: folder, stdio: 'pipe' });

/** Puts the caret after some text of the editor, as a user would, and types. */
async function typeAfter(page, text, typed) {
  const line = editor(page).locator('.cm-line', { hasText: text }).first();
  const column = (await line.innerText()).indexOf(text) + text.length;
  await line.click({ position: { x: 7, y: 8 } });
  await page.keyboard.press('Home');
  for (let i = 0; i < column; i++) await page.keyboard.press('ArrowRight');
  await page.keyboard.insertText(typed);
}

describe.skipIf(lacksChromium("the web app's browser tests"))('the web app in Chromium', () => {
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'rail-web-'));
    // WebGL in software is slow, so only the test of the 3d view has it.
    const plain = ['--disable-gpu', '--disable-software-rasterizer'];
    [browser, server] = await Promise.all([launchChromium(plain), startServer()]);
    page = await open();
  });
  afterEach(async () => {
    const found = complaints;
    await page.keyboard.press('Escape');
    complaints = [];
    expect(found).toEqual([]);
  });
  afterAll(async () => {
    server?.stop();
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  test("opens running, and with the controls changed gives the command line's numbers and files", async () => {
    await reaches(page, 'Running');
    await soon(async () => numberIn(await reading(page, 'steps'))).toBeGreaterThan(0);
    await enter(page, 'n', '48, 40, 32');
    await enter(page, 'end', 'pi/16');
    await enter(page, 'tolerance', '1e-5');
    await enter(page, 'd', '0.25');
    await page.getByLabel('scheme').selectOption('imex443');
    await page.getByLabel('conserve').selectOption('none');
    await page.getByLabel('steps by').selectOption('steps');
    await enter(page, 'steps', '30');
    await soon(() => page.locator('.settings').innerText()).toBe(
      '48 × 40 × 32 · imex443 · residual method · 30 steps · tolerance 1e−5',
    );
    await finish(page);

    writeFileSync(join(folder, 'rotation.toml'), ROTATION);
    const flags =
      '--n 48,40,32 --end pi/16 --tol 1e-5 --set d=0.25 --scheme imex443 --conserve none --steps 30';
    const expected = JSON.parse(rail('run', 'rotation.toml', ...flags.split(' '), '--out', 'out', '--json'));
    expect(await reading(page, 'steps')).toBe(String(expected.steps));
    for (const name of ['rank', 'maxRank']) expect(await reading(page, name)).toBe(expected[name].join(', '));
    for (const name of ['norm', 'mass'])
      expect(numberIn(await reading(page, name))).toBe(Number(expected[name].toPrecision(6)));
    for (const name of ['l1', 'l2', 'linf'])
      expect(numberIn(await reading(page, name))).toBe(Number(expected.error[name].toPrecision(4)));

    const ours = readSnapshot((await download(page, 'Snapshot')).bytes);
    const theirs = readSnapshot(readFileSync(join(folder, 'out/final.npz')));
    const values = theirs.solution.toDense().data;
    expect([ours.time, ours.solution.rank]).toEqual([theirs.time, theirs.solution.rank]);
    // Node and Chromium round exp differently in the last bit. That stays far below the tolerance of 1e-5.
    expect(
      ours.solution.toDense().data.reduce((most, value, i) => Math.max(most, Math.abs(value - values[i])), 0),
    ).toBeLessThan(1e-8);

    const file = await download(page, 'Problem file');
    expect(file.name).toBe('rotation.toml');
    expect(String(file.bytes)).toMatch(/^d = 0.25 +# diffusion$/m);
    writeFileSync(join(folder, 'saved.toml'), file.bytes);
    expect(JSON.parse(rail('run', 'saved.toml', '--json')).error).toEqual(expected.error);

    const picture = PNG.sync.read((await download(page, 'Picture')).bytes);
    expect(picture.width).toBeGreaterThan(900);
    expect(picture.data.includes(Buffer.of(0xfd, 0xe7, 0x25, 0xff))).toBe(true);

    // The plots' axes have followed the data, which began with a rank of 1.
    const plot = (name) => page.getByRole('img', { name, exact: true }).locator('canvas');
    const ticks = async (name) => (await wordsOn(plot(name))).map(numberIn).filter(Number.isFinite);
    await soon(async () => Math.max(...(await ticks('Rank')))).toBeGreaterThan(
      Math.max(...expected.maxRank) / 2,
    );
    expect(await plotTitles()).not.toContain('Drift');
    for (const name of ['Integral', 'Step size', 'Error', 'Basis in x', 'Basis in y', 'Basis in z'])
      expect((await ticks(name)).length).toBeGreaterThan(3);
    expect(await reading(page, 'memory')).toMatch(/full grid\s+492\skB/);
  });

  test('runs an edited formula, marks a bad one at its line, and links to what ran', async () => {
    await page.goto(`${server.address}#${LINK_V1}`);
    await soon(() => page.locator('.run h2').innerText()).toBe('wävés.toml');
    await finish(page);
    const volume = (2 * Math.PI) ** 3;
    expect(numberIn(await reading(page, 'mass'))).toBeCloseTo(2 * volume, 2);
    await typeAfter(page, 'initial = "2', '.5');
    await soon(async () => numberIn(await reading(page, 'mass'))).toBeCloseTo(2.5 * volume, 2);
    await typeAfter(page, 'd = 0.1', '5');
    expect(await field(page, 'd').inputValue()).toBe('0.15');
    await page.getByText('The views show this text.').waitFor();

    await typeAfter(page, 'diffusion = "d', ' + oops');
    await soon(() => page.locator('.fault').innerText()).toMatch(
      /^Line 13\s+equation.diffusion: Unknown symbol "oops"/,
    );
    expect(await editor(page).locator('.cm-lintRange-error').allInnerTexts()).toEqual(['oops']);
    await page.locator('.cm-lint-marker-error').waitFor();

    const link = await shownLink(page);
    expect(await page.getByRole('dialog').innerText()).toMatch(/without your later edits/);
    expect(new URL(page.url()).hash).toBe(link);
    await page.keyboard.press('Escape');
    await finish(page);
    const error = await reading(page, 'l2');

    await choose(page, 'european-call');
    await soon(() => page.url()).not.toContain(link);
    await page.goBack();
    await soon(() => field(page, 'd').inputValue()).toBe('0.15');
    await finish(page);
    const text = WAVES.replace('initial = "2', '$&.5').replace('d = 0.1', '$&5');
    expect(String((await download(page, 'Problem file')).bytes)).toBe(text);
    expect(await reading(page, 'l2')).toBe(error);
  });

  test('pauses, steps, scrubs, stops and resets, by keyboard', async () => {
    await run(LINE.replace('steps = 40', 'steps = 1e7'));
    const steps = async () => numberIn(await reading(page, 'steps'));
    await soon(steps).toBeGreaterThan(20);
    expect(await solvers()).toBe(1);
    await button(page, 'Pause').press('Enter');
    await reaches(page, 'Paused');
    await page.waitForTimeout(500);
    await soon(() => page.locator('.readouts').innerText()).not.toMatch(/error at t/);
    const paused = await steps();
    await page.keyboard.press('Tab');
    for (let i = 0; i < 3; i++) await page.keyboard.press('Space');
    await soon(steps).toBe(paused + 3);

    const slider = page.getByRole('slider');
    await slider.press('ArrowLeft');
    await soon(steps).toBe(paused + 2);
    await slider.press('Home');
    await soon(steps).toBe(0);
    expect(readSnapshot((await download(page, 'Snapshot')).bytes).time).toBe(0);

    await page.keyboard.press('Control+Enter');
    await soon(steps).toBeGreaterThan(paused + 3);
    await button(page, 'Stop').press('Enter');
    await reaches(page, 'Stopped');
    await soon(solvers).toBe(0);
    await slider.press('Home');
    await soon(steps).toBe(0);
    await slider.press('End');
    await soon(steps).toBeGreaterThan(paused + 3);
    await button(page, 'Reset').press('Enter');
    await reaches(page, 'Paused');
    await soon(steps).toBe(0);
  });

  test('dragging the slider shows the solution of that time', async () => {
    await run(LINE);
    await finish(page);
    const { x, y, width, height } = await page.getByRole('slider').boundingBox();
    await page.mouse.move(x + width - 4, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 4 });
    await page.mouse.up();
    await soon(() => reading(page, 'time')).toBe('0.500');
    const { problem, options } = prepareRun(readProblemFile(LINE, { name: 'p' }), { end: 0.5, steps: 20 });
    const { solution, norm } = solve(problem, options);
    expect(numberIn(await reading(page, 'norm'))).toBe(Number(norm.toPrecision(6)));
    const saved = readSnapshot((await download(page, 'Snapshot')).bytes);
    expect(errorNorms(solution, saved.solution, 0.5).linf).toBeLessThan(1e-10);
  });

  test('in 3d the slices are linked, give the value under the pointer, and the 3d view turns', async () => {
    const drawing = await launchChromium();
    onTestFinished(() => drawing.close());
    const page = await open(await linkTo(`${BLOB}\n[outputs]\ntotal = "integral(u)"`), { on: drawing });
    await finish(page);
    expect(parseFloat(await reading(page, 'output.total'))).toBeCloseTo((Math.PI / 4) ** 1.5, 4);
    const probe = async () => (await reading(page, 'probe')).match(/−?\d[\d.e−]*/g).map(numberIn);
    const slices = page.locator('.slice canvas');
    for (let i = 0; i < 3; i++) {
      const { width, data } = PNG.sync.read(await slices.nth(i).screenshot());
      let brightest = 0;
      const yellow = (at) => data[at] + data[at + 1] - 2 * data[at + 2];
      for (let at = 0; at < data.length; at += 4) if (yellow(at) > yellow(brightest)) brightest = at;
      await slices
        .nth(i)
        .hover({ position: { x: ((brightest / 4) % width) + 8, y: Math.floor(brightest / 4 / width) } });
      await soon(async () => (await probe())[0]).toBeLessThan(0.97);
      const [u, x, y, z] = await probe();
      expect(u).toBeGreaterThan(0.6);
      expect(u).toBeCloseTo(Math.exp(-4 * ((x - 4) ** 2 + (y + 0.5) ** 2 + (z - 12.5) ** 2)), 1);
    }
    expect(await wordsOn(slices.nth(1))).toEqual(expect.arrayContaining(['x', 'z', '0', '6', '10', '14']));

    await enter(page, 'y', '1');
    await soon(() => page.locator('.slice figcaption').nth(1).innerText()).toMatch(/y = 1.000/);
    await slices.nth(0).press('Shift+ArrowUp');
    await soon(() => field(page, 'y').inputValue()).toBe('1.400');
    await button(page, 'Peak').click();
    await soon(async () => (await probe())[0]).toBeGreaterThan(0.99);
    await button(page, 'Zoom in').click();
    await soon(() => wordsOn(slices.nth(1))).not.toContain('10');

    const scene = page.locator('.scene canvas');
    await soon(() => page.locator('.scene figcaption').innerText()).toMatch(/u = 0.2, 0.6/);
    const { data } = PNG.sync.read(await scene.screenshot());
    expect(data.filter((green, at) => at % 4 === 1 && green > data[at - 1] + 40).length).toBeGreaterThan(100);
    await soon(() => wordsOn(scene)).toEqual(['x ›', 'y ›', 'z']);
    for (let i = 0; i < 5; i++) await scene.press('ArrowRight');
    await soon(() => wordsOn(scene)).toEqual(['x ›', '‹ y', 'z']);
    const before = await imageOn(scene);
    await scene.dragTo(scene, { sourcePosition: { x: 150, y: 100 }, targetPosition: { x: 90, y: 100 } });
    await soon(() => imageOn(scene)).not.toBe(before);
    await soon(() => wordsOn(scene)).toEqual(['x ›', 'y ›', 'z']);

    await page.goto(server.address + (await linkTo(FLAT_BLOB)));
    await soon(() => wordsOn(scene)).toEqual(['x ›', 'y ›', 'u']);
  });

  test("shows the paper's method stalling next to the default one, with its warning, on a phone", async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    onTestFinished(() => page.setViewportSize(DESKTOP));
    await button(page, 'Gallery').click();
    await soon(() =>
      page
        .locator('.gallery img')
        .first()
        .evaluate((image) => image.naturalWidth),
    ).toBeGreaterThan(0);
    await page.getByRole('dialog').getByText('stall', { exact: true }).click();
    await page.getByText('Warning in B').waitFor();
    await soon(() => reading(page, 'rank')).toMatch(/^([4-9]|1\d), /);
    await button(page, 'Pause').click();
    expect(await reading(page, 'maxRank', 1)).toBe('1, 1, 1');
    expect(await page.locator('mark').allInnerTexts()).toEqual(['residual method', 'paper method']);
    await page.getByRole('img', { name: 'Basis in z' }).scrollIntoViewIfNeeded();
    const warning = page.locator('.message.warning');
    expect(await warning.innerText()).toMatch(/stalls/);
    expect((await warning.boundingBox()).y).toBeGreaterThan(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

    const linked = await readLink((await shownLink(page)).slice(1));
    expect(linked.map(({ text }) => /^method = "(\w+)"/m.exec(text)[1])).toEqual(['residual', 'paper']);
    await page.keyboard.press('Escape');
    await page.getByRole('button', { name: 'stall-paper.toml' }).click();
    await button(page, 'Compare').click();
    await soon(() => page.locator('.settings').allInnerTexts()).toEqual([
      expect.stringContaining('paper method'),
    ]);
    await button(page, 'Stop').click();
  });

  test('opens snapshots and gridded data, and says what a link cannot hold', async () => {
    writeFileSync(join(folder, 'waves.toml'), WAVES);
    const { rank } = JSON.parse(rail('run', 'waves.toml', '--out', 'waves', '--save-every', '0.5', '--json'));
    const saved = (name) => [name, readFileSync(join(folder, 'waves', name))];
    await run(LINE);
    await upload(page, saved('checkpoint.npz'));
    await page.getByText('is a checkpoint, not a snapshot').waitFor();
    await upload(page, saved('final.npz'), saved('snapshot-0001.npz'));
    await reaches(page, 'Snapshot');
    await soon(() => page.locator('.stamp').innerText()).toMatch(/t = 0.5000$/);
    await page.getByRole('slider').press('End');
    await soon(() => page.locator('.stamp').innerText()).toMatch(/t = 1.0000$/);
    expect(await reading(page, 'rank')).toBe(rank.join(', '));
    expect((await download(page, 'Snapshot')).bytes.equals(saved('final.npz')[1])).toBe(true);
    await button(page, 'Link').click();
    await page.getByText('cannot hold a snapshot').waitFor();
    await page.keyboard.press('Escape');

    await upload(page, [
      'gridded.toml',
      WAVES.replace(/^initial = .*/m, 'initial = { file = "data/u0.npy" }'),
    ]);
    await soon(() => page.locator('.fault').innerText()).toMatch(/Line 12.*add the file with Open/s);
    const chunks = Array.from(exportNpy(readSnapshot(saved('snapshot-0000.npz')[1])).chunks(), (chunk) =>
      Buffer.from(chunk),
    );
    await upload(page, ['u0.npy', Buffer.concat(chunks)]);
    await finish(page);
    expect(numberIn(await reading(page, 'l2'))).toBeLessThan(0.01);
    await shownLink(page);
    expect(await page.getByRole('dialog').innerText()).toMatch(/does not hold the data in u0.npy/);
  });

  test('markup in a formula, a name or a link shows as text', async () => {
    await run(`# ${MARKUP}\n${LINE}`, `../${MARKUP}.exe`);
    await finish(page);
    expect(await page.locator('.run h2').innerText()).toBe(`../${MARKUP}.exe`);
    expect(await editor(page).innerText()).toContain(MARKUP);
    expect((await download(page, 'Problem file')).name).toMatch(/^\w+\.toml$/);
    await enter(page, 'd', MARKUP);
    await soon(() => page.locator('.fault').innerText()).toContain('"<"');

    await run(LINE.replace('d = 0.1', `"${MARKUP}" = 1`));
    await reaches(page, 'Failed');
    for (const part of ['.messages', '.fault', '.parameters'])
      await soon(() => page.locator(part).innerText()).toContain(MARKUP);
    await page.locator('.cm-lint-marker-error').hover();
    expect(await page.locator('.cm-diagnostic').innerText()).toContain(MARKUP);
    await upload(page, ['<img src=x onerror=alert(3)>.npz', 'no zip']);
    await soon(() => page.locator('.messages').innerText()).toContain('<img src=x onerror=alert(3)>.npz');
    await page.goto(`${server.address}#v1.${MARKUP}`);
    await page.getByText('The link is damaged').waitFor();
    expect(await page.locator('img, body script').count()).toBe(0);
  });

  test('a huge problem from a link can be stopped and made smaller', async () => {
    await run(ROTATION.replace('n = 100', 'n = 1048576'));
    await button(page, 'Stop').click();
    await reaches(page, 'Stopped');
    await soon(solvers).toBe(0);
    await enter(page, 'n', '32');
    await soon(async () => numberIn(await reading(page, 'steps'))).toBeGreaterThan(0);
  });

  test('a 1d problem shows its outputs and their plots, and ends when its stop condition holds', async () => {
    const outputs = `[outputs]\nlevel = "mean(u)"\nprobe = "u(x = 0.5)"\nexcess = "u - 2"\n`;
    await run(`${LINE}stop = "u(x = 0.5) <= 2"\n${outputs}`);
    await finish(page);
    await soon(async () => numberIn(await reading(page, 'output.probe'))).toBeCloseTo(2, 3);
    expect(numberIn(/= (\S+)/.exec(await page.locator('.clock').innerText())[1])).toBeCloseTo(0.5, 2);
    expect(await reading(page, 'output.level')).toBe('2');
    await soon(plotTitles).toEqual(expect.arrayContaining(['probe', 'excess']));
  });

  test('a run that fails says why, and keeps what it had', async () => {
    await run(`${ROTATION.replace('n = 100', 'n = 48')}max-rank = 5\n`);
    await reaches(page, 'Failed');
    expect(await page.locator('.messages').innerText()).toMatch(/Error\s+Stopped at t = .*rank/s);
    await soon(() => page.locator('.slice canvas').count()).toBe(3);
  });

  test('works from a folder of any static server, and without WebGL', async () => {
    const host = createServer(({ url }, response) => {
      const path = url.replace('/some/folder/', '') || 'index.html';
      const type = { html: 'text/html', js: 'text/javascript', css: 'text/css' }[path.split('.').pop()];
      response.writeHead(200, { 'Content-Type': type ?? 'application/octet-stream' });
      response.end(
        url.startsWith('/some/folder/') ? readFileSync(new URL(`../dist/${path}`, import.meta.url)) : '',
      );
    });
    await once(host.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void host.close());
    const address = `http://127.0.0.1:${host.address().port}/some/folder/`;
    const page = await open(await linkTo(FLAT_BLOB), { address });
    onTestFinished(() => page.close());
    await finish(page);
    await page.getByText('The 3d view needs WebGL 2').waitFor();
    await soon(() => page.locator('.cuts figcaption b').allInnerTexts()).toEqual([
      'x–y',
      'u along x',
      'u along y',
      'Relief',
    ]);
    await editor(page).waitFor();
  });

  test('a file without n is run on the grid that rail chooses, and shows its errors', async () => {
    await run(`[domain]\nx = [-6, 6]\n[equation]\ninitial = "exp(-x^2/0.05)"\ndiffusion = 0.01
[time]\nend = 1\n[outputs]\npeak = "u(x = 0)"`);
    await expectOutput('peak', Math.sqrt(0.05 / 0.09), 1e-3);
  });

  test('a steady state on a radius takes a dropped table, and shows its residual', async () => {
    await run(`[domain]\nr = { range = [0, 1], geometry = "spherical" }\nn = 8\n[data]\nheat = { file = "lab/heat.csv" }
[fields.T]\nequation = "lap(T) + heat(r) = 0"\nboundary.r = { upper = "T = 0" }\n[outputs]\ncentre = "T(r = 0)"`);
    await soon(() => page.locator('.fault').innerText()).toMatch(/heat.csv.*drop the file here/s);
    await drop('heat.csv', 'r,heat\n0,6\n1,18\n');
    // T = 2 - r^2 - r^3.
    await expectOutput('centre', 2, 1e-4);
    expect(numberIn(await reading(page, 'residual'))).toBeLessThan(1e-4);
    expect(await page.getByRole('slider').count()).toBe(0);
  });

  test('a 6d problem shows the marginal or the slice that is chosen, also from its snapshot', async () => {
    const axes = [...'abcdef'];
    await run(`[domain]\n${axes.map((name) => `${name} = [0, "2*pi"]`).join('\n')}\nn = 8
[fields.u]\nequation = "dt(u) = 0.5*lap(u)"\ninitial = "1 + cos(a) + cos(c)*cos(f)"\n[time]\nend = 0.2
[outputs]\ncorner = "u(${axes.map((name) => `${name} = 0`)})"`);
    const [slow, fast] = [Math.exp(-0.1), Math.exp(-0.2)];
    await expectOutput('corner', 1 + slow + fast, 1e-3);
    const shownAt = async (a) => {
      await enter(page, 'a', String(a));
      return numberIn(/= (\S+)/.exec(await reading(page, 'probe'))[1]);
    };
    await page.getByLabel('Axis 1').selectOption('a');
    await page.getByLabel('Axis 2').selectOption('(none)');
    await page.getByText('integrated over b, c, d, e, f').waitFor();
    await soon(async () => (await shownAt(0)) / (2 * Math.PI) ** 5).toBeCloseTo(1 + slow, 3);
    await page.getByLabel('Other axes').selectOption('slice');
    for (const [name, place] of [
      ['c', '0'],
      ['f', '3.14'],
    ])
      await enter(page, name, place);
    await soon(() => shownAt(0)).toBeCloseTo(1 + slow - fast, 3);

    await upload(page, ['six.npz', (await download(page, 'Snapshot')).bytes]);
    await reaches(page, 'Snapshot');
    await soon(async () => numberIn(await reading(page, 'mass')) / (2 * Math.PI) ** 6).toBeCloseTo(1, 4);
  });

  test('a system shows the chosen field under its own names, also from its snapshot', async () => {
    const text = readFileSync(new URL('../../cli/test/fixtures/rod.toml', import.meta.url), 'utf8');
    await run(`${text}[outputs]\nboth = "c(z = 0) + m"`);
    await finish(page);
    const both = 0.2 + 10 * (1 - Math.exp(-0.1)) + 1 + (0.4 * Math.PI) / 3;
    await soon(async () => Math.abs(numberIn(await reading(page, 'output.both')) - both)).toBeLessThan(0.01);
    const choice = page.getByLabel('Field', { exact: true });
    await soon(() => reading(page, 'probe')).toMatch(/^T = \S+ at r = \S+, z = /);
    await choice.selectOption('m');
    await soon(() => reading(page, 'probe')).toMatch(/^m = 1\.41/);
    await choice.selectOption('c');
    await soon(() => page.locator('.view figcaption').allInnerTexts()).toEqual([
      expect.stringContaining('c along z'),
    ]);
    expect(numberIn(await reading(page, 'mass'))).toBeCloseTo(0.4 * Math.PI, 4);
    expect(await page.locator('.plots').innerText()).not.toMatch(/momentum|energy/);

    const { bytes } = await download(page, /snapshot/i);
    await upload(page, ['rod.npz', bytes]);
    await soon(() => page.locator('.run h2').innerText()).toContain('rod.npz');
    await choice.selectOption('m');
    await soon(() => reading(page, 'probe')).toMatch(/^m = 1\.41/);
  });
});
