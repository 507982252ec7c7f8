import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, expect } from '@playwright/test';
import { centreOf } from '../core/model/physical/placement.ts';
import { ROOT } from '../main/service/paths.ts';
import { HAS_ELECTRON, PLANFORM, startBrowserHost } from '../testing/hosts.ts';
import { pixelOf } from '../testing/window.ts';

/** Runs in the page. However an internal error came to be shown, it is logged. */
function logInternalErrors() {
  const check = ({ textContent }) =>
    /internal error:/i.test(textContent) && console.error(textContent);
  new MutationObserver((changes) =>
    changes.forEach(({ type, target, addedNodes }) =>
      type === 'characterData' ? check(target) : addedNodes.forEach(check),
    ),
  ).observe(document, { subtree: true, childList: true, characterData: true });
}

/** What differs between the hosts: how they start and stop, and their file dialogs. */
const HOSTS = {
  async browser(folder, file, context, watch) {
    const host = await startBrowserHost(folder, file);
    const page = await (await context()).newPage();
    await watch(page);
    await page.goto(host.url);
    return {
      page,
      stopService: host.kill,
      kill: () => host.kill().then(() => page.close()),
      async chooseFile(path, trigger) {
        await trigger();
        await page.getByLabel('Name or path').fill(path);
        await page.keyboard.press('Enter');
      },
    };
  },

  async electron(folder, file, context, watch) {
    const env = { ...process.env, PLANFORM_HOME: join(folder, '.home') };
    const app = await _electron.launch({
      args: [ROOT, `--user-data-dir=${join(folder, '.electron')}`, ...(file ? [file] : [])],
      cwd: folder,
      env,
    });
    const page = await app.firstWindow();
    await watch(page);
    return {
      page,
      kill: async () =>
        void (await Promise.all([app.waitForEvent('close'), app.process().kill('SIGKILL')])),
      pressClose: () =>
        app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close()),
      /** What the system's next file dialog answers. */
      offerFile: (path) =>
        app.evaluate(({ dialog }, chosen) => {
          dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [chosen] });
          dialog.showSaveDialog = async () => ({ canceled: false, filePath: chosen });
        }, path),
      async chooseFile(path, trigger) {
        await this.offerFile(path);
        await trigger();
      },
    };
  },
};

/** The app as a user meets it, in a scratch folder of its own. */
class App {
  folder = mkdtempSync(join(tmpdir(), 'planform-é '));
  errors = [];

  constructor(startHost) {
    this.startHost = startHost;
  }

  path(name) {
    return join(this.folder, name);
  }

  /** Starts the app, ending any earlier run as a crash would. */
  async start(file) {
    await this.stop();
    this.host = await this.startHost(this.folder, file, (page) => this.watch(page));
    this.page = this.host.page;
    await expect(this.page.getByRole('region', { name: 'Floorplan view' })).toBeVisible();
    return this.page;
  }

  async stop() {
    // A page whose service is killed under it has every right to complain.
    this.page?.removeAllListeners('console');
    await this.host?.kill();
  }

  /** Gathers all that goes wrong in a page, from its first script on. Any of it fails the test. */
  async watch(page) {
    const thrown = (error) => this.errors.push(error.stack || error.message);
    const logged = (message) => message.type() === 'error' && this.errors.push(message.text());
    page.on('pageerror', thrown).on('console', logged);
    await page.addInitScript(logInternalErrors);
    // Electron's page is loading before it can be listened to.
    if (page.url() !== 'about:blank') await page.evaluate(logInternalErrors);
    (await page.pageErrors()).forEach(thrown);
    (await page.consoleMessages()).forEach(logged);
  }

  /** For a test that causes errors on purpose: there must be some, and all must match. */
  async expectErrors(pattern) {
    await expect.poll(() => this.errors.length).toBeGreaterThan(0);
    for (const error of this.errors.splice(0)) expect(error).toMatch(pattern);
  }

  /** Starts on the FIR example, synthesised. */
  async startOnExample() {
    await this.start();
    await expect(this.figure('Steps')).toHaveText('10');
    await this.idle();
    return this.page;
  }

  async openExample(title, source) {
    const page = await this.startOnExample();
    await this.run(title);
    await expect(page.getByRole('heading', { name: source, level: 1 })).toBeVisible();
    await expect(this.figure('Clock')).toBeVisible({ timeout: 60_000 });
    await this.idle();
    return page;
  }

