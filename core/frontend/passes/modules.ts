// Modules that are derived from a library's own. Their figures are estimates.
import { OPERATION_KINDS, OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import { type Figures, rippleOverlapNs, unitFigures } from '../../model/library/figures.ts';
import type { Library, Measured, ModuleSpec } from '../../model/library/library.ts';
import { greatest, leastBy, lookup, sum, unique } from '../../model/util/collections.ts';

const WIDTHS = [1, 4, 8, 16, 32, 64];
export const ALU = 'alu';
const ARITHMETIC: readonly OperationKind[] = ['add', 'sub', 'neg', 'lt', 'le', 'eq', 'ne'];
/** In an ALU the functions share one carry chain, and each further module adds this share of its own area. */
const ALU_SHARE = 0.25;

function derived(
  library: Library,
  parts: readonly ModuleSpec[],
  own: Pick<ModuleSpec, 'name' | 'class' | 'operations' | 'note'>,
  combine: (figures: Figures[]) => Measured,
): ModuleSpec {
  const at = (bits: number): Measured =>
    combine(parts.map((spec) => unitFigures(library, { ...spec, cycles: 1 }, [bits, bits], bits)));
  const measured = at(library.widthBits);
  const { shapes, pipelined, delayGrowth, areaGrowth, architecture } = parts[0];
  const { ripple } = parts[parts.length - 1];
  const { clockToOutputNs, setupNs } = library.register;
  const forClock = Math.ceil(
    (measured.delayNs + clockToOutputNs + setupNs) / (library.fixedClockNs ?? Infinity),
  );
  return {
    ...own,
    ...measured,
    shapes,
    cycles: greatest(parts, ({ cycles }) => cycles, forClock),
    pipelined,
    delayGrowth,
    areaGrowth,
    widths: WIDTHS.map((bits) => ({ bits, ...at(bits) })),
    ...(ripple && { ripple }),
    ...(parts.every((spec) => spec.architecture === architecture) &&
      architecture && { architecture }),
  };
}

/** With ALUs in place of its adders, subtracters and comparators: one of the fastest, and one of the smallest. */
export function withAlus(library: Library): Library {
  const isReplaced = (spec: ModuleSpec): boolean =>
    spec.cycles === 1 && spec.operations.some((kind) => ARITHMETIC.includes(kind));
  const classes = unique(library.modules.filter(isReplaced).map((spec) => spec.class));
  const byClass = Map.groupBy(library.modules, (spec) => spec.class);
  if (classes.length < 2) return library;
  const measures = { fast: 'delayNs', small: 'areaUm2' } as const;
  const alus = Object.entries(measures).map(([style, key]) => {
    const parts = classes.map((name) => leastBy(lookup(byClass, name), (spec) => spec[key]));
    const own = {
      name: `${ALU}-${style}`,
      class: ALU,
      operations: unique(parts.flatMap(({ operations }) => operations)),
      note: `Estimated from ${parts.map(({ name }) => name).join(', ')}.`,
    };
    const merged = (figures: Figures[], key: 'areaUm2' | 'energyPj'): number =>
      (1 - ALU_SHARE) * greatest(figures, (one) => one[key]) +
      ALU_SHARE * sum(figures, (one) => one[key]);
    const spec = derived(library, parts, own, (figures) => ({
      areaUm2: merged(figures, 'areaUm2'),
      delayNs: greatest(figures, ({ delayNs }) => delayNs) + library.mux.delayNs,
      energyPj: merged(figures, 'energyPj'),
    }));
    return { ...spec, ripple: undefined };
  });
  const distinct = alus[0].note === alus[1].note ? [{ ...alus[0], name: ALU }] : alus;
  const others = library.modules.filter((spec) => !classes.includes(spec.class));
  return { ...library, modules: [...distinct, ...others] };
}

/** With a module for each fused operator that it lacks: its fastest for the first operation, feeding each of its adders. */
export function withFusedModules(library: Library): Library {
  const able = (kind: OperationKind | undefined): ModuleSpec[] =>
    library.modules.filter(({ operations }) => kind && operations.includes(kind));
  const added = OPERATION_KINDS.flatMap((kind) => {
    const { fuses } = OPERATORS[kind];
    if (able(fuses).length === 0 || able(kind).length > 0) return [];
    return able('add').map((adder) => {
      const parts = [
        fuses === 'add' ? adder : leastBy(able(fuses), ({ delayNs }) => delayNs),
        adder,
      ];
      const own = {
        name: `${kind}-${adder.name}`,
        class: kind,
        operations: [kind],
        note: `Estimated from ${parts[0].name} feeding ${adder.name}.`,
      };
      return derived(library, parts, own, ([first, second]) => ({
        areaUm2: first.areaUm2 + second.areaUm2,
        delayNs: first.delayNs + second.delayNs - rippleOverlapNs(first, second),
        energyPj: first.energyPj + second.energyPj,
      }));
    });
  });
  return added.length > 0 ? { ...library, modules: [...library.modules, ...added] } : library;
}
