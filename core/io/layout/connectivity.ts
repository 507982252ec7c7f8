import { type Bit, bitsOf } from '../../model/behaviour/wiring.ts';
import {
  type AnyDesign,
  type BlockPlan,
  type Design,
  isBlockPlan,
} from '../../model/design/design.ts';
import { inputsOf, pinId } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { specOf } from '../../model/library/figures.ts';
import { isPipelined } from '../../model/library/library.ts';
import { weightedNets } from '../../model/physical/hpwl.ts';
import type { Point } from '../../model/physical/placement.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { type ClockPin, controlClockPinsOf, controlPortsOf } from '../verilog/control-ports.ts';
import { MEMORY_PINS, identifier } from '../verilog/identifiers.ts';
import { pinWidth } from '../verilog/memories.ts';
import { clockPinsOf, signalPortOf, topNamesOf } from '../verilog/names.ts';
import { bitNames } from '../verilog/syntax.ts';
import { PORT_NAMES } from '../verilog/units.ts';

export type Direction = 'INPUT' | 'OUTPUT' | 'INOUT';

/** One bit of a port. An input that is tied to a constant has no net. */
export interface End {
  readonly name: string;
  readonly direction: Direction;
  readonly net: string | undefined;
}

export interface Connectivity {
  /** By module. */
  readonly instances: ReadonlyMap<string, { readonly name: string; readonly ends: readonly End[] }>;
  /** The die's ports, each with the position that its bits gather at. */
  readonly ports: readonly { readonly at: Point; readonly ends: readonly End[] }[];
}

export function connectivityOf(design: AnyDesign): Connectivity {
  return isBlockPlan(design) ? ofBlocks(design) : ofDesign(design);
}

const endsOf = (name: string, direction: Direction, nets: readonly (string | undefined)[]): End[] =>
  bitNames(name, nets.length).map((bit, index) => ({ name: bit, direction, net: nets[index] }));

function ofBlocks(plan: BlockPlan): Connectivity {
  const names = new Names();
  const members = weightedNets(plan).flatMap(({ ends }, net) =>
    [...new Set(ends)].map((id) => ({ id, net: `net${net}` })),
  );
  const netsAt = Map.groupBy(members, ({ id }) => id);
  const ends = (id: string, nameOf: (net: string) => string): End[] =>
    (netsAt.get(id) ?? []).map(({ net }) => ({ name: nameOf(net), direction: 'INOUT', net }));
  return {
    instances: new Map(
      plan.placement.modules.map(({ id }) => [
        id,
        { name: names.claim(identifier(id)), ends: ends(id, String) },
      ]),
    ),
    ports: plan.placement.pins.map((pin) => ({
      at: pin,
      ends: ends(pinId(pin.port), () => names.claim(identifier(pin.port))),
    })),
  };
}

function ofDesign(design: Design): Connectivity {
  const { behaviour, library, netlist, placement } = design;
  const names = topNamesOf(design);
  const { outside, instances, nets, signals } = names;
  const { controller, datapath } = netlist;
  const drivers = new Map([
    ...datapath.map(({ id, width }) => [id, bitNames(lookup(nets, id), width)] as const),
    ...behaviour.inputs.map(
      ({ name, type }, port) => [pinId(name), bitNames(outside.inputs[port], type.width)] as const,
    ),
  ]);
  const netOf = (bit: Bit): string | undefined =>
    typeof bit === 'number' ? undefined : lookup(drivers, bit.source)[bit.index];
  const plain = (direction: Direction, ...own: string[]): End[] =>
    own.map((name) => ({ name, direction, net: name }));
  const { reset: resetPin } = behaviour.clocking ?? {};
  const resetNet = resetPin ? netOf({ ...resetPin, source: pinId(resetPin.source) }) : 'rst';
  const clocking = (pins: readonly ClockPin[]): End[] =>
    pins.flatMap((pin) => endsOf(pin, 'INPUT', [pin === 'clk' ? outside.clock : resetNet]));
  const memoryEnds = (memory: string | undefined, isInside: boolean): End[] =>
    outside.memories
      .filter((port) => port.memory.name === memory)
      .flatMap((port) =>
        MEMORY_PINS.flatMap((pin) =>
          endsOf(
            isInside ? pin : port.pins[pin],
            pin === 'rdata' ? 'INPUT' : 'OUTPUT',
            bitNames(port.pins[pin], pinWidth(port.memory, pin)),
          ),
        ),
      );
  const signalsOf = Map.groupBy(signals, ({ module }) => module);
  const modules = datapath.map((module): [string, End[]] => {
    const { id, kind } = module;
    const memory = kind === 'unit' ? module.memory : undefined;
    const isStaged = kind === 'unit' && !memory && isPipelined(specOf(library, module));
    const data = inputsOf(module).flatMap((source, port) => {
      const name = kind === 'unit' ? PORT_NAMES[port] : kind === 'mux' ? `in${port}` : 'd';
      return endsOf(
        name,
        'INPUT',
        bitsOf(source, kind === 'unit' ? module.ports[port].type.width : module.width).map(netOf),
      );
    });
    const control = [
      ...(signalsOf.get(id) ?? []),
      ...(isStaged ? (signalsOf.get(controller.id) ?? []) : []),
    ].flatMap((signal) => {
      const port = signal.module === id ? signalPortOf(kind, signal) : 'advance';
      return endsOf(port, 'INPUT', bitNames(signal.name, signal.width));
    });
    return [
      id,
      [
        ...clocking(clockPinsOf(design, module)),
        ...control,
        ...data,
        ...endsOf(kind === 'register' ? 'q' : 'y', 'OUTPUT', lookup(drivers, id)),
        ...memoryEnds(memory?.name, true),
        ...(names.cellWires.get(id) ?? []).flatMap(({ pin, net, width, isOutput }) =>
          endsOf(pin, isOutput ? 'OUTPUT' : 'INPUT', bitNames(net, width)),
        ),
      ],
    ];
  });
  const protocol = [
    ...plain('INPUT', outside.clock),
    ...(behaviour.clocking ? [] : [...plain('INPUT', 'rst', 'start'), ...plain('OUTPUT', 'done')]),
  ];
  for (const part of controlPartsOf(controller)) {
    const own = controlPortsOf(netlist, part, names).flatMap(({ name, direction, width, to }) =>
      endsOf(
        name,
        direction === 'input' ? 'INPUT' : 'OUTPUT',
        typeof to === 'string' ? bitNames(to, width) : to.map(netOf),
      ),
    );
    modules.push([part.id, [...clocking(controlClockPinsOf(part)), ...own]]);
  }
  const pins = indexBy(placement.pins, ({ port }) => port);
  return {
    instances: new Map(modules.map(([id, ends]) => [id, { name: lookup(instances, id), ends }])),
    ports: [
      { at: { xUm: 0, yUm: 0 }, ends: protocol },
      ...behaviour.inputs.map(({ name }, port) => ({
        at: lookup(pins, name),
        ends: endsOf(outside.inputs[port], 'INPUT', lookup(drivers, pinId(name))),
      })),
      ...behaviour.outputs.map(({ name, type }, port) => ({
        at: lookup(pins, name),
        ends: endsOf(
          outside.outputs[port],
          'OUTPUT',
          bitsOf(netlist.outputs[port].source, type.width).map(netOf),
        ),
      })),
      ...outside.memories.map(({ memory }) => ({
        at: lookup(pins, memory.name),
        ends: memoryEnds(memory.name, false),
      })),
    ],
  };
}
