// A mapped design as one flat netlist, with buffered wires between its modules.
import { FF_PER_PF } from '../../core/io/cells/lef.ts';
import type { CellLibrary } from '../../core/io/cells/liberty.ts';
import type { Point } from '../../core/model/physical/placement.ts';
import { lookup, range, remembered, sum } from '../../core/model/util/collections.ts';
import type { Bit, BufferCell, Mapped, MappedModule } from './mapping.ts';
import { type Branch, distanceUm, routed } from './routing.ts';

/** Real cells, and wires in proportion to them. */
export interface Technology {
  readonly cells: CellLibrary;
  readonly buffer: BufferCell;
  /** The input of the smallest two-input gate. */
  readonly pinPf: number;
  readonly ohmPerUm: number;
  readonly pfPerUm: number;
}

/** The most load, in pins, on a module's own gate and on a buffer. */
const GATE_PINS = 4;
const BUFFER_PINS = 16;
/** A wire is a ladder of sections of at most this many pins, and a repeater may follow any of them. */
const SECTION_PINS = 2;

/** Pins are named as `instance/pin`. */
export interface Circuit {
  readonly verilog: string;
  readonly spef: string;
  /** By `instance.port` of the top module: the pins of the gates that read it, or that drive it. */
  readonly pinsAt: ReadonlyMap<string, readonly string[]>;
}

interface Gate {
  readonly name: string;
  readonly type: string;
  readonly nets: Record<string, string>;
}

interface Pin {
  readonly gate: Gate;
  readonly name: string;
  readonly at: Point;
}

/** A node of an RC tree, with all that it drives up to the next buffers. */
interface Load {
  readonly pf: number;
  readonly pin?: Pin;
  /** The wire from it to its `next` loads. */
  readonly lengthUm: number;
  readonly next: readonly Load[];
}

/** `places` gives the position of each instance and port of the top module. The clock is ideal. */
export function circuitOf(
  top: MappedModule,
  parts: Mapped['parts'],
  places: ReadonlyMap<string, Point>,
  technology: Technology,
): Circuit {
  const wirer = new Wirer(technology);
  const pinsAt = new Map<string, string[]>();
  const drivers = new Map<string, Pin>();
  const sinks = new Map<string, Pin[]>();
  const clock = top.ports.clk?.bits[0];
  const outer = (bit: Bit): string =>
    bit === clock ? 'clk' : typeof bit === 'number' ? `n${bit}` : `1'b${bit === '1' ? 1 : 0}`;
  const join = (pin: Pin, net: string, isOutput: boolean): void => {
    pin.gate.nets[pin.name] = net;
    if (isOutput) drivers.set(net, pin);
    else if (/^n\d+$/.test(net)) remembered(sinks, net, () => []).push(pin);
  };
  for (const [instance, { type, connections }] of Object.entries(top.cells)) {
    const { ports, cells } = parts[type];
    const at = lookup(places, instance);
    const outward = new Map(
      Object.entries(ports).flatMap(([port, { bits }]) =>
        bits.map((bit, index) => [bit, { port, net: outer(connections[port][index]) }] as const),
      ),
    );
    Object.values(cells).forEach((cell, index) => {
      const gate = wirer.gate(`${instance}_g${index}`, cell.type);
      for (const [name, [bit]] of Object.entries(cell.connections)) {
        const { isOutput } = lookup(lookup(technology.cells.cells, cell.type).pins, name);
        const end = typeof bit === 'number' ? outward.get(bit) : undefined;
        if (!end) {
          gate.nets[name] = typeof bit === 'number' ? `${instance}_n${bit}` : outer(bit);
          continue;
        }
        join({ gate, name, at }, end.net, isOutput);
        if (isOutput === (ports[end.port].direction === 'output'))
          remembered(pinsAt, `${instance}.${end.port}`, () => []).push(`${gate.name}/${name}`);
      }
    });
  }
  // Each bit of the die's ports has a buffer as its pad.
  const pads = Object.entries(top.ports).flatMap(([port, { direction, bits }]) =>
    bits.map((bit, index) => {
      if (bit === clock) return { direction, name: 'clk' };
      const name = `${port}_pad${index}`;
      const { input, output } = wirer.buffer(lookup(places, port));
      const [inside, outside] = direction === 'input' ? [output, input] : [input, output];
      outside.gate.nets[outside.name] = name;
      join(inside, outer(bit), inside === output);
      return { direction, name };
    }),
  );
  for (const [net, readers] of sinks) wirer.wire(lookup(drivers, net), readers);
  const verilog = [
    `module top (${pads.map(({ name }) => name).join(', ')});`,
    ...pads.map(({ direction, name }) => `${direction} ${name};`),
    ...wirer.gates.map(({ name, type, nets }) => {
      const pins = Object.entries(nets).map(([pin, net]) => `.${pin}(${net})`);
      return `${type} ${name} (${pins.join(', ')});`;
    }),
    'endmodule\n',
  ];
  return { verilog: verilog.join('\n'), spef: [SPEF_HEADER, ...wirer.nets].join('\n'), pinsAt };
}

