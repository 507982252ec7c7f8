import { describe, expect, test } from 'vitest';
import { buildExample, example, judgedByGcc } from '../../../../testing/fixtures.ts';
import { islandTransfersOf, islandsOf, outlineOf } from '../../../model/design/islands.ts';
import { LINK_NAME } from '../../../model/library/links.ts';
import { intersection } from '../../../model/physical/placement.ts';
import { riseOf } from '../../../model/results/analysis.ts';
import { DEFAULT_METHOD } from '../../../model/settings/settings.ts';
import { unique } from '../../../model/util/collections.ts';
import { applyEdit, coolDown, legalCells, rework } from '../apply.ts';
import { EditPreview } from '../preview.ts';
import { Reclocking } from '../reclock.ts';
import { workingUnitsOf } from './settle.ts';

const METHOD = { ...DEFAULT_METHOD, effort: 0.1 };
const ISLANDS = { islands: 3, units: { add: 3, mul: 2 } };
const BUSES = { bus: { count: 2, segmented: true } };
const OPTIONS = { library: 'scaled-45nm', effort: METHOD.effort };

const placed = (design, id) => design.placement.modules.find((module) => module.id === id);
const islandWith = (design, id) => islandsOf(design).find(({ members }) => members.includes(id));
const judged = (design) => judgedByGcc(example('elliptic.c').source.text, design, 10);
const dragOf = (design, unit, xUm) => ({
  kind: 'drop',
  ids: islandWith(design, unit).members,
  by: { xUm, yUm: 0 },
  exact: true,
});

/** The modules that lie within the outline of another island than their own. */
function strangersIn(design, placement = design.placement) {
  return islandsOf(design).flatMap((island) =>
    placement.modules.filter(
      (one) => !island.members.includes(one.id) && intersection(one, outlineOf(island, placement)),
    ),
  );
}

