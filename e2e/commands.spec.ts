import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../main/service/paths.ts';
import { expect, test } from './app.ts';
import { DESIGNS, Driver } from './driver.ts';

/** Every command has to run on the multiplexer design, but for these, which have to run on another. */
const ELSEWHERE = { 'tab Buses': 'buses', 'tab Cycles': 'clocked', openModule: 'modules' };
/** These put another project in place of the open one, and so come last. */
const LEAVES = /^(new|open|recent|example)\b/;

/** Tries what may enable a command. Returns whether anything did. */
async function enable(driver, id) {
  const modules = async () => (await driver.modules()).map((module) => module.id);
  const preparations = [
    async () => driver.select((await modules()).slice(0, 2)),
    async () => driver.select(await modules()),
    () => id === 'redo' && driver.run('lockDie').then(() => driver.run('undo')),
    () => id === 'undo' && driver.run('lockDie'),
    () => id === 'cancel' && driver.begin('replace'),
    () => id === 'replay' && driver.run('afresh'),
  ];
  for (const prepare of preparations) {
    await prepare();
    const command = await driver.find(id);
    if (!command?.applies || command.enabled) return Boolean(command?.enabled);
  }
  return false;
}

/** Opens each tab that shows, and each that this brings to light. */
async function openTabs(driver, within, opened = new Set()) {
  const tabs = within.getByRole('tab');
  for (;;) {
    const name = (await tabs.allTextContents()).findLast((one) => !opened.has(one));
    if (name === undefined) return opened;
    opened.add(name);
    await tabs.getByText(name, { exact: true }).first().dispatchEvent('click');
    await driver.settle();
  }
}

/** Runs each command once, and returns those that never could be. */
async function runAll(driver, isWanted) {
  const ran = new Set();
  const waiting = async () =>
    (await driver.table()).filter(({ id }) => isWanted(id) && !ran.has(id));
  // One command enables another, as Commit does Compare, so it goes round until no more can run.
  for (let before = -1; before < ran.size;) {
    before = ran.size;
    for (const { id } of await waiting()) {
      if (!(await enable(driver, id))) continue;
      await test.step(id, async () => {
        const { checked } = await driver.find(id);
        await (id.startsWith('example') ? driver.interrupt(id) : driver.run(id));
        // A switch is put back, lest it hide or disable what comes after.
        if (checked !== undefined && (await driver.find(id))?.checked !== checked)
          await driver.run(id);
      });
      ran.add(id);
    }
  }
  return (await waiting()).map(({ id }) => id);
}

for (const design of Object.keys(DESIGNS))
  test(`runs every command, and opens every tab, on ${design}`, async ({ app }, { project }) => {
    const driver = await Driver.start(app, design);
    const { page } = driver;
    const keys = (await driver.table()).flatMap((command) => command.keys ?? []);
    expect(keys.filter((one, index) => keys.indexOf(one) !== index)).toEqual([]);
    expect((await openTabs(driver, page)).size).toBeGreaterThanOrEqual(4);

    // Commands that make another design are undone, so that the rest still meet this kind.
    const run = driver.run.bind(driver);
    const kindOf = () =>
      page.evaluate(() => {
        const { design: made, submodules } = window.inside.doc;
        return `${Boolean(made?.bus)} ${submodules.length}`;
      });
    const kind = await kindOf();
    driver.run = async (id) => {
      await run(id);
      if (!LEAVES.test(id) && (await kindOf()) !== kind) await run('undo');
    };
    if (design !== 'blocks') {
      await run('tab Explore');
      await page.getByLabel('Designs', { exact: true }).fill('2');
      await page.keyboard.press('Enter');
    }

    // A design in modules is one on multiplexers too, so it is only asked for what is its own.
    const isWanted = (id) =>
      design === 'modules' ? ELSEWHERE[id] === design : id !== 'quit' && !LEAVES.test(id);
    const left = await runAll(driver, isWanted);
    await openTabs(driver, page);
    const isFirst = design === 'multiplexers';
    left.push(...(await runAll(driver, (id) => (isFirst ? LEAVES.test(id) : id === 'open'))));
    expect(left.filter((id) => (ELSEWHERE[id] ?? 'multiplexers') === design)).toEqual([]);
    if (!isFirst) return;

    // The desktop has the system's file dialog.
    if (project.name === 'electron') driver.dialogs.add('file');
    const unopened = readdirSync(join(ROOT, 'renderer', 'dialogs'))
      .flatMap((file) => /^(\w+)Dialog\.svelte$/.exec(file)?.[1].toLowerCase() ?? [])
      .filter((name) => ![...driver.dialogs].some((one) => one.toLowerCase().startsWith(name)));
    expect(unopened).toEqual([]);
  });
