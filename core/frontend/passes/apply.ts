import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { OPERATION_KINDS, OPERATORS } from '../../model/behaviour/operators.ts';
import { parseRewrite } from '../../model/behaviour/rewrites.ts';
import type { Library } from '../../model/library/library.ts';
import type { Inputs } from '../../model/settings/settings.ts';
import { sum } from '../../model/util/collections.ts';
import { balanced } from './balance.ts';
import { fused } from './fuse.ts';
import { ALU, withAlus, withFusedModules } from './modules.ts';
import { serialised, split } from './slice.ts';

const FUSED = OPERATION_KINDS.filter((kind) => OPERATORS[kind].fuses);

/** Applies the rewrites that follow parsing. Their order is fixed, since each can use what those before it make. */
export function rewritten(behaviour: Behaviour, rewrites: readonly string[] = []): Behaviour {
  const asked = new Map(rewrites.map(parseRewrite).map(({ kind, argument }) => [kind, argument]));
  let made = behaviour;
  if (asked.has('split')) made = split(made);
  if (asked.has('balance')) made = balanced(made);
  if (asked.has('fuse')) made = fused(made, FUSED);
  if (asked.has('serialise')) made = serialised(made, Number(asked.get('serialise') ?? 2));
  return made;
}

/** With the modules that a rewrite needs. */
export function libraryFor(library: Library, rewrite: string): Library {
  if (rewrite === 'alu') return withAlus(library);
  return rewrite === 'fuse' ? withFusedModules(library) : library;
}

/** What synthesis starts from once a rewrite is applied. */
export function withRewrite({ source, library, settings }: Inputs, rewrite: string): Inputs {
  const { kind, argument } = parseRewrite(rewrite);
  const { reading, constraints } = settings;
  const changed = libraryFor(library, rewrite);
  if (kind !== 'alu') {
    const isOpposed = (other: string): boolean => {
      const one = parseRewrite(other);
      return ['unroll', 'count'].includes(kind)
        ? ['unroll', 'count'].includes(one.kind) && one.argument === argument
        : one.kind === kind;
    };
    const rewrites = [...(reading.rewrites ?? []).filter((other) => !isOpposed(other)), rewrite];
    return {
      source,
      library: changed,
      settings: { ...settings, reading: { ...reading, rewrites } },
    };
  }
  const gone = library.modules.flatMap((spec) =>
    changed.modules.includes(spec) ? [] : [spec.class, spec.name],
  );
  const limits = Object.entries(constraints.units ?? {});
  const { lost, kept = [] } = Object.groupBy(limits, ([name]) =>
    gone.includes(name) ? 'lost' : 'kept',
  );
  const units = lost
    ? { ...Object.fromEntries(kept), [ALU]: sum(lost, ([, count]) => count) }
    : constraints.units;
  return {
    source,
    library: changed,
    settings: { ...settings, constraints: { ...constraints, units } },
  };
}
