import { centreOf } from '../core/model/physical/placement.ts';
import { range } from '../core/model/util/collections.ts';
import { Random } from '../core/model/util/random.ts';
import { pixelOf } from '../testing/window.ts';
import { expect, test } from './app.ts';
import { Driver } from './driver.ts';

/** Other seeds are given as PLANFORM_MONKEY_SEEDS=2,3,4. */
const SEEDS = (process.env.PLANFORM_MONKEY_SEEDS ?? '1').split(',').map(Number);
const MOVES = { multiplexers: 130, buses: 70, clocked: 50, blocks: 70 };

/** These would end the project that is on trial. */
const LEAVES = /^(new|open|recent|example|quit)\b/;
/** These take seconds, so they are cancelled. */
const LONG = ['explore', 'interconnects', 'cool'];
const TEXTS = [
  '',
  '0',
  '1',
  '2',
  '3',
  '12',
  '0.5',
  '-4',
  '250',
  '1e9',
  'auto',
  'mul=1',
  'é <b>',
  '1, 1, 9, 9',
];
const KEYS = ['ArrowLeft', 'ArrowUp', 'Shift+ArrowRight', 'ArrowDown', 'Escape'];

/** Each does one thing that a user might, and says what. */
function movesOf(driver, random) {
  const { page } = driver;
  const canvas = page.getByRole('application', { name: 'Floorplan' });

  async function anyOf(locator) {
    const count = await locator.filter({ visible: true }).count();
    return count > 0 ? locator.filter({ visible: true }).nth(random.below(count)) : undefined;
  }

  async function command() {
    const offered = (await driver.table()).filter(({ id, enabled }) => enabled && !LEAVES.test(id));
    const { id } = random.pick(offered);
    await (LONG.includes(id) ? driver.interrupt(id) : driver.run(id));
    return id;
  }

  async function drag() {
    const module = random.pick(await driver.modules());
    const box = await canvas.boundingBox();
    const within = ({ x, y }) => ({
      x: Math.min(Math.max(x, box.x + 8), box.x + box.width - 8),
      y: Math.min(Math.max(y, box.y + 8), box.y + box.height - 8),
    });
    // A corner has the handle that reshapes.
    const corner = { xUm: module.xUm + module.widthUm, yUm: module.yUm + module.heightUm };
    const from = within(await pixelOf(page, random.chance(0.2) ? corner : centreOf(module)));
    const to = within({ x: from.x + random.below(240) - 120, y: from.y + random.below(240) - 120 });
    const held = ['Shift', 'Control', 'Alt'].filter(() => random.chance(0.2));
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    for (const key of held) await page.keyboard.down(key);
    await page.mouse.move(to.x, to.y, { steps: 2 });
    if (random.chance(0.1)) await page.keyboard.press('Escape');
    await page.mouse.up();
    for (const key of held) await page.keyboard.up(key);
    return `drag ${module.id} ${held.join('+')}`;
  }

  async function select() {
    const ids = (await driver.modules()).map(({ id }) => id);
    const chosen = [...new Set(range(1 + random.below(2)).map(() => random.pick(ids)))];
    const key = random.pick(KEYS);
    await driver.select(chosen);
    await canvas.press(key);
    return `select ${chosen.join()}, ${key}`;
  }

  async function type() {
    const field = await anyOf(page.locator('input[data-edited]:enabled'));
    const label = await field?.evaluate((input) => input.labels[0]?.textContent.trim());
    // These say how long a job takes.
    if (!field || /effort|restarts|designs|runs|grid/i.test(label)) return 'no field';
    const text = random.pick(TEXTS);
    await field.fill(text);
    await page.keyboard.press('Enter');
    await driver.settle();
    // An invalid field holds back every job, so most are given up.
    if (random.chance(0.8)) await page.keyboard.press('Escape');
    return `type '${text}' in ${label}`;
  }

  async function edit() {
    const source = await anyOf(page.getByRole('textbox', { name: 'Source' }));
    await source?.press('ControlOrMeta+End');
    if (source) await page.keyboard.type(random.pick([' ', '\n', '\n\n', ';']));
    return 'edit the source';
  }

  async function click() {
    const target = await anyOf(
      page.locator('[role=tab], summary, [role=status] button:enabled, #inspector .link'),
    );
    const name = await target?.textContent();
    await target?.dispatchEvent('click');
    return `click ${name?.trim()}`;
  }

  async function undo() {
    const keys = random.pick(['ControlOrMeta+z', 'ControlOrMeta+z', 'ControlOrMeta+Shift+z']);
    await page.keyboard.press(keys);
    return keys;
  }

  const weighted = [
    [command, 7],
    [drag, 4],
    [undo, 3],
    [select, 2],
    [type, 3],
    [click, 2],
    [edit, 1],
  ];
  return weighted.flatMap(([move, weight]) => range(weight).map(() => move));
}

const stateOf = (page) =>
  page.evaluate(() =>
    JSON.parse(JSON.stringify([window.inside.doc.project, window.inside.doc.physics])),
  );

for (const seed of SEEDS)
  for (const [design, count] of Object.entries(MOVES))
    test(`a monkey leaves a project that reopens the same: ${design}, seed ${seed}`, async ({
      app,
    }) => {
      const driver = await Driver.start(app, design);
      const random = new Random(1000 * seed + count + design.length);
      const moves = movesOf(driver, random);
      const done = [];
      while (done.length < count) {
        done.push(await random.pick(moves)());
        await driver.settle();
        if (app.errors.length > 0) expect(app.errors, `after ${done.join('; ')}`).toEqual([]);
      }

      await driver.page.getByRole('application', { name: 'Floorplan' }).focus();
      await driver.settle();
      await app.saveAs('monkey.planform');
      const saved = await stateOf(driver.page);
      const page = await app.start('monkey.planform');
      await expect(page).toHaveTitle('monkey.planform – Planform');
      expect(await stateOf(page), `after ${done.join('; ')}`).toEqual(saved);
    });
