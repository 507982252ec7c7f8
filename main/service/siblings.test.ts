import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SHELF } from '../../testing/blocks.ts';
import { scratchFolder } from '../../testing/fixtures.ts';
import { openBlockPlan } from './block-plans.ts';
import { readProblem } from './problems.ts';

const FILES = { ...SHELF, flp: 'core 0.001 0.001 0 0', ptrace: 'core\n4' };
const REFUSAL = 'this leads to no file in its folder or in CPATH';

/** A folder of plans, in which one file is a link into `to`. */
function linking(linked, to = '../other') {
  const folder = join(scratchFolder(), 'plans');
  const other = join(folder, to);
  for (const made of [folder, other]) mkdirSync(made, { recursive: true });
  const at = (extension) => join(folder, `chip.${extension}`);
  for (const [extension, text] of Object.entries(FILES))
    writeFileSync(extension === linked ? join(other, 'target') : at(extension), text);
  symlinkSync(join(other, 'target'), at(linked));
  return { at, other };
}

test.each([
  ['nets', 'blocks'],
  ['pl', 'blocks'],
  ['blocks', 'nets'],
])('a .%s that links out of its folder is refused', (linked, opened) => {
  const { at } = linking(linked);
  expect(() => readProblem(at(opened))).toThrow(`${at(linked)}: ${REFUSAL}`);
});

test('of HotSpot’s files that link out, a floorplan is refused and a trace left out', () => {
  expect(() => openBlockPlan(linking('flp').at('ptrace'))).toThrow(REFUSAL);
  const { design, notes } = openBlockPlan(linking('ptrace').at('flp'));
  expect(design.trace).toBeFalsy();
  expect(notes.join()).toContain(REFUSAL);
});

test('a link is followed if it is the file asked for, stays inside, or leads to an include path', () => {
  const netsOf = ({ at }) => readProblem(at('blocks')).plan.nets;
  expect(netsOf(linking('blocks'))).toHaveLength(2);
  expect(netsOf(linking('nets', 'below'))).toHaveLength(2);
  const included = linking('nets');
  vi.stubEnv('CPATH', included.other);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(netsOf(included)).toHaveLength(2);
});
