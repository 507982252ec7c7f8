import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import { type Wiring, whole } from '../../model/behaviour/wiring.ts';
import type { Unit } from '../../model/design/netlist.ts';
import { type Architecture, type ModuleSpec, isPipelined } from '../../model/library/library.ts';
import { range } from '../../model/util/collections.ts';
import { type IntType, bitsToChoose, commonType } from '../../model/util/integers.ts';
import { productFunction, sumFunction } from './architectures.ts';
import { Nets, declared, forSimulation, indent, literal, moduleDefinition } from './syntax.ts';

export const PORT_NAMES = ['a', 'b', 'c'];

const INFIX: Partial<Record<OperationKind, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  and: '&',
  or: '|',
  xor: '^',
};
const COMPARISONS: Partial<Record<OperationKind, string>> = {
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
};

/** With `enabled`, a pipelined unit has an `advance` input that stalls its stages. */
export function unitModule(
  name: string,
  unit: Unit,
  spec: Pick<ModuleSpec, 'name' | 'cycles' | 'pipelined' | 'architecture'>,
  enabled: boolean,
): string[] {
  const { width, functions, ports } = unit;
  const logic = new UnitLogic(unit, spec.architecture);
  const choiceBits = bitsToChoose(functions.length);
  const results = functions.map((kind) => logic.result(kind));
  const choices = results
    .slice(0, -1)
    .map((result, index) => `op == ${literal(index, choiceBits)} ? ${result} :`);
  const assigned = (target: string): string[] =>
    choices.length > 0
      ? [`${target} =`, ...indent([...choices, `${results.at(-1)};`])]
      : [`${target} = ${results[0]};`];

  const stages = isPipelined(spec) ? range(spec.cycles).map((stage) => `stage${stage}`) : [];
  const pipeline = (): string[] => [
    ...assigned(`wire ${declared(stages[0], width)}`),
    `reg ${declared(stages.slice(1).join(', '), width)};`,
    `always @(posedge clk) ${enabled ? 'if (advance) ' : ''}begin`,
    ...indent(stages.slice(1).map((stage, index) => `${stage} <= ${stages[index]};`)),
    'end',
    `assign y = ${stages.at(-1)};`,
    ...forSimulation(stages.slice(1).map((stage) => `initial ${stage} = ${literal(0, width)};`)),
  ];
  const timing =
    spec.cycles === 1
      ? ''
      : `, ${spec.cycles} cycles${stages.length > 0 ? ', pipelined' : ' with its inputs held'}`;
  return [
    `// ${unit.id}: ${functions.join(', ')} on ${spec.name}${timing}`,
    ...moduleDefinition(
      name,
      [
        ...(stages.length > 0
          ? ['input  wire clk', ...(enabled ? ['input  wire advance'] : [])]
          : []),
        ...(choiceBits > 0 ? [`input  wire ${declared('op', choiceBits)}`] : []),
        ...ports.map(({ type }, port) => `input  wire ${declared(PORT_NAMES[port], type.width)}`),
        `output wire ${declared('y', width)}`,
      ],
      [
        ...[...logic.functions.values()].flat(),
        ...logic.wires.values(),
        ...(stages.length > 0 ? pipeline() : assigned('assign y')),
        ...logic.nets.unused('unused'),
      ],
    ),
  ];
}

/** Every operand is sized by hand, so that nothing is left to Verilog's rules of width and sign. */
class UnitLogic {
  readonly nets = new Nets();
  /** The declarations of intermediate wires, by name. */
  readonly wires = new Map<string, string>();
  readonly functions = new Map<string, string[]>();
  private readonly unit: Unit;
  private readonly architecture: Architecture | undefined;

  constructor(unit: Unit, architecture: Architecture | undefined) {
    this.architecture = unit.width > 1 ? architecture : undefined;
    this.unit = unit;
    unit.ports.forEach(({ type }, port) =>
      this.nets.add(PORT_NAMES[port], PORT_NAMES[port], type.width),
    );
  }