describe.each([
  ['links', ISLANDS],
  ['buses', { ...ISLANDS, ...BUSES }],
])('islands on %s', async (_, constraints) => {
  const { design, analysis } = await buildExample('elliptic.c', { ...OPTIONS, constraints });
  const distanceUm = 6 * design.placement.die.widthUm;
  const drag = dragOf(design, 'mul0', distanceUm);
  const far = applyEdit(design, drag);

  test('a far island gets relays and more cycles, which go again when it comes back', () => {
    expect(far.analysis.clockNs).toBeGreaterThan(1.5 * analysis.clockNs);
    const made = rework(far.design, 'reschedule', METHOD);
    expect(islandsOf(made.design).length).toBeGreaterThan(3);
    expect(made.analysis.cycles).toBeGreaterThan(analysis.cycles);
    expect(made.analysis.clockNs).toBeLessThan(1.25 * analysis.clockNs);
    expect(made.analysis.latencyNs).toBeLessThan(far.analysis.latencyNs);
    for (const id of workingUnitsOf(design.netlist)) {
      const [was, now] = [far, made].map((one) => placed(one.design, id));
      const { members } = islandsOf(far.design).find((island) => island.members.includes(id));
      if (was.byHand) expect(now).toEqual(was);
      else expect(intersection(now, outlineOf({ members }, far.design.placement))).toBeDefined();
    }
    expect(judged(made.design)).toBe('PASS: 10 runs');

    const { rescheduled } = new EditPreview(design).of(drag);
    const share = (rescheduled.clockNs * rescheduled.cycles) / made.analysis.latencyNs;
    expect(Math.abs(Math.log(share))).toBeLessThan(Math.log(1.3));

    const back = applyEdit(made.design, dragOf(made.design, 'mul0', -distanceUm));
    const again = rework(back.design, 'reschedule', METHOD);
    expect(islandsOf(again.design)).toHaveLength(3);
    expect(again.analysis.cycles).toBeLessThan(made.analysis.cycles);
  });

  test('only a drag of whole islands has a forecast', () => {
    expect(new EditPreview(design).of({ ...drag, ids: ['mul0'] }).rescheduled).toBeUndefined();
  });

  test('re-placing gathers the islands again, each in a room of its own, also around a lock', () => {
    const locked = applyEdit(far.design, { kind: 'lock', ids: ['mul0'], locked: true }).design;
    const [free, around] = [far.design, locked].map((from) => rework(from, 'replace', METHOD));
    expect(free.analysis.clockNs).toBeLessThan(1.1 * analysis.clockNs);
    expect(around.analysis.clockNs).toBeLessThan(1.25 * analysis.clockNs);
    expect(placed(around.design, 'mul0')).toEqual(placed(locked, 'mul0'));
    expect(design.alternatives).toHaveLength(5);
    for (const placement of [free.design.placement, ...design.alternatives])
      expect(strangersIn(free.design, placement)).toEqual([]);
  });

  test('an operation moves to a unit of another island', () => {
    const { id, cell } = design.schedule.operations
      .values()
      .flatMap((slot) =>
        legalCells(design, slot.id)
          .filter(({ unit }) => islandWith(design, unit) !== islandWith(design, slot.unit))
          .map((one) => ({ id: slot.id, cell: { step: one.step, unit: one.unit } })),
      )
      .next().value;
    const moved = applyEdit(design, { kind: 'rebind', operation: id, ...cell }).design;
    expect(moved.schedule.operations.find((slot) => slot.id === id)).toMatchObject(cell);
    expect(judged(moved)).toBe('PASS: 10 runs');
  });

  test('at a shorter clock a far island is more hops away, and no link takes two cycles', () => {
    const { choices } = new Reclocking(far.design).curve({ minClockNs: 0.7 * analysis.clockNs });
    const made = applyEdit(far.design, { kind: 'reclock', clockNs: choices[0].clockNs });
    expect(made.analysis.clockNs).toBeLessThan(0.7 * far.analysis.clockNs);
    expect(islandTransfersOf(made.design).length).toBeGreaterThan(islandTransfersOf(design).length);
    const links = made.design.netlist.datapath.filter(({ module }) => module === LINK_NAME);
    expect(unique(links.map(({ cycles = 1 }) => cycles))).toEqual([1]);
    expect(judged(made.design)).toBe('PASS: 10 runs');
  });

  test('remedies keep the islands and a lock, and a limit on heat is met', async () => {
    const locked = applyEdit(design, { kind: 'lock', ids: ['add0'], locked: true }).design;
    const remedies = coolDown(locked, METHOD);
    expect(remedies.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['spread', 'duplicate']),
    );
    for (const remedy of remedies) {
      expect(islandsOf(remedy.design)).toHaveLength(3);
      expect(placed(remedy.design, 'add0')).toEqual(placed(locked, 'add0'));
    }
    expect(judged(remedies.at(-1).design)).toBe('PASS: 10 runs');
    const maxTempC = analysis.peakC - 0.2 * riseOf(analysis);
    const cool = await buildExample('elliptic.c', {
      ...OPTIONS,
      constraints: { ...constraints, maxTempC },
    });
    expect(cool.analysis.peakC).toBeLessThanOrEqual(maxTempC);
    expect(islandsOf(cool.design)).toHaveLength(3);
  });
});

test('on buses, a move that leaves an operand no time to travel is refused', async () => {
  const { design } = await buildExample('elliptic.c', {
    ...OPTIONS,
    constraints: { ...ISLANDS, ...BUSES },
  });
  const adders = [...workingUnitsOf(design.netlist)].filter((id) => id.startsWith('add'));
  const reasons = design.schedule.operations
    .filter(({ unit }) => adders.includes(unit))
    .slice(0, 6)
    .flatMap(({ id: operation, step }) => {
      const legal = legalCells(design, operation).filter((cell) => cell.step === step);
      return adders
        .filter((unit) => !legal.some((cell) => cell.unit === unit))
        .map((unit) => {
          try {
            return applyEdit(design, { kind: 'rebind', operation, step, unit });
          } catch (error) {
            return error.message;
          }
        });
    });
  expect(reasons).toEqual(reasons.map(() => expect.stringContaining('cannot go to step')));
  expect(reasons).toContainEqual(
    expect.stringMatching(/takes \d cycles? from island\d to island\d, and would reach/),
  );
});
