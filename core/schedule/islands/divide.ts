import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Block,
  type Operation,
  withBlocks,
} from '../../model/behaviour/behaviour.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf } from '../../model/behaviour/turns.ts';
import { type Wiring, mapSources, sourcesOf } from '../../model/behaviour/wiring.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import type { RegisterLoad, Task, TaskBlock } from '../problem/tasks.ts';
import { type Hosts, treeWithAnnexes } from './annexes.ts';
import type { IslandPlan } from './island-plan.ts';

/** The transfers of a plan, and who reads them. */
export interface Routes {
  readonly moves: readonly { readonly operation: Operation; readonly block: number }[];
  /** By reader, or `OUTPUTS`: the copies that it reads in place of values. */
  readonly renamed: ReadonlyMap<Reader, ReadonlyMap<string, string>>;
  readonly hosts: Hosts;
}

export const OUTPUTS = 'outputs';
export type Reader = Task | RegisterLoad | typeof OUTPUTS;

/** The plan's behaviour with an island for each operation and register, and with the transfers as operations. */
export function divided(plan: IslandPlan, { moves, renamed, hosts }: Routes): Behaviour {
  const { graph } = plan.problem.allocation;
  const { behaviour } = graph;
  const movesIn = Map.groupBy(moves, ({ block }) => block);
  const readBy = (reader: Reader | undefined, wiring: Wiring): Wiring => {
    const copies = reader && renamed.get(reader);
    return copies ? mapSources(wiring, (source) => copies.get(source) ?? source) : wiring;
  };
  const loadOf = ({ loads }: TaskBlock, name: string): RegisterLoad | undefined =>
    loads.find(({ stateRegister }) => graph.stateRegisters[stateRegister].name === name);
  const blocks = new Map(
    basicBlocksOf(behaviour).map(({ block }, index): [Block, Block] => {
      const own = graph.blocks[index];
      const operations = own.tasks.map((task) => ({
        ...task.operation,
        operands: task.operation.operands.map((operand) => readBy(task, operand)),
        island: plan.islandOfTask(task.index),
      }));
      const assignments = block.assignments.map((one) => ({
        ...one,
        value: readBy(loadOf(own, one.variable), one.value),
      }));
      const transfers = (movesIn.get(index) ?? []).map(({ operation }) => operation);
      return [block, { ...block, operations: interleaved(operations, transfers), assignments }];
    }),
  );
  const last = graph.blocks[graph.blocks.length - 1];
  const rewired = {
    ...withBlocks(behaviour, (block) => blocks.get(block) ?? block),
    state: behaviour.state.map((one) => ({
      ...one,
      next: readBy(loadOf(last, one.name), one.next),
    })),
    outputs: behaviour.outputs.map((one) => ({ ...one, value: readBy(OUTPUTS, one.value) })),
  };
  return {
    ...rewired,
    partition: { tree: treeWithAnnexes(plan.floorplan.tree, hosts), homes: homesIn(plan, rewired) },
  };
}

/** The register of an output lies where its value comes from. */
function homesIn(plan: IslandPlan, rewired: Behaviour): Record<string, number> {
  const { behaviour, values } = plan.problem.allocation.graph;
  const homes = new Map(values.map(({ name }, value) => [name, plan.homeOf(value)]));
  const lasting = new Set([...behaviour.state, ...behaviour.variables].map(({ name }) => name));
  const ofRegisters = stateRegistersOf(rewired).stateRegisters.map(({ name, next }) => {
    const beside = lasting.has(name) || !next ? name : sourcesOf(next).at(0);
    return [name, homes.get(beside ?? '') ?? 0] as const;
  });
  return Object.fromEntries([
    ...ofRegisters,
    ...arrivalsOf(behaviour).map(({ name }) => [name, lookup(homes, name)] as const),
  ]);
}

/** Each move comes just before the first operation that reads it, or else at the end. */
function interleaved(operations: readonly Operation[], moves: readonly Operation[]): Operation[] {
  const waiting = indexBy(moves, ({ id }) => id);
  const listed: Operation[] = [];
  const list = (operation: Operation): void => {
    waiting.delete(operation.id);
    for (const source of operation.operands.flatMap(sourcesOf))
      if (waiting.has(source)) list(lookup(waiting, source));
    listed.push(operation);
  };
  operations.forEach(list);
  for (const move of waiting.values()) list(move);
  return listed;
}