  /** An expression as wide as the unit. */
  result(kind: OperationKind): string {
    const { width, ports } = this.unit;
    const { fuses } = OPERATORS[kind];
    if (fuses) return this.sum(this.result(fuses), this.port(2, width));
    const structural = this.architecture && this.structural(kind, this.architecture);
    if (structural) return structural;
    // With `$signed`, a synthesis tool leaves out the partial products of the sign extension.
    if (kind === 'mul' && ports.some(({ type }) => type.signed && type.width < width))
      return `$unsigned($signed(${this.port(0, width)}) * $signed(${this.port(1, width)}))`;
    if (INFIX[kind]) return `(${this.port(0, width)} ${INFIX[kind]} ${this.port(1, width)})`;
    if (COMPARISONS[kind]) {
      const type = commonType([ports[0].type, ports[1].type]);
      const test = `(${this.number(0, type)} ${COMPARISONS[kind]} ${this.number(1, type)})`;
      return width > 1 ? `{${literal(0, width - 1)}, ${test}}` : test;
    }
    switch (kind) {
      case 'move':
        return this.port(0, width);
      case 'neg':
        return `(-${this.port(0, width)})`;
      case 'select':
        return `(|${this.port(2)} ? ${this.port(0, width)} : ${this.port(1, width)})`;
      case 'shl':
        return `(${this.port(0, width)} << ${this.port(1)})`;
      case 'shr': {
        const type = { width: Math.max(width, ports[0].type.width), signed: ports[0].type.signed };
        return this.read(this.wire('shifted', type, `${this.number(0, type)} >>> ${this.port(1)}`));
      }
      case 'div':
      case 'rem':
      case 'mod':
        return this.division(kind);
      default:
        throw new Error(`a ${kind} operation has no hardware`);
    }
  }

  private sum(a: string, b: string): string {
    if (!this.architecture) return `(${a} + ${b})`;
    this.functions.set('sum', sumFunction(this.architecture, this.unit.width));
    return `sum(${a}, ${b}, 1'b0)`;
  }

  /** Arithmetic written out in a given architecture, which a synthesis tool would otherwise choose. */
  private structural(kind: OperationKind, architecture: Architecture): string | undefined {
    const { width } = this.unit;
    if (!['add', 'sub', 'neg', 'mul'].includes(kind)) return undefined;
    const a = this.port(0, width);
    this.functions.set('sum', sumFunction(architecture, width));
    if (kind === 'neg') return `sum(${literal(0, width)}, ~${a}, 1'b1)`;
    const b = this.port(1, width);
    if (kind !== 'mul') return kind === 'add' ? `sum(${a}, ${b}, 1'b0)` : `sum(${a}, ~${b}, 1'b1)`;
    this.functions.set('product', productFunction(width));
    return `product(${a}, ${b})`;
  }

  /** Division by zero gives 0, and leaves the dividend as the remainder. */
  private division(kind: 'div' | 'rem' | 'mod'): string {
    const common = commonType(this.unit.ports.slice(0, 2).map(({ type }) => type));
    // The spare bit keeps the most negative number over −1 from overflowing in a simulator.
    const type = {
      width: Math.max(common.width + Number(common.signed), this.unit.width),
      signed: common.signed,
    };
    const zero = `${type.width}'${type.signed ? 's' : ''}d0`;
    const dividend = this.read(this.wire('dividend', type, this.port(0, type.width)), type.width);
    const divisor = this.read(this.wire('divisor', type, this.port(1, type.width)), type.width);
    const divided = (name: string, ifZero: string, operator: string): Wiring =>
      this.wire(
        name,
        type,
        `${divisor} == ${zero} ? ${ifZero} : ${dividend} ${operator} ${divisor}`,
      );
    if (kind === 'div') return this.read(divided('quotient', zero, '/'));
    const remainder = divided('remainder', dividend, '%');
    if (kind === 'rem' || !type.signed) return this.read(remainder);
    const top = type.width - 1;
    const wrongSign = `${this.read(remainder, type.width)} != ${zero} && remainder[${top}] != divisor[${top}]`;
    return this.read(this.wire('modulus', type, `${wrongSign} ? remainder + divisor : remainder`));
  }

  private port(port: number, width = this.unit.ports[port].type.width): string {
    return this.nets.read(whole(PORT_NAMES[port], this.unit.ports[port].type), width);
  }

  private number(port: number, type: IntType): string {
    return type.signed ? `$signed(${this.port(port, type.width)})` : this.port(port, type.width);
  }

  private wire(name: string, type: IntType, value: string): Wiring {
    if (!this.wires.has(name)) this.nets.add(name, name, type.width);
    this.wires.set(name, `wire ${declared(name, type.width, type.signed)} = ${value};`);
    return whole(name, type);
  }

  private read(wire: Wiring, width = this.unit.width): string {
    return this.nets.read(wire, width);
  }
}
