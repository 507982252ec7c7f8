import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { ROOT } from '../../../main/service/paths.ts';
import { ACTIONS, FEATURES, RULED_PAIRS, RULES, isFeature } from './combinations.ts';

const named = (name) =>
  isFeature(name) ? FEATURES[name].name.replace(/^--.*/, '`$&`') : `being ${ACTIONS[name]}`;

test('the manual has the table of the code', async () => {
  const path = join(ROOT, 'docs/combinations.md');
  const [prose] = readFileSync(path, 'utf8').split(/^\|/m);
  const rows = [
    ['This', 'With', 'Is', 'Because'],
    ['-', '-', '-', '-'],
    ...RULES.map(({ feature, others, verdict, reason }) => [
      named(feature),
      others.map(named).join(', '),
      verdict,
      reason,
    ]),
  ];
  const table = rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  await expect(await format(prose + table, { parser: 'markdown' })).toMatchFileSnapshot(path);
});

test('no pair has two rules', () => {
  const pairs = RULED_PAIRS.map(({ feature, other }) => [feature, other].sort().join());
  expect(pairs).toEqual([...new Set(pairs)]);
});
