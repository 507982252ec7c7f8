import { type Memory, type MemoryShape, addressBitsOf } from '../../model/behaviour/behaviour.ts';
import { isClockedRam } from '../../model/behaviour/clocked-rams.ts';
import { whole } from '../../model/behaviour/wiring.ts';
import { type Unit, needsEnable } from '../../model/design/netlist.ts';
import { leastBy, range } from '../../model/util/collections.ts';
import { MEMORY_PINS, type MemoryPin, commentText } from './identifiers.ts';
import { Nets, declared, forSimulation, indent, literal, moduleDefinition } from './syntax.ts';
import { PORT_NAMES } from './units.ts';

export function pinWidth(memory: MemoryShape, pin: MemoryPin): number {
  if (pin === 'we') return memory.lanes ?? 1;
  return pin === 'addr' ? addressBitsOf(memory) : pin.endsWith('data') ? memory.type.width : 1;
}

export function pinDeclaration(memory: Memory, pin: MemoryPin, name: string): string {
  return `${pin === 'rdata' ? 'input ' : 'output'} wire ${declared(name, pinWidth(memory, pin))}`;
}

/** The wires that a port has to its memory's cells. */
export function cellPinsOf(memory: MemoryShape, port: number): MemoryPin[] {
  const access = isClockedRam(memory) ? memory.fit?.ports[port].access : undefined;
  if (memory.kind === 'rom' || access === 'read') return ['addr', 'rdata'];
  return access === 'write' ? ['we', 'addr', 'wdata'] : ['we', 'addr', 'wdata', 'rdata'];
}

/** What a memory calls a pin of one of its ports. */
export function pinOfPort(pin: string, port: number): string {
  return port > 0 ? `${pin}${port}` : pin;
}

/** A RAM or a ROM that is read without a clock; or the wires of a port that leads to one, or out of the design. */
export function memoryModule(name: string, unit: Unit, memory: Memory): string[] {
  const { kind, type, words, reset, lanes, fit } = memory;
  const nets = new Nets();
  unit.ports.forEach((port, index) =>
    nets.add(PORT_NAMES[index], PORT_NAMES[index], port.type.width),
  );
  const pins: readonly MemoryPin[] =
    kind === 'port' ? MEMORY_PINS : cellPinsOf(memory, unit.port ?? 0);
  const reads = pins.includes('rdata');
  if (reads) nets.add('rdata', 'rdata', type.width);
  const operand = (index: number, width: number): string =>
    index < unit.ports.length
      ? nets.read(whole(PORT_NAMES[index], unit.ports[index].type), width)
      : literal(0, width);
  const storing = unit.functions.indexOf('store');
  const stores =
    storing < 0
      ? "1'b0 && enable"
      : unit.functions.length > 1
        ? `enable && op == ${literal(storing, 1)}`
        : 'enable';
  const values = {
    en: 'enable',
    we: lanes
      ? `{${lanes}{enable}} & ${operand(2, lanes)}`
      : kind === 'port' && storing < 0
        ? "1'b0"
        : stores,
    addr: operand(0, addressBitsOf(memory)),
    wdata: operand(1, type.width),
  };
  const driven = pins.filter((pin) => pin !== 'rdata');
  const hasCells = kind !== 'port' && !unit.port;
  const ports = range(fit?.ports.length ?? 1);
  const body = hasCells
    ? [
        ...driven.map((pin) => `wire ${declared(pin, pinWidth(memory, pin))} = ${values[pin]};`),
        ...(reads ? [`wire ${declared('rdata', type.width)};`] : []),
        ...(kind === 'ram'
          ? (lanes ? clockedRam : ram)(memory, ports)
          : ports.flatMap((port) => rom(memory, port))),
      ]
    : driven.map((pin) => `assign ${pin} = ${values[pin]};`);
  const outer = hasCells
    ? ports
        .slice(1)
        .flatMap((port) =>
          cellPinsOf(memory, port).map(
            (pin) =>
              `${pin === 'rdata' ? 'output' : 'input '} wire ${declared(pinOfPort(pin, port), pinWidth(memory, pin))}`,
          ),
        )
    : pins.map((pin) => pinDeclaration(memory, pin, pin));
  const what = hasCells ? `the ${kind.toUpperCase()} for` : `${unit.port ? 'a' : 'the'} port to`;
  const places = fit?.arrays.map((array) => `${array.name} from word ${array.base}`).join(', ');
  return [
    `// ${unit.id}: ${what} ${commentText(memory.name)}, ${words} words of ${type.width} bits`,
    ...(hasCells && fit ? [`// on ${commentText(`${fit.part}, with ${places}`)}`] : []),
    ...moduleDefinition(
      name,
      [
        ...(hasCells && kind === 'ram'
          ? ['input  wire clk', ...(reset ? ['input  wire rst'] : [])]
          : []),
        ...(unit.functions.length > 1 ? ['input  wire op'] : []),
        ...(needsEnable(unit) ? ['input  wire enable'] : []),
        ...unit.ports.map(
          (port, index) => `input  wire ${declared(PORT_NAMES[index], port.type.width)}`,
        ),
        `output wire ${declared('y', unit.width)}`,
        ...outer,
      ],
      [
        ...body,
        `assign y = ${reads ? nets.read(whole('rdata', type), unit.width) : literal(0, unit.width)};`,
        ...nets.unused('unused'),
      ],
    ),
  ];
}

