import { expect, test } from './app.ts';
import { constrain, constraint } from './constraints.ts';

test('folds show what is set, and an invalid field holds back the jobs that read it', async ({
  app,
}) => {
  const page = await app.startOnExample();
  for (const name of ['Units', 'Steps', 'Clock (ns)', 'Area (µm²)'])
    await expect(page.getByRole('textbox', { name, exact: true })).toBeInViewport();
  await expect(page.getByRole('textbox', { name: 'Aspect' })).toBeHidden();
  await constrain(page, { Aspect: '2' });
  const fold = page.locator('summary', { hasText: 'Shape and sharing' });
  await fold.click();
  await expect(fold).toContainText('Aspect 2');

  await constrain(page, { Aspect: 'wide' });
  await fold.click();
  await expect(fold).toContainText('Aspect is not valid');
  await page.getByRole('tab', { name: 'Package' }).click();
  await app.run('Synthesise');
  await expect(page.getByText(/^Nothing was started. Aspect is not valid/)).toBeVisible();
  const aspect = page.getByRole('textbox', { name: 'Aspect' });
  await expect(aspect).toBeFocused();
  await expect(aspect).toHaveValue('wide');
  await expect(page.getByRole('button', { name: 'Undo Change Constraints' })).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(aspect).toHaveValue('2');

  await page.getByRole('tab', { name: 'Package' }).click();
  await page.getByLabel('Ambient (°C)').fill('warm');
  await app.run('Cool Down');
  await expect(page.getByText(/^Nothing was started. Ambient/)).toBeVisible();
  await page.getByLabel('Ambient (°C)').press('Escape');

  await page.getByRole('tab', { name: 'Explore' }).click();
  await page.getByLabel('Designs').fill('many');
  await page.getByRole('button', { name: 'Explore', exact: true }).click();
  await expect(page.getByText(/^Nothing was started. Designs/)).toBeVisible();
});

test('a limit that cannot be met has a button that sets one that can', async ({ app }) => {
  const page = await app.startOnExample();
  const steps = await constraint(page, 'Steps');
  // It is not entered: the job must not start without it.
  await steps.fill('2');
  await page.keyboard.press('ControlOrMeta+Enter');
  const refusal = page.getByRole('alert').filter({ hasText: '2 steps cannot be met' });
  await expect(refusal).toContainText(/it works with “Steps” at \d+/, { timeout: 60_000 });
  await refusal.getByRole('button', { name: /^Set Steps to \d+$/ }).click();
  await expect(page.getByRole('button', { name: 'Undo Synthesise' })).toBeEnabled({
    timeout: 60_000,
  });
  await expect(app.figure('Steps')).toHaveText(await steps.inputValue());

  await constrain(page, { Top: 'other' });
  await page.getByRole('button', { name: 'Set Top to fir' }).click();
  await expect(await constraint(page, 'Top')).toHaveValue('fir');

  await page.getByRole('tab', { name: 'Explore' }).click();
  await page.getByRole('tab', { name: 'Stages' }).click();
  await constrain(page, { Top: 'other' });
  await expect(page.getByRole('button', { name: 'Set Top to fir' })).toHaveCount(2);
  await page.getByRole('button', { name: 'Set Top to fir' }).last().click();
  await expect(page.getByRole('button', { name: /^Build \d+ stages/ }).first()).toBeVisible();
});

test('a setting that would be refused gives its reason before anything runs', async ({ app }) => {
  const page = await app.startOnExample();
  await constrain(page, { Buses: '2', Phases: 'two' });
  await page.locator('summary', { hasText: 'Control and test' }).click();
  await expect(
    page.getByText(/^Controller blocks — not with a row of bus blocks: the row/),
  ).toBeVisible();
  await expect(page.getByLabel('Controller blocks')).toHaveCount(0);

  await constrain(page, { Buses: '', Interval: '8', 'Schedule across branches': true });
  await expect(page.getByText(/changes nothing with “Interval”: the branches/)).toBeVisible();
});
