// Looks into the floorplan's canvas, for Playwright tests and for the benchmarks.
import type { Page } from '@playwright/test';
import type { Point } from '../core/model/physical/placement.ts';

const SETTLE_MS = 700;

/** Where a point of the die is on the page. */
export async function pixelOf(page: Page, { xUm, yUm }: Point): Promise<{ x: number; y: number }> {
  const canvas = page.getByRole('application', { name: 'Floorplan' });
  const [scale, x, y] = ((await canvas.getAttribute('data-camera')) ?? '').split(' ').map(Number);
  const box = (await canvas.boundingBox()) ?? { x: 0, y: 0 };
  return { x: box.x + x + xUm * scale, y: box.y + y - yUm * scale };
}

/** The frames that the floorplan draws, from the page's performance timeline. */
export class FrameLog {
  private readonly page: Page;
  private times: number[] = [];

  private constructor(page: Page) {
    this.page = page;
  }

  static async of(page: Page): Promise<FrameLog> {
    const log = new FrameLog(page);
    await page.exposeFunction('logFrame', (ms: number) => log.times.push(ms));
    await page.evaluate(() => {
      const { logFrame } = window as unknown as { logFrame: (ms: number) => void };
      new PerformanceObserver((entries) =>
        entries.getEntries().forEach(({ duration }) => logFrame(duration)),
      ).observe({ type: 'measure' });
    });
    await page.waitForFunction(
      () => performance.getEntriesByName('floorplan frame').length > 0,
      undefined,
      { timeout: 60_000 },
    );
    return log;
  }

  /** The milliseconds of work in each frame that an action causes. */
  async during(action: () => Promise<unknown>): Promise<number[]> {
    await this.page.waitForTimeout(SETTLE_MS);
    this.times = [];
    await action();
    // Drawing in software can lag far behind, so wait until it has caught up.
    await this.page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    await this.page.waitForTimeout(SETTLE_MS);
    return this.times;
  }
}
