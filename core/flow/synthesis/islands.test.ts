import { describe, expect, it } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { build, read } from '../../../testing/designs.ts';
import { scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInIcarus } from '../../../testing/judges.ts';
import { randomGraph } from '../../../testing/random-graph.ts';
import { tryRandomProgram } from '../../../testing/random-trial.ts';
import { operationsOf, withOperations } from '../../model/behaviour/behaviour.ts';
import { undivided } from '../../model/behaviour/undivided.ts';
import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { islandCountOf, islandTransfersOf, islandsOf } from '../../model/design/islands.ts';
import { isRegisterFile } from '../../model/design/netlist.ts';
import { enclosing, intersection } from '../../model/physical/placement.ts';
import { indexBy, range, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { IslandDelays } from '../../schedule/islands/island-delays.ts';
import { IslandFloorplan } from '../../schedule/islands/island-floorplan.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { uniformChoices } from '../../schedule/selection/choices.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { verify } from '../../verify/verify.ts';

const WIRES = { library: 'scaled-45nm' };
const UNITS = { add: 4, mul: 2 };

/** Straight-line C. Each value is the sum or the product of two of the `reach` before it, and unread ones are outputs. */
function wideSource(random, count, reach) {
  const names = ['a', 'b', 'c', 'd'];
  const unread = new Set();
  const lines = range(count).map((index) => {
    const [x, y] = [0, 1].map(() => random.pick(names.slice(-reach)));
    for (const name of [x, y]) unread.delete(name);
    unread.add(names[names.push(`v${index}`) - 1]);
    return `  uint16_t v${index} = ${index % 3 ? `${x} + ${y}` : `(uint32_t)${x} * ${y}`};`;
  });
  const ports = [
    ...names.slice(0, 4).map((name) => `uint16_t ${name}`),
    ...[...unread].map((name) => `uint16_t *o${name}`),
  ];
  return [
    '#include <stdint.h>',
    `void top(${ports.join(', ')}) {`,
    ...lines,
    ...[...unread].map((name) => `  *o${name} = ${name};`),
    '}',
  ].join('\n');
}

const wide = (seed, count, reach) => read('top.c', wideSource(new Random(seed), count, reach));
const rules = (design) =>
  verify(design)
    .map(({ rule, message }) => `${rule}: ${message}`)
    .join('\n');
const changed = (design, id, change) => ({
  ...design,
  behaviour: withOperations(design.behaviour, ({ operations }) =>
    operations.map((one) => (one.id === id ? { ...one, ...change } : one)),
  ),
});

describe('islands', () => {
  it.each(range(4))(
    'keep the operations of random graph %i, and lie apart on the die',
    async (seed) => {
      const behaviour = await read('g.dot', randomGraph(new Random(seed), 50, 12));
      const islands = 2 + (seed % 4);
      const { design } = build(behaviour, { ...WIRES, constraints: { islands }, seed });
      const byId = (some) => indexBy(operationsOf(some), ({ id }) => id);
      expect(byId(undivided(design.behaviour))).toEqual(byId(behaviour));

      const placed = indexBy(design.placement.modules, ({ id }) => id);
      const boxes = islandsOf(design).map(({ members }) =>
        enclosing(members.map((id) => placed.get(id))),
      );
      expect(boxes).toHaveLength(islands);
      for (const [index, box] of boxes.entries())
        expect(boxes.slice(index + 1).filter((other) => intersection(box, other))).toEqual([]);
    },
  );

  it.each([3, 5, 12])('run random program %i as gcc or GHDL does', async (seed) => {
    const options = { lints: seed === 3, onIslands: true };
    const design = await tryRandomProgram(scratchFolder(), seed % 2 ? 'C' : 'VHDL', seed, options);
    expect(islandTransfersOf(design).length).toBeGreaterThan(0);
  });

  it('are chosen where wires are slow, and are then faster than one island and than a wire-blind schedule', async () => {
    const behaviour = await wide(1, 160, 20);
    const made = (constraints, method) =>
      build(behaviour, {
        ...WIRES,
        constraints: { units: { add: 6, mul: 4 }, ...constraints },
        ...method,
      });
    const { design, analysis } = made();
    const islands = islandCountOf(design.behaviour);
    expect(islands).toBeGreaterThan(1);
    expect(analysis.latencyNs).toBeLessThan(0.9 * made({ islands: 1 }).analysis.latencyNs);
    expect(analysis.latencyNs).toBeLessThan(
      made({ islands }, { wireFeedback: false, keepsPlan: true }).analysis.latencyNs,
    );
    expect(
      made({ units: { alu: 6, mul: 4 } }, { library: 'classic' }).design.behaviour.partition,
    ).toBeUndefined();
  });

  it('give a transfer the more cycles the further it goes', async () => {
    const [graph] = uniformChoices({
      behaviour: await wide(2, 30, 10),
      library: loadLibrary(WIRES.library),
      constraints: { units: UNITS },
    });
    const problem = { allocation: Allocation.full(graph), goal: { stretch: 1, limitNs: Infinity } };
    const inRow = (sideUm) => IslandFloorplan.inRows(Array(6).fill(sideUm ** 2), 6);
    const hopsFromFirst = (sideUm) => [
      ...new IslandDelays(problem, inRow(sideUm)).hops.subarray(0, 6),
    ];
    expect(hopsFromFirst(20)).toEqual([0, 1, 1, 1, 1, 1]);
    expect(hopsFromFirst(130)).toEqual([0, 1, 1, 2, 2, 3]);
    expect(hopsFromFirst(1000)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('keep values that wait long in register files and annexes, and still agree with gcc', async () => {
    const text = wideSource(new Random(3), 700, 300);
    const constraints = { units: { add: 2, mul: 1 }, islands: 2 };
    const { design } = build(await read('top.c', text), { ...WIRES, constraints, effort: 0.02 });
    const files = design.netlist.datapath.filter(isRegisterFile);
    expect(sum(files, ({ memory }) => memory.words)).toBeGreaterThan(60);
    expect(islandCountOf(design.behaviour)).toBeGreaterThan(2);
    const folder = scratchFolder();
    const vectors = runInGcc(
      folder,
      text,
      design.behaviour,
      stimuli(design.behaviour.inputs, 3, new Random(1)),
    );
    expect(runInIcarus(folder, design, vectors)).toBe('PASS: 3 runs');

    const load = operationsOf(design.behaviour).find(({ kind }) => kind === 'load');
    const elsewhere = constant(constantValue(load.operands[0]) ^ 1n);
    expect(rules(changed(design, load.id, { operands: [elsewhere] }))).toContain(
      `island: ${load.id} does not carry`,
    );
  });
});

describe('the verifier', () => {
  it('finds a transfer of another value, a stray operation, a missing bus and a controller out of step', async () => {
    const { design } = build(await wide(4, 40, 12), {
      ...WIRES,
      constraints: { units: UNITS, islands: 3 },
    });
    const [{ id }] = islandTransfersOf(design);
    const { island, id: first } = operationsOf(design.behaviour)[0];
    const { controller } = design.netlist;
    const [local, ...others] = controller.locals;
    const stuck = { ...local, terms: local.terms.map(([and, or]) => [and, `0${or.slice(1)}`]) };
    const onOneBus = { ...design.constraints, bus: { count: 1, segmented: false } };
    expect(rules(design)).toBe('');
    expect(rules(changed(design, id, { copyOf: 'a second' }))).toContain(`${id} does not carry`);
    expect(rules(changed(design, first, { island: (island + 1) % 3 }))).toContain('another island');
    expect(rules({ ...design, constraints: onOneBus })).toContain('more than 1 buses');
    expect(
      rules({
        ...design,
        netlist: { ...design.netlist, controller: { ...controller, locals: [stuck, ...others] } },
      }),
    ).toContain('dataflow');
  });
});
