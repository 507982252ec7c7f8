import {
  type Behaviour,
  type Call,
  type Operation,
  operationsOf,
  regionsIn,
} from '../behaviour/behaviour.ts';
import { turnsOf } from '../behaviour/turns.ts';
import { sourcesOf } from '../behaviour/wiring.ts';
import { settingFixes } from '../settings/setting-values.ts';
import {
  entriesIn,
  greatest,
  indexBy,
  lookup,
  memoised,
  range,
  unique,
} from '../util/collections.ts';
import { InputError } from '../util/errors.ts';
import { type Design, lastStepOf } from './design.ts';
import { islandCountOf, islandsOfModules } from './islands.ts';

/** When a module needs each input, and has each output, in steps after it starts. */
export interface Profile {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** A module starts as soon as no input would be late. */
export function timed(
  { inputs, outputs }: Profile,
  arrivals: readonly number[],
): { start: number; outputs: number[] } {
  const start = greatest(inputs.keys(), (port) => arrivals[port] - inputs[port]);
  return { start, outputs: outputs.map((offset) => start + offset) };
}

/** The call that an operation belongs to. Memory accesses belong to the top level. */
export function callOf({ owner, memory }: Operation): string | undefined {
  return memory === undefined ? owner : undefined;
}

/** By operation: the function of the kept call that it belongs to. */
export const calleesOf = memoised(
  (behaviour: Behaviour): ReadonlyMap<string | undefined, string> => {
    const callees = new Map<string | undefined, string>(
      behaviour.calls?.map(({ id, callee }) => [id, callee]),
    );
    return new Map(
      operationsOf(behaviour).flatMap((operation) => {
        const callee = callees.get(callOf(operation));
        return callee === undefined ? [] : [[operation.id, callee]];
      }),
    );
  },
);

/** Each sample of a latency cycle makes its own calls. */
export function isOfOneCall(a: Operation, b: Operation): boolean {
  return callOf(a) === callOf(b) && a.turn === b.turn;
}

/** The id of a unit or a register inside a module. */
export function memberId(module: string, own: string): string {
  return module === '' ? own : `${module}-${own}`;
}

/** The module that `memberId` has put into an id, or `TOP`. */
export function moduleOfMember(id: string, modules: readonly string[]): number {
  return Math.max(
    TOP,
    modules.findIndex((module) => module !== '' && id.startsWith(memberId(module, ''))),
  );
}

/** The module number of the top level: the datapath outside all function modules. */
export const TOP = 0;

/** An island is numbered among the function modules, since it too has units and registers of its own. */
export function numberOfIsland(island: number): number {
  return island + 1;
}

/** By call: the name of the module that it has been given. */
const modulesOfCalls = memoised(
  ({ calls = [] }: Behaviour): ReadonlyMap<string | undefined, string | undefined> =>
    new Map(calls.map(({ id, module }) => [id, module])),
);

/** The function module whose call an operation belongs to. A transfer belongs to no call. */
export function functionModuleOf(behaviour: Behaviour, operation: Operation): string | undefined {
  return modulesOfCalls(behaviour).get(callOf(operation));
}

/**
 * The modules that calls have been given, by number, and the module of each operation. The top level has an empty
 * name, and so has an island that is no function module, since those are no part of their members' ids.
 */
export const moduleNumbersOf = memoised(
  (behaviour: Behaviour): { names: string[]; of: (operation: Operation) => number } => {
    const { calls = [], partition } = behaviour;
    const nameOf = (operation: Operation): string => functionModuleOf(behaviour, operation) ?? '';
    if (partition) {
      const names = range(1 + islandCountOf(behaviour)).map(() => '');
      const of = ({ island = 0 }: Operation): number => numberOfIsland(island);
      for (const operation of operationsOf(behaviour)) names[of(operation)] ||= nameOf(operation);
      return { names, of };
    }
    const names = unique(['', ...calls.map(({ module = '' }) => module)]);
    return { names, of: (operation) => names.indexOf(nameOf(operation)) };
  },
);

/** Gives the number of the function module or island that one of a design's units or registers is in. */
export function numberingOf(
  design: Pick<Design, 'behaviour' | 'schedule' | 'netlist'>,
): (id: string) => number {
  const { names } = moduleNumbersOf(design.behaviour);
  const islands = islandsOfModules(design, design.netlist.datapath);
  return (id) =>
    islands.has(id) ? numberOfIsland(lookup(islands, id)) : moduleOfMember(id, names);
}

/** A function module: the units, registers and multiplexers that run the calls of some functions. */
export interface Submodule {
  readonly id: string;
  readonly functions: readonly string[];
  readonly members: readonly string[];
  readonly calls: readonly (Omit<Call, 'module'> & {
    readonly firstStep: number;
    readonly lastStep: number;
    readonly profile: Profile;
  })[];
}

export const submodulesOf = memoised(
  ({ behaviour, schedule, netlist }: Design): readonly Submodule[] => {
    if (!behaviour.calls) return [];
    const slots = indexBy(schedule.operations, ({ id }) => id);
    const all = operationsOf(behaviour);
    const owned = Map.groupBy(all, callOf);
    const owners = new Map(all.map((operation) => [operation.id, callOf(operation)]));
    const kept = regionsIn(behaviour.body).flatMap((region) =>
      region.kind === 'block' ? region.assignments : [],
    );
    const leaving = new Set([
      ...all.flatMap((reader) =>
        reader.operands
          .flatMap(sourcesOf)
          .filter((source) => owners.get(source) !== callOf(reader)),
      ),
      ...turnsOf(behaviour).flatMap(({ outputs }) => outputs.flatMap(sourcesOf)),
      ...kept.flatMap(({ value }) => sourcesOf(value)),
      ...behaviour.state.flatMap(({ next }) => sourcesOf(next)),
    ]);
    const run = (
      { id, callee, line }: Call,
      operations: readonly Operation[],
    ): Submodule['calls'][number] => {
      const own = operations
        .map((operation) => ({ ...operation, slot: lookup(slots, operation.id) }))
        .sort((a, b) => a.slot.step - b.slot.step);
      const firstStep = own[0].slot.step;
      const reads = own.flatMap(({ operands, slot }) =>
        operands
          .flatMap(sourcesOf)
          .flatMap((source) => (owners.get(source) === id ? [] : { source, slot })),
      );
      const profile = {
        inputs: [...Map.groupBy(reads, ({ source }) => source).values()].map(
          ([{ slot }]) => slot.step - firstStep,
        ),
        outputs: own.flatMap(({ slot }) =>
          leaving.has(slot.id) ? lastStepOf(slot) + 1 - firstStep : [],
        ),
      };
      return {
        id,
        callee,
        line,
        firstStep,
        lastStep: greatest(own, ({ slot }) => lastStepOf(slot)),
        profile,
      };
    };
    const running = behaviour.calls.filter(({ id }) => owned.has(id));
    return [...Map.groupBy(running, ({ module = '' }) => module)].map(([id, calls]) => ({
      id,
      functions: unique(calls.map(({ callee }) => callee)),
      members: netlist.datapath
        .map((module) => module.id)
        .filter((own) => own.startsWith(memberId(id, ''))),
      calls: calls
        .flatMap((call) =>
          [...Map.groupBy(lookup(owned, call.id), ({ turn }) => turn).values()].map((own) =>
            run(call, own),
          ),
        )
        .sort((a, b) => a.firstStep - b.firstStep),
    }));
  },
);

export function describeProfile({ inputs, outputs }: Profile): string {
  return `in at ${inputs.join(' ') || 'none'}, out at ${outputs.join(' ') || 'none'}`;
}

export function describeSteps({ firstStep, lastStep }: Submodule['calls'][number]): string {
  return firstStep === lastStep ? `step ${firstStep}` : `steps ${firstStep} to ${lastStep}`;
}

export function noModules(): InputError {
  return new InputError(
    'no call makes operations that a module could hold; leave out --modules',
    undefined,
    settingFixes({ modules: null }),
  );
}

export function parseFunctions(text: string): string[] {
  const names = text.split(/[\s,]+/).filter(Boolean);
  const odd = names.find((name) => !/^\w+$/.test(name));
  if (odd !== undefined) throw new InputError(`'${odd}' is not the name of a function`);
  return names;
}

/** Reads a list such as `slow=fast`. */
export function parseEquivalents(text: string): Record<string, string> {
  const pairs = entriesIn(text).map((entry) => {
    const [, name, other] = /^\s*(\w+)\s*=\s*(\w+)\s*$/.exec(entry) ?? [];
    if (name !== undefined) return [name, other] as const;
    throw new InputError(`'${entry}' is not two functions; write called=other`);
  });
  return Object.fromEntries(pairs);
}