  /** Runs a command from the palette. */
  async run(command) {
    await this.page.keyboard.press('ControlOrMeta+k');
    await this.page.getByRole('combobox', { name: 'Run a command' }).fill(command);
    await this.page.keyboard.press('Enter');
  }

  async idle() {
    await expect(this.page.getByRole('progressbar')).toBeHidden({ timeout: 60_000 });
  }

  async commit(name) {
    await this.page.getByRole('button', { name: 'Commit', exact: true }).click();
    await this.page.getByRole('textbox', { name: 'Name' }).fill(name);
    await this.page.keyboard.press('Enter');
    await expect(
      this.page.getByRole('list', { name: 'Commits' }).getByText(name, { exact: true }),
    ).toBeVisible();
  }

  async saveAs(name) {
    await this.host.chooseFile(this.path(name), () => this.run('Save As'));
    await expect(this.page.getByRole('status').getByText(`Saved ${this.path(name)}`)).toBeVisible();
  }

  async open(path) {
    await this.host.chooseFile(path, () => this.page.keyboard.press('ControlOrMeta+o'));
  }

  async exportTo(name, ...formats) {
    await this.run('Export');
    for (const format of formats)
      await this.page.getByRole('checkbox', { name: new RegExp(`^${format}`) }).check();
    await this.host.chooseFile(this.path(name), () =>
      this.page.getByRole('button', { name: 'Choose Folder…' }).click(),
    );
    await expect(this.page.getByText(/^Wrote \d+ files? to/)).toBeVisible();
  }

  /** The bytes of each copy of unsaved work. */
  recoveryCopies() {
    const folder = this.path('.home/recovery');
    return (existsSync(folder) ? readdirSync(folder) : [])
      .filter((name) => name.endsWith('.planform'))
      .map((name) => readFileSync(join(folder, name)));
  }

  cli(...args) {
    return execFileSync(process.execPath, [PLANFORM, ...args], {
      cwd: this.folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  }

  /** Saves, and reads the design back through the command line. */
  async report() {
    const name = `report-${(this.reports = (this.reports ?? 0) + 1)}.planform`;
    await this.saveAs(name);
    return JSON.parse(this.cli('report', name, '--json'));
  }

  /** A screenshot, which `npm run pictures` puts into the manual. */
  async picture(name) {
    const { project, outputDir } = base.info();
    await this.page.waitForTimeout(500);
    const isForManual =
      process.env.npm_lifecycle_event === 'pictures' && project.name === 'browser';
    await this.page.screenshot({
      path: join(isForManual ? join(ROOT, 'docs') : outputDir, `${name}.png`),
    });
  }

  figure(name) {
    return this.page.getByRole('complementary').getByLabel(name, { exact: true }).first();
  }

  async clockNs() {
    return parseFloat(await this.figure('Clock').textContent());
  }

  /** All that the window says of the design, as text. */
  async shown() {
    const figures = await Promise.all(
      ['Clock', 'Slack', 'Steps', 'Area', 'Wire length', 'Power'].map((name) =>
        this.figure(name).textContent(),
      ),
    );
    const cells = await this.page
      .getByRole('button', { name: /, step \d+ on / })
      .evaluateAll((all) => all.map((one) => one.ariaLabel));
    return { figures, cells };
  }

  async point(point) {
    const { x, y } = await pixelOf(this.page, 'widthUm' in point ? centreOf(point) : point);
    await this.page.mouse.move(x, y, { steps: 4 });
  }

  async click(point, options = {}) {
    await this.point(point);
    await this.page.mouse.down(options);
    await this.page.mouse.up(options);
  }

  /** Presses at one place of the die and moves to another, without letting go. */
  async grab(from, to) {
    await this.point(from);
    await this.page.mouse.down();
    await this.point(to);
  }
}

export const test = base.extend({
  app: async ({ browser }, use, { project }) => {
    const contexts = [];
    const context = async () => contexts[contexts.push(await browser.newContext(project.use)) - 1];
    const app = new App((folder, file, watch) => HOSTS[project.name](folder, file, context, watch));
    await use(app);
    await app.stop();
    await Promise.all(contexts.map((opened) => opened.close()));
    rmSync(app.folder, { recursive: true, force: true });
    expect(app.errors).toEqual([]);
  },
  runtime: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, { project }) => {
      base.skip(
        project.name === 'electron' && !HAS_ELECTRON,
        "Electron's runtime is not installed",
      );
      await use();
    },
    { auto: true },
  ],
});

export { expect };

export function moduleIn(report, id) {
  return report.modules.find((module) => module.id === id);
}
