import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CHAINS } from '../../testing/chains.ts';
import { shell } from '../../testing/shell.ts';

/** About a tenth of the usual stack, so that a short chain shows what a long one would. */
const SMALL_STACK = '--stack-size=90';

test.each([
  ['operations in one step', 200],
  ['early returns', 130],
  ['the bits of a CRC', 100],
  ['waits', 150],
  ['concurrent assignments', 200],
])('a chain of %s is built, written, saved, reopened and verified', (kind, length) => {
  const { planform, at } = shell(SMALL_STACK);
  const [name, text, ...options] = CHAINS[kind](length);
  writeFileSync(at(name), text);
  const outputs = ['--out', 'out', '--format', 'verilog,svg,def', '--project', 'p.planform'];
  expect(planform('synth', name, '--effort', '0', ...options, ...outputs)).toMatchObject({
    status: 0,
  });
  expect(planform('verify', 'p.planform', '--runs', '3')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('agrees'),
  });
});
