import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Page, chromium } from '@playwright/test';
import { newProject } from '../core/model/design/project.ts';
import { type Placement, areaOf, centreOf } from '../core/model/physical/placement.ts';
import { leastBy, range } from '../core/model/util/collections.ts';
import { saveProject } from '../main/store/project-file.ts';
import { CHROMIUM, startBrowserHost } from '../testing/hosts.ts';
import { FrameLog, pixelOf } from '../testing/window.ts';
import { meshDesign, percentile, table } from './support.ts';

const FRAMES = 80;

export async function benchWindow(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'planform-bench-'));
  const browser = await chromium.launch(CHROMIUM);
  const row = table(
    'Modules',
    'Gesture',
    'Frames',
    'Median (ms)',
    'p95 (ms)',
    'p95 ÷ a frame at 60 Hz',
  );
  try {
    for (const columns of [34, 340]) {
      const { source, library, settings, design } = await meshDesign(columns);
      const path = join(folder, `mesh${columns}.planform`);
      saveProject(path, {
        ...newProject({ source, library, settings }),
        current: { source, settings, design },
      });

      const host = await startBrowserHost(folder, path);
      const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
      try {
        await page.goto(host.url);
        const frames = await FrameLog.of(page);
        for (const [gesture, perform] of Object.entries(gestures(page, design.placement))) {
          const times = await frames.during(perform);
          const figures =
            times.length > 0
              ? [
                  percentile(times, 0.5),
                  percentile(times, 0.95),
                  percentile(times, 0.95) / (1000 / 60),
                ]
              : [0, 0, 0];
          row(
            design.placement.modules.length,
            gesture,
            times.length,
            ...figures.map((figure) => figure.toFixed(2)),
          );
        }
      } finally {
        await page.close();
        await host.kill();
      }
    }
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}

function gestures(page: Page, { modules }: Placement): Record<string, () => Promise<void>> {
  const largest = centreOf(leastBy(modules, (module) => -areaOf(module)));
  const sweep = async (button: 'left' | 'middle'): Promise<void> => {
    const { x, y } = await pixelOf(page, largest);
    await page.mouse.move(x, y);
    await page.mouse.down({ button });
    for (const frame of range(FRAMES))
      await page.mouse.move(x + 80 * Math.sin(frame / 6), y + frame);
    await page.keyboard.press('Escape');
    await page.mouse.up({ button });
  };
  return {
    'Idle for 2 s': () => page.waitForTimeout(2000),
    Drag: () => sweep('left'),
    Pan: () => sweep('middle'),
    Zoom: async () => {
      for (const frame of range(FRAMES)) await page.mouse.wheel(0, frame < FRAMES / 2 ? -40 : 40);
    },
    'Drag, with heat': async () => {
      await page.keyboard.press('h');
      await sweep('left');
      await page.keyboard.press('h');
    },
  };
}
