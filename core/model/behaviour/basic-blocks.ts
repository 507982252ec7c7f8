import { indexBy, lookup, memoised, pushAll, sum } from '../util/collections.ts';
import { type Recursion, trampoline } from '../util/recursion.ts';
import {
  type Assignment,
  type Behaviour,
  type Block,
  type Exit,
  type Operation,
  type Region,
  type Section,
  isStateGraph,
} from './behaviour.ts';
import { type Guard, areExclusive, bitName, both, implies } from './guards.ts';
import { type StateRegister, stateRegistersOf, outputRegisterId } from './state-registers.ts';
import { turnsOf } from './turns.ts';
import { expectedVisits } from './visits.ts';
import type { Wiring } from './wiring.ts';

export interface Load extends Pick<Assignment, 'when'> {
  readonly stateRegister: StateRegister;
  readonly next: Wiring;
  /** For an output in a latency cycle: it is loaded exactly this many steps before the last. */
  readonly lead?: number;
}

/** Operations that are scheduled together, with no jump between them. */
export interface BasicBlock {
  readonly block: Block;
  readonly operations: readonly Operation[];
  /** They happen at once, so each reads the values from before any of them. */
  readonly loads: readonly Load[];
  /** The first whose guard is met is taken. The last has none. */
  readonly exits: readonly Exit[];
  /** The branches and loops around it, outermost first. */
  readonly sections: readonly Section[];
  /** Expected counts for one run of the behaviour: of its executions, and of the jumps into it from elsewhere. */
  readonly runs: number;
  readonly entries: number;
  /** The requested initiation interval, if it is pipelined. */
  readonly interval: number | undefined;
}

/** The behaviour as a control-flow graph, in source order. Empty blocks are bypassed. */
export const basicBlocksOf = memoised((behaviour: Behaviour): readonly BasicBlock[] => {
  if (isStateGraph(behaviour)) return statesOf(behaviour);
  const all = flatten(behaviour);
  const changing = new Set(behaviour.variables.map(({ name }) => name));
  const isVacant = ({ operations, loads, exits }: BasicBlock, index: number): boolean =>
    index > 0 &&
    operations.length + loads.length === 0 &&
    exits.every(({ when, to }) => to > index && when.every(({ source }) => !changing.has(source)));
  const kept = all.filter((block, index) => !isVacant(block, index));
  const numbers = new Map(kept.map((block, index) => [block, index]));
  function* followed(exits: readonly Exit[], known: Guard): Recursion<Exit[]> {
    const found: Exit[] = [];
    for (const { when, to } of exits) {
      if (areExclusive(known, when)) continue;
      const target = to < all.length ? numbers.get(all[to]) : kept.length;
      const guard = both(known, when);
      if (target === undefined) pushAll(found, yield followed(all[to].exits, guard));
      else found.push({ when: guard, to: target });
    }
    return reachable(found);
  }
  return kept.map((block) => ({ ...block, exits: trampoline(followed(block.exits, [])) }));
});

/** Drops each exit whose guard implies that of an earlier one, since it is never taken. */
function reachable(exits: readonly Exit[]): Exit[] {
  return exits.filter(
    ({ when }, index) => !exits.slice(0, index).some((earlier) => implies(when, earlier.when)),
  );
}

const stateRegistersByName = memoised((behaviour: Behaviour) =>
  indexBy(stateRegistersOf(behaviour).stateRegisters, ({ name }) => name),
);

function loadsOf(behaviour: Behaviour, { assignments }: Block): Load[] {
  return assignments.map(({ variable, value, when }) => ({
    stateRegister: lookup(stateRegistersByName(behaviour), variable),
    next: value,
    ...(when && { when }),
  }));
}

/** The loads that end a run: the state variables, and the outputs of a latency cycle. */
function finalLoadsOf(behaviour: Behaviour): Load[] {
  const carried = stateRegistersOf(behaviour).stateRegisters.flatMap((stateRegister) =>
    stateRegister.next ? [{ stateRegister, next: stateRegister.next }] : [],
  );
  const registers = stateRegistersByName(behaviour);
  const shown = (behaviour.turns ? turnsOf(behaviour) : []).flatMap(({ outputs, lead }) =>
    outputs.map((next, port) => ({
      stateRegister: lookup(registers, outputRegisterId(behaviour.outputs[port].name)),
      next,
      lead,
    })),
  );
  return [...carried, ...shown];
}

function statesOf(behaviour: Behaviour): BasicBlock[] {
  const blocks = behaviour.body.filter((region) => region.kind === 'block');
  const exits = blocks.map(({ state }) => state?.exits ?? []);
  const visits = expectedVisits(exits, behaviour.clocking ? 'in a cycle' : 'in a run');
  return blocks.map((block, index) => ({
    block,
    operations: block.operations,
    loads: loadsOf(behaviour, block),
    exits: exits[index],
    sections: [],
    runs: visits[index],
    entries: visits[index] * (block.state?.interval ? 1 - exits[index][0].chance : 1),
    interval: block.state?.interval,
  }));
}

function flatten(behaviour: Behaviour): BasicBlock[] {
  const chanceOf = chancesIn(behaviour);
  const blocks: BasicBlock[] = [];
  const visit = (body: readonly Region[], sections: readonly Section[], entries: number): void => {
    const around = sections.at(-1);
    const loop = around?.kind === 'loop' ? around : undefined;
    const runs = entries * (loop?.trips ?? 1);
    const head = blocks.length;
    body.forEach((region, position) => {
      if (region.kind !== 'block')
        return visit(region.body, [...sections, region], runs * chanceOf(region.enter));
      const isLast = position === body.length - 1;
      const loads = loadsOf(behaviour, region);
      const next = blocks.length + 1;
      const following = body.at(position + 1);
      // A block is followed by a section that may be jumped over, or else ends the body that it is in.
      const exits: Exit[] = [{ when: [], to: next + (following ? countBlocks(following) : 0) }];
      if (following && following.kind !== 'block')
        exits.unshift({ when: following.enter, to: next });
      else if (loop) exits.unshift({ when: loop.again, to: head });
      blocks.push({
        block: region,
        operations: region.operations,
        loads: isLast && !around ? [...loads, ...finalLoadsOf(behaviour)] : loads,
        exits,
        sections,
        runs,
        entries: body.length === 1 ? entries : runs,
        interval: body.length === 1 ? (around ? loop?.interval : behaviour.interval) : undefined,
      });
    });
  };
  visit(behaviour.body, [], 1);
  return blocks;
}

function countBlocks(region: Region): number {
  return region.kind === 'block' ? 1 : sum(region.body, countBlocks);
}

/** The probability of a guard. Conditions are taken to be independent, and even unless the behaviour says otherwise. */
export const chancesIn = memoised(({ odds }: Behaviour): ((guard: Guard) => number) => {
  const byBit = indexBy(odds, ({ condition }) => bitName(condition));
  return (guard) =>
    guard.reduce((chance, wanted) => {
      const { condition = wanted, probability = 0.5 } = byBit.get(bitName(wanted)) ?? {};
      const ofOne = condition.holds ? probability : 1 - probability;
      return chance * (wanted.holds ? ofOne : 1 - ofOne);
    }, 1);
});
