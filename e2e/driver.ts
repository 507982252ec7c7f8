// Drives the window through its live table of commands, for the tests that must miss none of them.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../core/model/util/random.ts';
import { RESOURCES } from '../main/service/paths.ts';
import { randomBookshelf } from '../testing/blocks.ts';

const SUM = `short square(short x) { return x * x; }
short sum(short a, short b, short c) { return (a + b) * c + square(a) + b; }
`;
const CALLS = `short mac(short a, short b, short c) { return a * b + c; }
short sum(short a, short b, short c) { return mac(a, b, c) ^ mac(b, c, a); }
`;

const synthesised = (app, source, text, ...flags) => {
  writeFileSync(app.path(source), text);
  app.cli('synth', source, '--effort', '0', '--project', 'start.planform', ...flags);
  return 'start.planform';
};

/** Each writes a small design of its kind, and gives the file to open. */
export const DESIGNS = {
  multiplexers: (app) => synthesised(app, 'sum.c', SUM, '--units', 'add=1,mul=1'),
  buses: (app) => synthesised(app, 'sum.c', SUM, '--units', 'add=1,mul=1', '--buses', '2'),
  modules: (app) => synthesised(app, 'sum.c', CALLS, '--modules'),
  clocked: (app) =>
    synthesised(
      app,
      'total.vhd',
      `entity total is
  port (clk, go : in bit; x : in integer range 0 to 15; y : out integer range 0 to 255 := 0);
end;
architecture behaviour of total is begin
  process
    variable sum : integer range 0 to 255 := 0;
  begin
    wait until clk'event and clk = '1' and go = '1';
    sum := x * x;
    wait until clk'event and clk = '1';
    y <= sum + x;
  end process;
end;
`,
    ),
  blocks(app) {
    for (const [extension, text] of Object.entries(randomBookshelf(new Random(1), 6)))
      writeFileSync(app.path(`chip.${extension}`), text);
    return 'chip.blocks';
  },
};

export class Driver {
  /** The kinds of dialog that have opened. */
  dialogs = new Set();
  files = 0;

  static async start(app, design) {
    const file = DESIGNS[design](app);
    copyFileSync(join(RESOURCES, 'libraries', 'osu018.json'), app.path('library.json'));
    writeFileSync(app.path('sketch.json'), '{ "modules": [{ "id": "mac", "kind": "mul" }] }');
    const page = await app.start(file);
    await page.getByRole('application', { name: 'Floorplan' }).waitFor();
    return Object.assign(new Driver(), { app, page, file });
  }

  /** The commands as they stand, with those that do not apply. */
  table() {
    return this.page.evaluate(() =>
      window.inside.commands.whole
        .filter(({ run }) => run)
        .map(({ id, keys, enabled, checked, applies = true }) => ({
          id,
          keys,
          checked,
          applies,
          enabled: enabled && applies,
        })),
    );
  }

  async find(id) {
    return (await this.table()).find((command) => command.id === id);
  }

  modules() {
    return this.page.evaluate(() => [...window.inside.doc.placed.values()]);
  }

  /** The same selection is left alone, as drawing it again in software takes long. */
  select(ids) {
    return this.page.evaluate((chosen) => {
      const { focus } = window.inside;
      if (focus.ids.join() !== chosen.join()) focus.select(chosen);
    }, ids);
  }

  /** Starts a command, as the native menu does. */
  begin(id) {
    return this.page.evaluate((chosen) => {
      const running = (window.running ??= new Set());
      const ended = Promise.resolve(window.inside.commands.run(chosen));
      running.add(ended);
      void ended.finally(() => running.delete(ended));
    }, id);
  }

  /** Runs a command to its end, and says yes to what it asks. */
  async run(id) {
    const toRead = { open: this.file, loadLibrary: 'library.json', sketch: 'sketch.json' };
    const path = toRead[id] ?? `written-${++this.files}`;
    await this.app.host.offerFile?.(this.app.path(path));
    await this.begin(id);
    await this.settle(path);
  }

  /** Starts a command's job, and cancels it. */
  async interrupt(id) {
    await this.begin(id);
    await this.settle(undefined, true);
  }

  /** Waits for all that is under way, and answers its dialogs. */
  async settle(path, cancels = false) {
    for (;;) {
      const state = await this.page.evaluate(async (mayCancel) => {
        const { commands, dialogs, inTurn } = window.inside;
        for (;;) {
          await inTurn(() => undefined);
          if (dialogs.open.length > 0) return dialogs.open.at(-1).kind;
          const isWorking = commands.get('cancel').enabled;
          if (isWorking && mayCancel) await commands.run('cancel');
          if (!isWorking && !window.running?.size) return 'idle';
          await new Promise((done) => setTimeout(done, 10));
        }
      }, cancels);
      if (state === 'idle') return;
      this.dialogs.add(state);
      await this.answer(state, path);
    }
  }

  async answer(kind, path) {
    const dialog = await this.page.evaluateHandle(() => window.inside.dialogs.open.at(-1));
    const shown = this.page.getByRole('dialog').last();
    await shown.waitFor();
    if (kind === 'file') {
      await shown.getByLabel('Name or path').fill(this.app.path(path));
      await this.page.keyboard.press('Enter');
    } else {
      const yes = shown
        .getByRole('button', { name: 'Don’t Save' })
        .or(shown.locator('.primary:enabled'));
      if ((await yes.count()) > 0) await yes.first().dispatchEvent('click');
      else await this.page.keyboard.press('Escape');
    }
    await this.page.waitForFunction((one) => window.inside.dialogs.open.at(-1) !== one, dialog, {
      polling: 10,
    });
  }
}
