import {
  type Bit,
  type Field,
  type Wiring,
  bitsOf,
  packBits,
} from '../../model/behaviour/wiring.ts';
import { range } from '../../model/util/collections.ts';

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line === '' ? line : `  ${line}`));
}

function commaSeparated(items: readonly string[]): string[] {
  return items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
}

const ITEMS_PER_LINE = 8;

/** A statement whose items are joined by an operator, over as many lines as they need. */
export function wrapped(
  opening: string,
  items: readonly string[],
  operator: string,
  none: string,
): string[] {
  const lines = range(Math.ceil(items.length / ITEMS_PER_LINE)).map((line) =>
    items.slice(line * ITEMS_PER_LINE, (line + 1) * ITEMS_PER_LINE).join(` ${operator} `),
  );
  const [first = none, ...rest] = lines;
  return `${[`${opening} ${first}`, ...rest].join(`\n  ${operator} `)};`.split('\n');
}

/** Lines for simulation only. They keep X from spreading out of data that is never used. */
export function forSimulation(lines: readonly string[]): string[] {
  return ['`ifndef SYNTHESIS', ...lines, '`endif'];
}

export function moduleDefinition(
  header: string,
  ports: readonly string[],
  body: readonly string[],
): string[] {
  return [
    `module ${header} (`,
    ...indent(commaSeparated(ports)),
    ');',
    ...indent(body),
    'endmodule',
  ];
}

export function instance(
  header: string,
  connections: readonly (readonly [string, string])[],
): string[] {
  return [
    `${header} (`,
    ...indent(commaSeparated(connections.map(([port, value]) => `.${port}(${value})`))),
    ');',
  ];
}

/** What follows `wire` or `reg` in a declaration. */
export function declared(name: string, width: number, signed = false): string {
  return `${signed ? 'signed ' : ''}${width > 1 ? `[${width - 1}:0] ` : ''}${name}`;
}

/** A net's bits by name, from the lowest. A net of one bit has no index. */
export function bitNames(net: string, width: number): string[] {
  return range(width).map((bit) => (width > 1 ? `${net}[${bit}]` : net));
}

/** Wider numbers are written in pieces, so that no token is long. */
const LITERAL_BITS = 256;

export function literal(value: bigint | number, width: number): string {
  const bits = BigInt.asUintN(width, BigInt(value));
  if (bits >> BigInt(LITERAL_BITS) > 0n) {
    const pieces = range(Math.ceil(width / LITERAL_BITS)).map((piece) => {
      const lsb = piece * LITERAL_BITS;
      return literal(bits >> BigInt(lsb), Math.min(LITERAL_BITS, width - lsb));
    });
    return `{${pieces.reverse().join(', ')}}`;
  }
  return bits < 1024n ? `${width}'d${bits}` : `${width}'h${bits.toString(16)}`;
}

/** The nets of one Verilog module. It writes wirings as expressions, and notes which bits they read. */
export class Nets {
  private readonly nets = new Map<string, { name: string; width: number; read: Set<number> }>();

  add(id: string, name: string, width: number): void {
    this.nets.set(id, { name, width, read: new Set() });
  }

  /** An expression of exactly `width` bits. */
  read(wiring: Wiring, width: number): string {
    const bits = bitsOf(wiring, width);
    for (const bit of bits)
      if (typeof bit !== 'number') this.nets.get(bit.source)?.read.add(bit.index);
    const parts = this.parts(bits);
    return parts.length === 1 ? parts[0] : `{${parts.join(', ')}}`;
  }

  /** Linters accept bits that end in a net called "unused", and synthesis drops it. */
  unused(name: string): string[] {
    const parts = [...this.nets].flatMap(([source, { width, read }]) =>
      this.parts(
        range(width)
          .filter((index) => !read.has(index))
          .map((index) => ({ source, index })),
      ),
    );
    return parts.length > 0 ? ['', `wire ${name} = &{1'b0, ${parts.join(', ')}};`] : [];
  }

  private parts(bits: readonly Bit[]): string[] {
    return packBits(bits)
      .reverse()
      .map((field) => this.field(field));
  }

  private field(field: Field): string {
    if (field.kind === 'constant') return literal(BigInt(`0b${field.digits}`), field.digits.length);
    const net = this.nets.get(field.source);
    if (!net) throw new Error(`no net is named ${field.source}`);
    const width = field.kind === 'fill' ? 1 : field.width;
    const bounds = width > 1 ? `${field.lsb + width - 1}:${field.lsb}` : field.lsb;
    const slice = width === net.width ? net.name : `${net.name}[${bounds}]`;
    return field.kind === 'fill' ? `{${field.width}{${slice}}}` : slice;
  }
}

export function task(
  name: string,
  parameters: readonly string[],
  body: readonly string[],
): string[] {
  return [`task ${name};`, ...indent([...parameters, 'begin', ...indent(body), 'end']), 'endtask'];
}