function rom(memory: Memory, port: number): string[] {
  const word = pinOfPort('word', port);
  return [...table(word, memory, port), `assign ${pinOfPort('rdata', port)} = ${word};`];
}

function table(target: string, memory: Memory, port: number): string[] {
  const { type, contents } = memory;
  const arms = contents.flatMap((value, address) =>
    value === '0'
      ? []
      : [
          `${literal(address, addressBitsOf(memory))}: ${target} = ${literal(BigInt(value), type.width)};`,
        ],
  );
  return [
    `reg ${declared(target, type.width)};`,
    'always @*',
    ...indent([
      `case (${pinOfPort('addr', port)})`,
      ...indent([...arms, `default: ${target} = ${literal(0, type.width)};`]),
      'endcase',
    ]),
  ];
}

function inRange(memory: Memory, own: (pin: string) => string): string {
  const { words } = memory;
  const bits = addressBitsOf(memory);
  return `wire ${own('in_range')} = ${words < 2 ** bits ? `${own('addr')} < ${literal(words, bits)}` : "1'b1"};`;
}

/**
 * A clocked design's RAM, with the source's power-up contents. If two ports write one word, the
 * later wins.
 */
function clockedRam(memory: Memory, ports: readonly number[]): string[] {
  const { type, words, contents, lanes = 1 } = memory;
  const laneBits = type.width / lanes;
  const each = (pin: MemoryPin, write: (own: (pin: string) => string) => string[]): string[] =>
    ports
      .filter((port) => cellPinsOf(memory, port).includes(pin))
      .flatMap((port) => write((own) => pinOfPort(own, port)));
  const first = range(words).map((word) => contents.at(word) ?? '0');
  const [usual] = leastBy([...Map.groupBy(first, String).values()], ({ length }) => -length);
  const word = (value: string): string => literal(BigInt(value), type.width);
  const writes = each('we', (own) =>
    range(lanes).map((lane) => {
      const [enable, bits] =
        lanes > 1 ? [`[${lane}]`, `[${(lane + 1) * laneBits - 1}:${lane * laneBits}]`] : ['', ''];
      return `if (${own('we')}${enable} && ${own('in_range')}) cells[${own('addr')}]${bits} <= ${own('wdata')}${bits};`;
    }),
  );
  return [
    `reg ${declared('cells', type.width)} [0:${words - 1}];`,
    'integer word;',
    'initial begin',
    ...indent([
      `for (word = 0; word < ${words}; word = word + 1) cells[word] = ${word(usual)};`,
      ...first.flatMap((value, at) => (value === usual ? [] : `cells[${at}] = ${word(value)};`)),
    ]),
    'end',
    ...each('addr', (own) => [inRange(memory, own)]),
    'always @(posedge clk) begin',
    ...indent(writes),
    'end',
    ...each('rdata', (own) => [
      `assign ${own('rdata')} = ${own('in_range')} ? cells[${own('addr')}] : ${word('0')};`,
    ]),
  ];
}

/** Reset cannot clear a RAM, so one that persists between runs has a valid bit for each word. */
function ram(memory: Memory, ports: readonly number[]): string[] {
  const { type, words, reset } = memory;
  const zero = literal(0, type.width);
  const each = (write: (own: (pin: string) => string, port: number) => string[]): string[] =>
    ports.flatMap((port) => write((pin) => pinOfPort(pin, port), port));
  const whenWritten = (effect: (own: (pin: string) => string) => string): string[] =>
    indent(each((own) => [`if (${own('we')} && ${own('in_range')}) ${effect(own)};`]));
  const cells = [
    `reg ${declared('cells', type.width)} [0:${words - 1}];`,
    ...each((own) => [inRange(memory, own)]),
    'always @(posedge clk) begin',
    ...whenWritten((own) => `cells[${own('addr')}] <= ${own('wdata')}`),
    'end',
  ];
  if (!reset) {
    return [
      ...cells,
      ...each((own) => [
        `assign ${own('rdata')} = ${own('in_range')} ? cells[${own('addr')}] : ${zero};`,
      ]),
      ...forSimulation([
        'integer word;',
        `initial for (word = 0; word < ${words}; word = word + 1) cells[word] = ${zero};`,
      ]),
    ];
  }
  return [
    ...cells,
    `reg ${declared('written', words)};`,
    'always @(posedge clk) begin',
    ...whenWritten((own) => `written[${own('addr')}] <= 1'b1`),
    '  if (rst) written <= 0;',
    'end',
    ...each((own, port) => [
      ...(reset === 'table' ? table(own('first'), memory, port) : []),
      `assign ${own('rdata')} = ${own('in_range')} && written[${own('addr')}] ? cells[${own('addr')}] : ${reset === 'table' ? own('first') : zero};`,
    ]),
  ];
}
