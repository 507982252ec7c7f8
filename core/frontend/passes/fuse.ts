import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import type { Library, ModuleSpec } from '../../model/library/library.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { ownEntry, unique } from '../../model/util/collections.ts';
import { Rewriter } from './rewriter.ts';

/** Makes one operation of each sum and the operation that feeds it alone, for the given fused operators. */
export function fused(behaviour: Behaviour, kinds: readonly OperationKind[]): Behaviour {
  const rewriter = new Rewriter(behaviour);
  return rewriter.rewritten((sum) => {
    if (sum.kind !== 'add') return undefined;
    for (const kind of kinds)
      for (const [port, operand] of sum.operands.entries()) {
        const feeder = rewriter.feeder(operand, sum);
        if (!feeder || feeder.kind !== OPERATORS[kind].fuses) continue;
        const operands = [...feeder.operands, sum.operands[1 - port]];
        return { operations: [{ ...sum, kind, operands }], absorbed: [feeder] };
      }
    return undefined;
  });
}

/** The behaviour as it is, and fused as far as the library can. A limit that names a fused module leaves only the latter. */
export function fusedFor(
  behaviour: Behaviour,
  { modules }: Library,
  { units = {} }: Constraints,
): Behaviour[] {
  const limitOf = (spec: ModuleSpec): number | undefined =>
    ownEntry(units, spec.name) ?? ownEntry(units, spec.class);
  const kindsOf = (spec: ModuleSpec): OperationKind[] =>
    spec.operations.filter((kind) => OPERATORS[kind].fuses);
  const able = modules.filter((spec) => limitOf(spec) !== 0 && kindsOf(spec).length > 0);
  if (able.length === 0) return [behaviour];
  const made = fused(behaviour, unique(able.flatMap(kindsOf)));
  return able.some(limitOf) ? [made] : unique([behaviour, made]);
}
