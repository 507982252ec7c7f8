import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import { constant } from '../../model/behaviour/wiring.ts';
import type { ModuleSpec } from '../../model/library/library.ts';
import { range } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { muxModule, registerModule } from '../verilog/parts.ts';
import { unitModule } from '../verilog/units.ts';

export const WIDTH_BITS = 16;
export const MUX_INPUTS = 4;

export type Kind = Pick<ModuleSpec, 'name' | 'class' | 'operations' | 'architecture'> & {
  /** The functions that its specimen implements. */
  readonly functions: readonly OperationKind[];
  readonly widths: readonly number[];
};

const kind = (name: string, operations: OperationKind[], more: Partial<Kind> = {}): Kind => ({
  name,
  class: name.replace(/-.*/, ''),
  operations,
  functions: operations.slice(0, 1),
  widths: [1, 4, 8, 16, 32, 64],
  ...more,
});
const COMPARING: OperationKind[] = ['lt', 'le', 'eq', 'ne', 'branch'];
const QUADRATIC = { widths: [2, 4, 8, 16, 32] };

export const RIPPLE = kind('add-ripple', ['add'], { architecture: 'ripple' });
export const SELECT = kind('select', ['select']);
export const KINDS: readonly Kind[] = [
  kind('add-tree', ['add']),
  RIPPLE,
  kind('add-select', ['add'], { architecture: 'carry-select' }),
  kind('add-prefix', ['add'], { architecture: 'prefix' }),
  kind('sub-tree', ['sub', 'neg']),
  kind('sub-ripple', ['sub', 'neg'], { architecture: 'ripple' }),
  kind('sub-select', ['sub', 'neg'], { architecture: 'carry-select' }),
  kind('sub-prefix', ['sub', 'neg'], { architecture: 'prefix' }),
  kind('cmp', COMPARING),
  kind('mul-tree', ['mul'], QUADRATIC),
  kind('mul-array', ['mul'], { ...QUADRATIC, architecture: 'ripple' }),
  kind('div', ['div', 'rem', 'mod'], { widths: [4, 8, 16] }),
  kind('logic', ['xor', 'and', 'or']),
  kind('shift', ['shl', 'shr'], { widths: [4, 8, 16, 32, 64] }),
  SELECT,
];

export function specimenName({ name }: Kind, bits: number): string {
  return `${name.replace('-', '_')}_${bits}`;
}

function specimen(one: Kind, bits: number): string[] {
  const [first] = one.functions;
  const widths = range(OPERATORS[first].arity).map((port) =>
    port === 2 ? 1 : port === 1 && first === 'shl' ? bitsToChoose(bits) : bits,
  );
  const unit = {
    kind: 'unit' as const,
    id: one.name,
    module: one.name,
    width: one.class === 'cmp' ? 1 : bits,
    ports: widths.map((width, port) => ({
      type: { width, signed: bits > 1 && width === bits && port < 2 },
      source: constant(0n),
    })),
    functions: one.functions,
  };
  return unitModule(specimenName(one, bits), unit, { ...one, cycles: 1, pipelined: false }, false);
}

/** The Verilog to synthesise and measure: a unit of each kind and width, a register and a multiplexer. */
export function specimensVerilog(): string {
  const modules = [
    ...KINDS.flatMap((one) => one.widths.map((bits) => specimen(one, bits))),
    registerModule('register'),
    muxModule('mux', MUX_INPUTS),
  ];
  return modules.flat().join('\n').replaceAll('WIDTH = 1', `WIDTH = ${WIDTH_BITS}`);
}
