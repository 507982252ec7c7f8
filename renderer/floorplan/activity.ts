import { type Design, lastStepOf } from '../../core/model/design.ts';
import { inputsOf, wordsIn } from '../../core/model/netlist.ts';
import { OPERATORS } from '../../core/model/operators.ts';
import { sourcesOf } from '../../core/model/wiring.ts';

/** What is at work in one step. */
export interface Activity {
  /** By module: the operation that it runs or the value that it loads; empty for a multiplexer. */
  readonly working: ReadonlyMap<string, string>;
  readonly transfers: readonly { readonly from: string; readonly to: string }[];
}

export function activityIn({ netlist, schedule, bus }: Design, step: number): Activity {
  const driven = wordsIn(netlist.controller, step).flatMap((word) =>
    netlist.datapath
      .filter(({ id }) => Object.hasOwn(word, id))
      .map((module) => ({ module, choice: word[module.id] })),
  );
  const working = new Map([
    ...driven.map(({ module: { id } }) => [id, ''] as const),
    ...schedule.operations
      .filter((slot) => slot.step <= step && step <= lastStepOf(slot))
      .map(({ id, unit }) => [unit, id] as const),
    ...schedule.stays
      .filter(({ from }) => from === step + 1)
      .map(({ value, register }) => [register, `← ${value}`] as const),
  ]);
  const transfers = driven.flatMap(({ module, choice }) => {
    const inputs = inputsOf(module);
    const used =
      module.kind === 'mux'
        ? [inputs[choice]]
        : module.kind === 'unit'
          ? inputs.slice(0, OPERATORS[module.functions[choice]].arity)
          : inputs;
    return used.flatMap(sourcesOf).map((from) => ({ from, to: module.id }));
  });
  // The buses show their own transfers.
  for (const { id, role } of bus?.parts ?? []) if (role === 'switch') working.delete(id);
  return { working, transfers: bus ? [] : transfers };
}
