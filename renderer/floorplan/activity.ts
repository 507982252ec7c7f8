import { sourcesOf } from '../../core/model/behaviour/wiring.ts';
import { wordsIn } from '../../core/model/design/controller.ts';
import { type Design, lastStepOf } from '../../core/model/design/design.ts';
import { arityOf, inputsOf } from '../../core/model/design/netlist.ts';
import type { Cycle } from '../../core/model/results/trial.ts';
import { indexBy, lookup } from '../../core/model/util/collections.ts';

/** The operations that a unit runs, or the value that a register loads. A multiplexer has none. */
export interface Work {
  readonly ids: readonly string[];
  readonly isLoad?: true;
}

/** What is at work in one step, or in the steps of one cycle. */
export interface Activity {
  readonly working: ReadonlyMap<string, Work>;
  /** While a run is shown. */
  readonly values?: Cycle['values'];
  readonly transfers: readonly { readonly from: string; readonly to: string }[];
}

export function activityIn(
  { behaviour, netlist, schedule, bus }: Design,
  { steps, values }: Pick<Cycle, 'steps'> & Partial<Cycle>,
): Activity {
  const modules = indexBy(netlist.datapath, ({ id }) => id);
  const driven = steps
    .flatMap((step) => wordsIn(netlist.controller, step).flat())
    .map(({ module, choice }) => ({ module: lookup(modules, module), choice }));
  const running = schedule.operations.filter((slot) =>
    steps.some((step) => slot.step <= step && step <= lastStepOf(slot)),
  );
  const working = new Map<string, Work>([
    ...driven.map(({ module: { id } }) => [id, { ids: [] }] as const),
    ...[...Map.groupBy(running, ({ unit }) => unit)].map(
      ([unit, slots]) => [unit, { ids: slots.map(({ id }) => id) }] as const,
    ),
    ...schedule.stays
      .filter(({ from }) => steps.includes(from - 1))
      .map(({ value, register }) => [register, { ids: [value], isLoad: true }] as const),
  ]);
  const transfers = driven.flatMap(({ module, choice }) => {
    const inputs = inputsOf(module);
    const used =
      module.kind === 'mux'
        ? [inputs[choice]]
        : module.kind === 'unit'
          ? inputs.slice(0, arityOf(module, choice))
          : inputs;
    return used.flatMap(sourcesOf).map((from) => ({ from, to: module.id }));
  });
  // The buses and the links show their own transfers.
  for (const { id, role } of bus?.parts ?? []) if (role === 'switch') working.delete(id);
  return { working, values, transfers: bus || behaviour.partition ? [] : transfers };
}
