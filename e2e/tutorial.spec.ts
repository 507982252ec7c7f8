// Follows docs/tutorial.md word for word. `npm run pictures` runs it to make the manual's pictures.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { centreOf } from '../core/model/physical/placement.ts';
import { leastBy } from '../core/model/util/collections.ts';
import { ROOT } from '../main/service/paths.ts';
import { expect, moduleIn, test } from './app.ts';
import { constrain } from './constraints.ts';

const SECTIONS = new Map(
  readFileSync(join(ROOT, 'docs', 'tutorial.md'), 'utf8')
    .split(/^## /m)
    .slice(1)
    .map((section) => [section.split('\n')[0], section]),
);
const commandsIn = (title) => /```sh\n([^`]*)\n```/.exec(SECTIONS.get(title))[1].split('\n');
const place = ({ xUm, yUm, widthUm, locked }) => ({ xUm, yUm, widthUm, locked });

test('the tutorial does what it says', async ({ app }) => {
  test.setTimeout(480_000);
  const page = await app.startOnExample();
  page.setDefaultTimeout(30_000);
  const press = (key) => page.keyboard.press(key);
  const button = (name) => page.getByRole('button', { name, exact: true });
  const dialog = page.getByRole('dialog');
  const canvas = page.getByRole('application', { name: 'Floorplan' });
  // Looking must not save, or the tutorial's question about unsaved work would never come.
  const modules = () => page.evaluate(() => [...window.inside.doc.placed.values()]);
  const placed = async (id) => moduleIn({ modules: await modules() }, id);
  const figures = async () => (await app.shown()).figures;
  const number = async (name) => parseFloat(await app.figure(name).textContent());
  const previewAtRest = async () => {
    const shown = () => page.evaluate(() => window.inside.focus.live?.placement.modules);
    let last;
    const isAtRest = async () => {
      const before = last;
      return (last = await shown()) !== undefined && isDeepStrictEqual(before, last);
    };
    await expect.poll(isAtRest, { intervals: [1000] }).toBe(true);
    return last;
  };
  const followed = [];
  const step = (title, follow) => followed.push(title) && test.step(title, follow);
  const openExample = async (title, unsaved) => {
    await page.getByRole('menuitem', { name: 'File' }).click();
    await page.getByRole('menuitem', { name: 'Open Example' }).click();
    await page.getByRole('menuitem', { name: title, exact: true }).click();
    if (unsaved) await button('Don’t Save').click();
  };

  await step('1. Look around', async () => {
    await press('?');
    await expect(dialog).toContainText('Fit Die');
    await press('Escape');
    const units = (await modules()).map(({ id }) => id).filter((id) => /^(add|mul)\d+$/.test(id));
    expect(units.sort()).toEqual(['add0', 'add1', 'mul0']);
    const { width } = await canvas.boundingBox();
    await press('m');
    await expect.poll(async () => (await canvas.boundingBox()).width).toBeGreaterThan(1.5 * width);
    await press('m');
    await expect.poll(async () => (await canvas.boundingBox()).width).toBe(width);
    await press('f');

    await app.click(await placed('mul0'));
    await expect(
      page.getByRole('button', { name: / on mul0/ }).and(page.locator('.marked')),
    ).toHaveCount(8);
    await expect(page.locator('.cm-probed').first()).toContainText('*');
    await app.picture('workbench');
    const cursor = () => page.evaluate(() => window.inside.focus.step);
    await press('Space');
    await expect.poll(cursor).toBeGreaterThan(0);
    await press('Space');
    await press('Escape');
    await expect.poll(cursor).toBeUndefined();
    await press('g');
    await expect(page.getByRole('group', { name: 'Replay' })).toBeVisible();
    await press('g');
    await expect(page.getByRole('group', { name: 'Replay' })).toBeHidden();
  });

  await step('2. Drag', async () => {
    const [start, area, clock] = [await modules(), await number('Area'), await app.clockNs()];
    const multiplier = await placed('mul0');
    const middle = centreOf(multiplier);
    await app.grab(await placed('r0'), { ...middle, xUm: middle.xUm + 0.4 * multiplier.widthUm });
    const held = await previewAtRest();
    const shown = await figures();
    await app.picture('drag');
    await page.mouse.up();
    await expect(button('Undo Move')).toBeEnabled();
    expect([await modules(), await figures()]).toEqual([held, shown]);
    expect(await number('Area')).toBeLessThan(1.1 * area);
    await press('ControlOrMeta+z');
    await expect.poll(modules).toEqual(start);

    await press('Shift+Z');
    const edgeUm = Math.max(...start.map(({ xUm, widthUm }) => xUm + widthUm));
    await app.grab(multiplier, { ...middle, xUm: edgeUm + 1.2 * multiplier.widthUm });
    await previewAtRest();
    expect(await app.clockNs()).toBeGreaterThan(clock);
    await expect(app.figure('Wire length change')).toHaveText(/^\+/);
    await expect(app.figure('Slack')).toHaveClass(/bad/);
    await page.mouse.up();
    await expect(page.getByText(/The die grew/)).toBeVisible();
  });

  let lock;
  await step('3. Close the loop', async () => {
    await press('l');
    await expect(page.getByRole('checkbox', { name: 'Locked' })).toBeChecked();
    lock = place(await placed('mul0'));
    const [far, farNs] = [await app.shown(), await app.clockNs()];
    await button('Re-place').click();
    await expect(button('Undo Re-place')).toBeEnabled({ timeout: 60_000 });
    expect(await app.clockNs()).toBeLessThan(farNs);
    expect((await app.shown()).cells).toEqual(far.cells);
    await button('Reschedule').click();
    await expect(page.getByText(/No better schedule/).or(button('Undo Reschedule'))).toBeVisible({
      timeout: 60_000,
    });
    expect(place(await placed('mul0'))).toEqual(lock);

    await page
      .getByRole('button', { name: /, step 1 on add\d$/ })
      .first()
      .hover();
    await page.mouse.down();
    await page.getByRole('button', { name: 'Step 3', exact: true }).hover();
    await page.getByTestId('legal cell').first().hover({ force: true });
    await page.mouse.up();
    await expect(button('Undo Move Operation')).toBeEnabled();

    const units = async () =>
      (await modules()).filter(({ id }) => /^(add|mul)\d+$/.test(id)).map(place);
    const before = await units();
    await page.getByRole('textbox', { name: 'Source' }).press('ControlOrMeta+End');
    for (const key of ['ArrowUp', 'ArrowUp', 'End', 'ArrowLeft']) await press(key);
    await page.keyboard.type(' + h0');
    await expect(page.getByRole('textbox', { name: 'Source' })).toContainText('return sum + h0;');
    await button('Synthesise').first().click();
    await expect(button('Undo Synthesise')).toBeEnabled({ timeout: 60_000 });
    expect(await units()).toEqual(before);
    await page.getByRole('tab', { name: 'System' }).click();
    await expect(page.getByRole('region', { name: 'Lower views' })).toContainText(/Kept/i);
  });

  await step('4. Commit and compare', async () => {
    await button('Commit').click();
    await expect(dialog.getByRole('img', { name: 'Thermogram' })).toBeVisible();
    await expect(dialog).toContainText(/Peak [\d.]+ °C/);
    await page.getByRole('textbox', { name: 'Name' }).fill('first');
    await press('Enter');
    const steps = await number('Steps');
    await constrain(page, { Units: 'add=3, mul=2' });
    await button('Synthesise').first().click();
    await expect.poll(() => number('Steps'), { timeout: 60_000 }).toBeLessThan(steps);
    expect(await placed('mul1')).toBeDefined();
    expect(place(await placed('mul0'))).toEqual(lock);
    await expect(app.figure('Steps change')).toHaveText(/^−/);
    await press('ControlOrMeta+d');
    await expect(dialog.getByRole('img', { name: 'Thermogram' })).toHaveCount(2);
    await press('Escape');
    await page.getByRole('tab', { name: 'Commits' }).click();
    await button('Restore').click();
    await expect(app.figure('Steps')).toHaveText(String(steps));
  });

  await step('5. See the whole trade-off', async () => {
    await press('0');
    await expect(page.getByRole('img', { name: /^bound/ }).first()).toBeAttached();
    await press('Shift+E');
    const dots = page.getByRole('button', { name: /^Design \d+: / });
    await expect(dots.nth(3)).toBeAttached({ timeout: 240_000 });
    await expect(page.getByRole('progressbar')).toBeHidden({ timeout: 240_000 });
    await dots.first().hover({ force: true });
    const card = page.getByRole('complementary', { name: 'Chosen design' });
    await expect(card.getByRole('img', { name: 'Floorplan' })).toBeVisible();
    await app.picture('trade-off');
    await dots.first().click({ force: true });
    await expect(page.getByRole('button', { name: /^Design \d+: /, pressed: true })).toBeAttached({
      timeout: 60_000,
    });
    await app.idle();
  });

  await step('6. Cool down', async () => {
    await openExample('FIR with hot adders', true);
    await expect(app.figure('Steps')).toHaveText('2', { timeout: 60_000 });
    await app.idle();
    await press('h');
    const legend = page.getByRole('group', { name: 'Heat legend' });
    const [xUm, yUm] = (await legend.getAttribute('data-hot-spot')).split(' ').map(Number);
    const fromHotSpot = (module) =>
      Math.hypot(centreOf(module).xUm - xUm, centreOf(module).yUm - yUm);
    const all = await modules();
    const peak = await app.figure('Peak').textContent();
    await app.grab(
      leastBy(all, fromHotSpot),
      leastBy(all, (module) => -fromHotSpot(module)),
    );
    await expect(app.figure('Peak')).not.toHaveText(peak);
    await press('Escape');
    await page.mouse.up();
    await expect(app.figure('Peak')).toHaveText(peak);
    expect(parseFloat(peak)).toBeGreaterThan(47);
    await page.getByRole('tab', { name: 'Package' }).click();
    await page.getByLabel('Limit (°C)').fill('47');
    await press('Enter');
    await expect(legend).toContainText('Limit 47 °C');
    expect((await canvas.boundingBox()).height).toBeGreaterThan(350);
    await app.picture('thermogram');
    await button('Cool down').click();
    await expect(dialog.getByLabel('Advice')).toContainText('cheapest that meets', {
      timeout: 90_000,
    });
    await button('Take This Design').click();
    await expect.poll(() => number('Peak')).toBeLessThanOrEqual(47);
  });

  await step('7. Export and save', async () => {
    await press('ControlOrMeta+e');
    await app.host.chooseFile(app.path('out'), () => button('Choose Folder…').click());
    await expect(page.getByText(/^Wrote \d+ files? to/)).toBeVisible();
    const [simulate] = commandsIn('7. Export and save');
    expect(execSync(simulate, { cwd: app.path('out'), encoding: 'utf8' })).toContain('PASS');
    await app.host.chooseFile(app.path('cool.planform'), () => press('ControlOrMeta+s'));
    await expect(page.getByText(/^Saved /)).toBeVisible();
    expect(JSON.parse(app.cli('report', 'cool.planform', '--json')).peakC).toBeLessThanOrEqual(47);
  });

  await step('8. Watch the buses', async () => {
    await openExample('Elliptic filter on two buses');
    await expect(page.getByRole('tab', { name: 'Buses' })).toBeVisible({ timeout: 90_000 });
    await app.idle();
    await press('h');
    await press('6');
    const still = await canvas.screenshot();
    for (let times = 0; times < 5; times++) await press('.');
    await expect(page.getByRole('region', { name: 'Lower views' })).toContainText('Bus 1');
    await app.picture('buses');
    expect(still.equals(await canvas.screenshot())).toBe(false);
  });

  await step('The same from a terminal', () => {
    for (const line of commandsIn('The same from a terminal'))
      app.cli(
        ...line
          .replace('npm start -- ', '')
          .split(' ')
          .map((word) => (word.startsWith('resources/') ? join(ROOT, word) : word)),
      );
    const report = JSON.parse(app.cli('report', 'fir.planform', '--json'));
    expect(moduleIn(report, 'mul0')).toMatchObject({
      xUm: expect.closeTo(900, -1.3),
      locked: true,
    });
    expect(existsSync(app.path('fir/fir.v'))).toBe(true);
  });

  expect(followed).toEqual([...SECTIONS.keys()]);
});
