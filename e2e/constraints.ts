// Reaches the fields of the Constraints panel as a user does, whichever fold they are in.

/** Shows the field with this label, and gives it. */
export async function constraint(page, label) {
  await page.getByRole('tab', { name: 'Constraints' }).click();
  const field = page.getByLabel(label, { exact: true }).and(page.locator('input, select'));
  await field.waitFor({ state: 'attached' });
  if (!(await field.isVisible()))
    await page.locator('details', { has: field }).locator('summary').click();
  return field;
}

/** Sets fields by label, in order: text is typed and entered, an option chosen, and a box ticked. */
export async function constrain(page, values) {
  for (const [label, value] of Object.entries(values)) {
    const field = await constraint(page, label);
    if (typeof value === 'boolean') await field.setChecked(value);
    else if (await field.evaluate(({ tagName }) => tagName === 'SELECT'))
      await field.selectOption({ label: value });
    else {
      await field.fill(value);
      await field.press('Enter');
    }
  }
}