const SPEF_HEADER = `*SPEF "IEEE 1481-1998"
*DESIGN "top"
*DATE ""
*VENDOR ""
*PROGRAM "Planform"
*VERSION ""
*DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 NS
*C_UNIT 1 FF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
`;

/** Routes nets, and buffers them from the sinks towards the driver wherever a load would pass its limit. */
class Wirer {
  readonly gates: Gate[] = [];
  /** As SPEF. */
  readonly nets: string[] = [];
  private readonly technology: Technology;

  constructor(technology: Technology) {
    this.technology = technology;
  }

  gate(name: string, type: string): Gate {
    const gate = { name, type, nets: {} };
    this.gates.push(gate);
    return gate;
  }

  buffer(at: Point): { input: Pin; output: Pin } {
    const { name, input, output } = this.technology.buffer;
    const gate = this.gate(`buffer_g${this.gates.length}`, name);
    return { input: { gate, name: input, at }, output: { gate, name: output, at } };
  }

  wire(driver: Pin, sinks: readonly Pin[]): void {
    const { buffer, pinPf } = this.technology;
    const load = this.loadAt(routed(driver.at, sinks));
    const isStrong = driver.gate.type === buffer.name || load.pf <= GATE_PINS * pinPf;
    this.drive(driver, isStrong ? load : this.buffered(load, driver.at));
  }

  private pinLoad(pin: Pin): Load {
    const { pins } = lookup(this.technology.cells.cells, pin.gate.type);
    return { pf: lookup(pins, pin.name).capacitancePf, pin, lengthUm: 0, next: [] };
  }

  private buffered(load: Load, at: Point): Load {
    const { input, output } = this.buffer(at);
    this.drive(output, load);
    return this.pinLoad(input);
  }

  private loadAt(branch: Branch<Pin>): Load {
    const limitPf = BUFFER_PINS * this.technology.pinPf;
    const together = (next: readonly Load[]): Load => ({
      pf: sum(next, ({ pf }) => pf),
      lengthUm: 0,
      next,
    });
    let loads = [
      ...branch.children.map((child) => this.through(distanceUm(branch, child), child)),
      ...branch.sinks.map((pin) => this.pinLoad(pin)),
    ];
    // Each round adds one level to a tree of buffers.
    while (together(loads).pf > limitPf) {
      const groups: Load[][] = [[]];
      for (const load of loads) {
        const last = groups[groups.length - 1];
        if (last.length > 0 && together(last).pf + load.pf > limitPf) groups.push([load]);
        else last.push(load);
      }
      loads = groups.map((group) => this.buffered(together(group), branch));
    }
    return together(loads);
  }

  /** A branch as it is seen from the far end of the wire that leads to it. */
  private through(wireUm: number, branch: Branch<Pin>): Load {
    const { pinPf, pfPerUm } = this.technology;
    const sections = Math.max(1, Math.ceil((wireUm * pfPerUm) / (SECTION_PINS * pinPf)));
    const lengthUm = wireUm / sections;
    const wirePf = lengthUm * pfPerUm;
    return range(sections).reduce((load): Load => {
      const next = load.pf + wirePf > BUFFER_PINS * pinPf ? this.buffered(load, branch) : load;
      return { pf: next.pf + wirePf, lengthUm, next: [next] };
    }, this.loadAt(branch));
  }

  /** Makes a net of a driver and its load. Each section of wire has half its capacitance at either end. */
  private drive(driver: Pin, load: Load): void {
    const { ohmPerUm, pfPerUm } = this.technology;
    const net = `w${this.nets.length}`;
    const connections: string[] = [];
    const resistors: string[] = [];
    const nodeFf = new Map<string, number>();
    const connect = ({ gate, name }: Pin, direction: string): string => {
      gate.nets[name] = net;
      connections.push(`*I ${gate.name}:${name} ${direction}`);
      return `${gate.name}:${name}`;
    };
    const follow = (from: string, { pin, lengthUm, next }: Load): void => {
      const to = pin ? connect(pin, 'I') : lengthUm > 0 ? `${net}:${resistors.length + 1}` : from;
      if (to !== from) {
        // A pin is a node of its own, so it hangs on a token resistance.
        resistors.push(`${from} ${to} ${Math.max(0.01, lengthUm * ohmPerUm).toFixed(3)}`);
        for (const node of [from, to])
          nodeFf.set(node, (nodeFf.get(node) ?? 0) + (FF_PER_PF * lengthUm * pfPerUm) / 2);
      }
      for (const one of next) follow(to, one);
    };
    follow(connect(driver, 'O'), load);
    const numbered = (lines: readonly string[]): string[] =>
      lines.map((line, index) => `${index + 1} ${line}`);
    this.nets.push(
      [
        `*D_NET ${net} ${sum(nodeFf.values(), Number).toFixed(4)}`,
        ...['*CONN', ...connections],
        ...['*CAP', ...numbered([...nodeFf].map(([node, ff]) => `${node} ${ff.toFixed(4)}`))],
        ...['*RES', ...numbered(resistors)],
        '*END\n',
      ].join('\n'),
    );
  }
}
