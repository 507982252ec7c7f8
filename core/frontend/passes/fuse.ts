import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import type { Library } from '../../model/library/library.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { unique } from '../../model/util/collections.ts';
import { Rewriter } from './rewriter.ts';

/** Makes one operation of each sum and the operation that feeds it alone, for the given fused operators. */
export function fused(behaviour: Behaviour, kinds: readonly OperationKind[]): Behaviour {
  const rewriter = new Rewriter(behaviour);
  return rewriter.rewritten((sum) => {
    if (sum.kind !== 'add') return undefined;
    const fusions = kinds.flatMap((kind) =>
      sum.operands.flatMap((operand, port) => {
        const feeder = rewriter.feeder(operand, sum);
        if (!feeder || feeder.kind !== OPERATORS[kind].fuses) return [];
        return [
          {
            operations: [{ ...sum, kind, operands: [...feeder.operands, sum.operands[1 - port]] }],
            absorbed: [feeder],
          },
        ];
      }),
    );
    return fusions.at(0);
  });
}

/** The behaviour as it is, and fused as far as the library can. A limit that names a fused module leaves only the latter. */
export function fusedFor(
  behaviour: Behaviour,
  { modules }: Library,
  { units = {} }: Constraints,
): Behaviour[] {
  const limitOf = ({ name, class: own }: Library['modules'][number]): number | undefined =>
    [name, own]
      .map((key) => (Object.hasOwn(units, key) ? units[key] : undefined))
      .find((limit) => limit !== undefined);
  const able = modules.filter(
    (spec) => limitOf(spec) !== 0 && spec.operations.some((kind) => OPERATORS[kind].fuses),
  );
  if (able.length === 0) return [behaviour];
  const kinds = unique(
    able.flatMap(({ operations }) => operations.filter((kind) => OPERATORS[kind].fuses)),
  );
  return unique([
    ...(able.some((spec) => limitOf(spec)) ? [] : [behaviour]),
    fused(behaviour, kinds),
  ]);
}
