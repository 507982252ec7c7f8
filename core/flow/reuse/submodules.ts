import { type Behaviour, type Call, operationsOf } from '../../model/behaviour/behaviour.ts';
import {
  callOf,
  moduleNumbersOf,
  moduleOfMember,
  noModules,
} from '../../model/design/submodules.ts';
import { leastBy, unique } from '../../model/util/collections.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { withModules } from '../modules/realise.ts';
import { counterpartsOf } from './counterparts.ts';
import type { Existing } from './existing.ts';

/**
 * Gives each kept call the module that ran most of its operations before. A new call takes the least busy module
 * of its function, and a function that has none gets a new one.
 */
export function inExistingModules(
  { behaviour, library }: TaskGraph,
  existing: Existing,
): Behaviour {
  if (!behaviour.calls) return behaviour;
  const { design } = existing;
  const owned = Map.groupBy(operationsOf(behaviour), callOf);
  const counterparts = design && counterpartsOf(behaviour, design.behaviour);
  const units = new Map(design?.schedule.operations.map(({ id, unit }) => [id, unit]));
  const calls: Call[] = [];
  for (const call of behaviour.calls) {
    const operations = owned.get(call.id);
    if (!operations) continue;
    const able = ['', ...modulesFor(call.callee, existing)];
    const before = operations.map(
      ({ id }) => able[moduleOfMember(units.get(counterparts?.get(id) ?? '') ?? '', able)],
    );
    const load = (module: string): number =>
      calls.filter((one) => one.module === module).length / (calls.length + 1) -
      before.filter((one) => one === module).length;
    calls.push({ ...call, module: able.length > 1 ? leastBy(able.slice(1), load) : undefined });
  }
  if (calls.length === 0) throw noModules();
  const homeless = Map.groupBy(
    calls.filter(({ module }) => module === undefined),
    ({ callee }) => callee,
  );
  const groups = [...homeless.values()].map((own) => own.map(({ id }) => id));
  return withModules({ ...behaviour, calls }, groups, library);
}

/** A sketch tells a function's modules only by the names of their parts, such as `rotate0-mul0`. */
function modulesFor(callee: string, { design, ids }: Existing): string[] {
  if (design)
    return unique(
      (design.behaviour.calls ?? []).flatMap(
        (call) => (call.callee === callee && call.module) || [],
      ),
    );
  return unique(
    ids.flatMap((id) => {
      const [, module, stem] = /^((\w+?)_?\d+)-/.exec(id) ?? [];
      return module && (stem === 'shared' || `_${stem}_`.includes(`_${callee}_`)) ? module : [];
    }),
  );
}

/** Without the units and registers of modules that the behaviour no longer has. */
export function withoutLostModules(existing: Existing, behaviour: Behaviour): Existing {
  if (!existing.design) return existing;
  const [was, now] = [existing.design.behaviour, behaviour].map(
    (one) => moduleNumbersOf(one).names,
  );
  const isKept = (id: string): boolean => now.includes(was[moduleOfMember(id, was)]);
  return {
    ...existing,
    units: existing.units.filter(({ id }) => isKept(id)),
    registers: existing.registers.filter(isKept),
  };
}
