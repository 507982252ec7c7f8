import { expect, test } from 'vitest';
import { build, buildExample, randomGraph, read } from '../../../testing/fixtures.ts';
import { islandTransfersOf } from '../../model/design/islands.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { range, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { applyEdit, coolDown } from '../edit/apply.ts';
import { reclockingOf } from '../edit/row-reclock.ts';

const BUS = { count: 3, segmented: true };
const large = await read('g.dot', randomGraph(new Random(1), 120));
const quickly = (behaviour, constraints, library = 'scaled-45nm') =>
  build(behaviour, { library, constraints, effort: 0.002 });

test('a small design gets a row with two phases, unless it asks for what a row cannot have', async () => {
  const on = async (more) =>
    (await buildExample('fir.c', { constraints: { bus: BUS, ...more }, effort: 0.002 })).design;
  expect((await on({})).bus.style.phases).toBe(2);
  const staged = await on({ controllerStages: 1 });
  expect(staged.bus).toBeUndefined();
  expect(islandTransfersOf(staged).length).toBeGreaterThan(0);
  await expect(on({ controllerStages: 1, bus: { ...BUS, phases: 2 } })).rejects.toThrow(
    /row of bus blocks cannot go with --controller-stages/,
  );
});

test('a large design gets islands, which beat the row that --phases asks for', () => {
  const [islands, row] = [BUS, { ...BUS, phases: 2 }].map((bus) =>
    quickly(large, { units: { add: 4, mul: 3 }, bus }),
  );
  expect(islandTransfersOf(islands.design).length).toBeGreaterThan(0);
  expect(row.design.bus.style.phases).toBe(2);
  expect(islands.analysis.latencyNs).toBeLessThan(row.analysis.latencyNs);
});

test('a single unit is a row of one block, and is refused where only islands would do', async () => {
  const behaviour = await read('g.dot', 'digraph g { a [label=add]; b [label=add]; a -> b; }');
  const constraints = { units: { add: 1 }, bus: BUS };
  expect(quickly(behaviour, constraints).design.bus.blocks).toHaveLength(1);
  expect(() => quickly(behaviour, { ...constraints, controllerStages: 1 })).toThrow(
    /in one unit or module; leave out --buses/,
  );
});

test('a row can have more than 32 blocks', async () => {
  const nodes = range(40).map((index) => `n${index} [label=add];`);
  const wide = await read('g.dot', `digraph g { ${nodes.join(' ')} }`);
  const { design } = quickly(wide, { units: { alu: 40 }, bus: BUS }, 'classic');
  expect(design.schedule.steps).toBe(1);
  expect(design.bus.blocks).toHaveLength(40);
});

const elliptic = (segmented) =>
  buildExample('elliptic.c', {
    library: 'cmos-1200nm',
    constraints: { units: { add: 2, mul: 2 }, bus: { count: 2, segmented } },
    effort: 0.01,
  });
const made = await elliptic(true);

test('segments save energy', async () => {
  const energyOf = ({ analysis }) =>
    analysis.latencyNs * sum(analysis.modules, (one) => one.powerW);
  expect(energyOf(made)).toBeLessThan(energyOf(await elliptic(false)));
});

test('a switch is closed only for a value that leaves a block', () => {
  const { bus, netlist } = made.design;
  const switches = bus.parts.filter(({ role }) => role === 'switch');
  const closings = netlist.controller.words.flatMap((word, tick) =>
    switches
      .filter(({ id }) => word.some(({ module }) => module === id))
      .map((part) => ({ part, tick })),
  );
  expect(closings.length).toBeGreaterThan(10);
  for (const { part, tick } of closings) {
    const { from, to } = bus.transfers.find(
      (one) =>
        one.bus === part.bus &&
        2 * one.step - 1 - Number(one.phase === 'read') === tick &&
        Math.min(one.from, ...one.to) <= part.block &&
        part.block <= Math.max(one.from, ...one.to),
    );
    expect(to).not.toEqual([from]);
  }
});

test('a row keeps each clock that it offers, and refuses a shorter one', () => {
  const [{ clockNs, steps }] = reclockingOf(made.design).curve({}).choices;
  const { design, analysis } = applyEdit(made.design, { kind: 'reclock', clockNs });
  expect(clockNs).toBeLessThan(made.analysis.clockNs);
  expect(analysis.clockNs).toBeLessThanOrEqual(clockNs);
  expect(design.schedule.steps).toBe(steps);
  expect(() => applyEdit(made.design, { kind: 'reclock', clockNs: 1 })).toThrow(
    /there are rows at/,
  );
});

test('a row is cooled by further units, in as many steps', () => {
  const { design } = coolDown(made.design, DEFAULT_METHOD).find(({ kind }) => kind === 'duplicate');
  expect(design.bus.blocks.length).toBeGreaterThan(made.design.bus.blocks.length);
  expect(design.schedule.steps).toBe(made.design.schedule.steps);
});
