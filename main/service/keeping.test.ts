import { describe, expect, test } from 'vitest';
import { applyEdit, coolDown, legalCells } from '../../core/flow/edit/apply.ts';
import { DEFAULT_BUS_STYLE } from '../../core/model/design/bus.ts';
import { describeHandWork, handWorkOf, lostHandWork } from '../../core/model/design/hand-work.ts';
import { verify } from '../../core/verify/verify.ts';
import { example, inputsOf, judgedByGcc } from '../../testing/fixtures.ts';
import { withNinthTap } from '../../testing/system-papers.ts';
import { WORK } from './work.ts';

const FIR = example('fir.c').source.text;
const SCARCE = { units: { add: 2, mul: 1 } };
const AMPLE = { units: { add: 3, mul: 2 } };
const ON_BUSES = { ...SCARCE, bus: DEFAULT_BUS_STYLE };

const inputs = (constraints, text = FIR, library = 'osu018') =>
  inputsOf('fir.c', text, library, { constraints, effort: 0.15 });
const edited = (design, ...edits) =>
  edits.reduce((one, edit) => applyEdit(one, edit).design, design);
const lock = (...ids) => ({ kind: 'lock', ids, locked: true });
const lost = (before, after) => describeHandWork(lostHandWork(before.placement, after.placement));
const follow = (design, next, from = inputs(design.constraints)) =>
  WORK.synthesise({ ...next, earlier: { source: from.source, settings: from.settings, design } });

function cornerOf({ placement }, id) {
  const { xUm, yUm } = placement.modules.find((module) => module.id === id);
  return [xUm, yUm];
}

function expectKept(before, after) {
  expect(lost(before, after)).toBe('');
  expect(verify(after)).toEqual([]);
  const { locked, placed } = handWorkOf(before.placement);
  expect(handWorkOf(after.placement).locked).toEqual(locked);
  for (const id of [...locked, ...placed])
    expect(cornerOf(after, id)).toEqual(cornerOf(before, id));
  expect(after.placement.keepOuts).toEqual(before.placement.keepOuts);
}

const plain = (await WORK.synthesise(inputs(SCARCE))).design;
const { widthUm, heightUm } = plain.placement.die;
const moveTo = (id, xUm, yUm) => {
  const [x, y] = cornerOf(plain, id);
  return { kind: 'move', ids: [id], by: { xUm: xUm - x, yUm: yUm - y } };
};
const worked = edited(
  plain,
  moveTo('mul0', widthUm + 20, 20),
  lock('mul0'),
  moveTo('add0', 20, heightUm + 20),
  { kind: 'keepOut', rects: [{ xUm: widthUm, yUm: heightUm + 10, widthUm: 20, heightUm: 20 }] },
  { kind: 'movePin', port: 'h0', to: { xUm: 0, yUm: 33 } },
);

test('hand work is named', () => {
  expect(describeHandWork(handWorkOf(plain.placement))).toBe('');
  expect(lost(worked, plain)).toBe(
    '1 lock (mul0), 1 hand-placed module (add0), 1 hand-placed pin (h0) and 1 keep-out',
  );
});

