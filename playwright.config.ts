import { defineConfig } from '@playwright/test';
import { CHROMIUM } from './testing/hosts.ts';

export default defineConfig({
  testDir: 'e2e',
  timeout: 120_000,
  expect: { timeout: 20_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: CHROMIUM, viewport: { width: 1280, height: 720 } },
  // One suite for both hosts. `electron` reports its tests as skipped where the runtime is absent.
  projects: [{ name: 'browser' }, { name: 'electron' }],
});
