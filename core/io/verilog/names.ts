import { type ControlSignal, controlSignalsOf } from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { type DatapathModule, furtherPortsOf, modulesOf } from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import { isPipelined } from '../../model/library/library.ts';
import type { ClockPin, ControlNets } from './control-ports.ts';
import { CONTROLLER_NAMES } from './controller.ts';
import { type Interface, identifier, interfaceOf } from './identifiers.ts';
import { cellPinsOf, pinOfPort, pinWidth } from './memories.ts';

const CHOICE_PORT = { unit: 'op', register: 'load', mux: 'sel' };

/** The port of a datapath module that takes a control signal. */
export function signalPortOf(kind: DatapathModule['kind'], { role }: ControlSignal): string {
  return role === 'enable' ? role : CHOICE_PORT[kind];
}

/** The clock and reset pins that a module has, in the Verilog and in the layout alike. */
export function clockPinsOf({ behaviour, library }: Design, module: DatapathModule): ClockPin[] {
  const clocked = (hasReset: boolean): ClockPin[] => (hasReset ? ['clk', 'rst'] : ['clk']);
  if (module.kind === 'mux') return [];
  if (module.kind === 'register') {
    if (module.passes) return [];
    return clocked(behaviour.clocking ? module.reset !== undefined : module.initial !== null);
  }
  const { memory, port } = module;
  if (memory) return memory.kind === 'ram' && !port ? clocked(memory.reset !== undefined) : [];
  return isPipelined(specOf(library, module)) ? ['clk'] : [];
}

/** What the top module calls things. The layout's files use the same names. */
export interface TopNames extends ControlNets {
  readonly outside: Interface;
  /** By module: its instance, and the net at its output. */
  readonly instances: ReadonlyMap<string, string>;
  readonly nets: ReadonlyMap<string, string>;
  /** By unit: the wires from a memory's first port, which holds its cells, to its other ports. */
  readonly cellWires: ReadonlyMap<string, readonly CellWire[]>;
}

export interface CellWire {
  readonly unit: string;
  readonly pin: string;
  readonly net: string;
  readonly width: number;
  readonly isOutput: boolean;
}

export function topNamesOf({ behaviour, netlist }: Design): TopNames {
  const { datapath, controller } = netlist;
  const outside = interfaceOf(behaviour);
  const claim = (wish: string): string => outside.names.claim(identifier(wish));
  const kinds = new Map(datapath.map(({ id, kind }) => [id, kind]));
  const instances = new Map(modulesOf(netlist).map(({ id }) => [id, claim(id)]));
  const nets = new Map(
    datapath.map(({ id, kind }) => [id, claim(`${id}_${kind === 'register' ? 'q' : 'y'}`)]),
  );
  CONTROLLER_NAMES.forEach(claim);
  const signals = controlSignalsOf(controller).map((signal) => {
    const kind = kinds.get(signal.module);
    const name = claim(kind ? `${signal.module}_${signalPortOf(kind, signal)}` : 'advance');
    return { ...signal, name, ...(signal.registered && { next: claim(`next_${name}`) }) };
  });
  const held = claim(`${controller.id}_held`);
  const shares = new Map(controller.blocks?.map(({ id }) => [id, claim(`${id}_next`)]));
  const wires = [...furtherPortsOf(netlist)].flatMap(([{ id, port = 0 }, { id: body, memory }]) =>
    (memory ? cellPinsOf(memory, port) : []).flatMap((pin): CellWire[] => {
      const wire = { net: claim(`${id}_${pin}`), width: memory ? pinWidth(memory, pin) : 0 };
      return [
        { ...wire, unit: id, pin, isOutput: pin !== 'rdata' },
        { ...wire, unit: body, pin: pinOfPort(pin, port), isOutput: pin === 'rdata' },
      ];
    }),
  );
  const cellWires = Map.groupBy(wires, ({ unit }) => unit);
  return { outside, instances, nets, signals, held, shares, cellWires };
}