describe('synthesis keeps hand work', () => {
  test('with nothing changed', async () => {
    expect((await follow(worked, inputs(SCARCE))).design).toEqual(worked);
  });

  test('with more units, and uses them', async () => {
    const { design } = await follow(worked, inputs(AMPLE));
    expectKept(worked, design);
    expect(design.schedule.operations.map(({ unit }) => unit)).toContain('mul1');
    expect(design.schedule.steps).toBeLessThan(worked.schedule.steps);
    expect(design.placement.pins).toContainEqual({ port: 'h0', xUm: 0, yUm: 33, byHand: true });
    expect(judgedByGcc(FIR, design)).toBe('PASS: 30 runs');
  });

  test.each([
    [
      'a limit on steps',
      inputs({ steps: 6 }),
      { schedule: { steps: expect.toSatisfy((n) => n <= 6) } },
    ],
    ['a pipeline', inputs({ ii: 4 }), { schedule: { blocks: [{ interval: 4 }] } }],
    ['buses', inputs(ON_BUSES), { bus: { blocks: expect.arrayContaining(['mul0']) } }],
    [
      'an edited source',
      inputs(SCARCE, withNinthTap(FIR)),
      {
        behaviour: {
          inputs: expect.toSatisfy((all) => all.length > plain.behaviour.inputs.length),
        },
      },
    ],
  ])('with %s', async (_, next, effect) => {
    const { design } = await follow(worked, next);
    expectKept(worked, design);
    expect(design).toMatchObject(effect);
  });

  test('in a locked die', async () => {
    const die = { widthUm: 3 * widthUm, heightUm: 2 * heightUm };
    const before = edited(worked, { kind: 'resizeDie', die }, { kind: 'lockDie', locked: true });
    const { design } = await WORK.resynthesise(inputs(AMPLE), before);
    expectKept(before, design);
    expect(design.placement.die).toEqual(before.placement.die);
    expect(design.schedule.steps).toBeLessThan(before.schedule.steps);
  });
});

describe('what cannot be kept is told', () => {
  test('a locked unit that the limits take away', async () => {
    const before = edited(plain, lock('add1', 'mul0'));
    const { design } = await follow(before, inputs({ units: { add: 1, mul: 1 } }));
    expect(lost(before, design)).toBe('1 lock (add1)');
    expect(cornerOf(design, 'mul0')).toEqual(cornerOf(before, 'mul0'));
  });

  test('a locked die that is too small', async () => {
    const before = edited(plain, { kind: 'lockDie', locked: true });
    const { design } = await follow(before, inputs({ steps: 5 }));
    expect(lost(before, design)).toBe("the lock on the die's size");
  });

  test('places in a process of another scale', async () => {
    const { design } = await follow(worked, inputs(SCARCE, FIR, 'cmos-1200nm'));
    expect(lost(worked, design)).toBe(lost(worked, plain));
  });
});

describe('hand work outlasts', () => {
  const { method } = inputs(SCARCE).settings;

  test('placing the rest again, but only locks outlast placing all', async () => {
    const before = edited(worked, moveTo('ctrl', 3 * widthUm, 20));
    const modules = before.placement.modules.map((one) =>
      one.id === 'ctrl' ? { ...one, byHand: undefined } : one,
    );
    const scattered = { ...before, placement: { ...before.placement, modules } };
    expectKept(scattered, (await WORK.rework(scattered, 'replaceRest', method)).design);
    const { design } = await WORK.rework(before, 'replace', method);
    expect(lost(before, design)).toMatch(/^2 hand-placed modules/);
  });

  test('a new clock and a moved operation', () => {
    expectKept(worked, edited(worked, { kind: 'reclock', clockNs: 0.7 * worked.targetClockNs }));
    const [rebind] = worked.schedule.operations.flatMap(({ id, step }) =>
      legalCells(worked, id)
        .filter((cell) => cell.step !== step)
        .map((cell) => ({ kind: 'rebind', operation: id, step: cell.step, unit: cell.unit })),
    );
    expectKept(worked, edited(worked, rebind));
  });

  test('cooling', () => {
    const remedies = coolDown(worked, method);
    expect(remedies.map(({ design }) => lost(worked, design))).toContain('');
    for (const { design } of remedies) {
      expect(handWorkOf(design.placement)).toMatchObject({
        locked: ['mul0'],
        pins: ['h0'],
        keepOuts: 1,
      });
      expect(cornerOf(design, 'mul0')).toEqual(cornerOf(worked, 'mul0'));
    }
  });

  test('new routes on buses', async () => {
    const { design } = await WORK.synthesise(inputs(ON_BUSES));
    const [first, second, third] = design.bus.blocks;
    const before = edited(design, lock(first));
    const after = edited(before, { kind: 'reorder', ids: [first, third, second] });
    expect(after.bus.blocks).toEqual([first, third, second]);
    expectKept(before, after);
  });
});
