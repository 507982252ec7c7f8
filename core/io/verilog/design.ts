import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { testedWiring } from '../../model/behaviour/guards.ts';
import { gapsOf } from '../../model/behaviour/turns.ts';
import { inputDelayOf } from '../../model/design/controller.ts';
import { expectedCycles } from '../../model/design/cycles.ts';
import { type Design, intervalOfRuns } from '../../model/design/design.ts';
import {
  type DatapathModule,
  type Mux,
  type Register,
  type Unit,
  pinId,
} from '../../model/design/netlist.ts';
import { type ControlPart, controlPartsOf } from '../../model/design/pla.ts';
import { specOf } from '../../model/library/figures.ts';
import { isPipelined } from '../../model/library/library.ts';
import { counted, indexBy, lookup, unique } from '../../model/util/collections.ts';
import { type ClockPin, type Signal, controlClockPinsOf, controlPortsOf } from './control-ports.ts';
import { controlModule } from './controller.ts';
import { type Interface, MEMORY_PINS, commentText, identifier } from './identifiers.ts';
import { fileText } from './lines.ts';
import { memoryModule, pinDeclaration } from './memories.ts';
import { type TopNames, clockPinsOf, signalPortOf, topNamesOf } from './names.ts';
import {
  bufferModule,
  clockedRegisterModule,
  muxModule,
  switchModule,
  registerModule,
  stateRegisterModule,
} from './parts.ts';
import { Nets, declared, instance, literal, moduleDefinition } from './syntax.ts';
import { PORT_NAMES, unitModule } from './units.ts';

type Connection = readonly [port: string, net: string];

/** The whole design as Verilog-2005. The top module's instances are the floorplan's modules. */
export function designVerilog(design: Design): string {
  const writer = new DesignWriter(design);
  const top = writer.topModule();
  return fileText([
    `// Design ${writer.outside.top}, written by Planform for the library ${commentText(design.library.name)}.`,
    ...protocolOf(design),
    '',
    "// One file holds all the modules, and ports keep the source's names.",
    '/* verilator lint_off DECLFILENAME */',
    '/* verilator lint_off SYMRSVDWORD */',
    ...(design.behaviour.clocking?.reset ? ['/* verilator lint_off SYNCASYNCNET */'] : []),
    '`default_nettype none',
    ...[top, ...writer.definitions.values()].flatMap((lines) => ['', ...lines]),
    '',
    '`default_nettype wire',
    '',
  ]);
}

function protocolOf(design: Design): string[] {
  const { behaviour, schedule, netlist } = design;
  if (behaviour.clocking)
    return [
      `// It keeps the source's ports and timing, on the ${behaviour.clocking.edge} edge of its clock.`,
    ];
  const interval = intervalOfRuns(design);
  const inputDelay = inputDelayOf(behaviour);
  const after =
    behaviour.body.length > 1 || isStateGraph(behaviour) || behaviour.controllerStages
      ? 'When the run is over'
      : `After ${counted(expectedCycles(behaviour, schedule), 'step')}`;
  const protocol =
    interval === null
      ? [
          `// Raise start for one cycle and hold the inputs. ${after} done is high for one`,
          '// cycle, and from then the outputs hold until the next start. rst is synchronous.',
        ]
      : [
          `// A pipeline. Raise start for one cycle${inputDelay > 0 ? `, ${counted(inputDelay, 'cycle')} before` : ' with'} the inputs, any multiple of ${counted(interval, 'step')} after the last`,
          `// start or at any time once that is done. ${after} done is high with the outputs. rst is synchronous.`,
          ...(behaviour.turns
            ? [
                `// Each such start begins a cycle of runs, whose inputs are read at gaps of ${gapsOf(behaviour, interval).join(', ')} steps.`,
              ]
            : []),
        ];
  return [
    ...protocol,
    ...(netlist.controller.phases === 2
      ? ['// A step is two cycles of clk: a read phase, then a write phase.']
      : []),
  ];
}

class DesignWriter {
  readonly outside: Interface;
  readonly definitions = new Map<string, string[]>();
  private readonly design: Design;
  private readonly names: TopNames;
  private readonly signalsOf: Map<string, Signal[]>;
  private readonly nets = new Nets();
  private readonly switches: ReadonlySet<string>;

  constructor(design: Design) {
    const { behaviour, netlist, bus } = design;
    const names = topNamesOf(design);
    this.design = design;
    this.outside = names.outside;
    this.names = names;
    this.signalsOf = Map.groupBy(names.signals, ({ module }) => module);
    this.switches = new Set(bus?.parts.filter(({ role }) => role === 'switch').map(({ id }) => id));
    behaviour.inputs.forEach(({ name, type }, index) =>
      this.nets.add(pinId(name), this.outside.inputs[index], type.width),
    );
    for (const { id, width } of netlist.datapath) this.nets.add(id, lookup(names.nets, id), width);
  }

  topModule(): string[] {
    const { design, nets } = this;
    const { behaviour, netlist } = design;
    const { top, clock, inputs, outputs, memories } = this.outside;
    const parts = controlPartsOf(netlist.controller);
    const controlNets = parts
      .flatMap((part) => controlPortsOf(netlist, part, this.names))
      .filter(({ direction, name }) => direction === 'output' && name !== 'done');
    return moduleDefinition(
      top,
      [
        `input  wire ${clock}`,
        ...(behaviour.clocking ? [] : ['input  wire rst', 'input  wire start', 'output wire done']),
        ...behaviour.inputs.map(
          ({ type }, index) => `input  wire ${declared(inputs[index], type.width, type.signed)}`,
        ),
        ...behaviour.outputs.map(
          ({ type }, index) => `output wire ${declared(outputs[index], type.width, type.signed)}`,
        ),
        ...memories.flatMap(({ memory, pins }) =>
          MEMORY_PINS.map((pin) => pinDeclaration(memory, pin, pins[pin])),
        ),
      ],
      [
        ...netlist.datapath.map(
          ({ id, width }) => `wire ${declared(lookup(this.names.nets, id), width)};`,
        ),
        ...[...this.names.cellWires.values()]
          .flat()
          .flatMap(({ net, width, isOutput }) => (isOutput ? `wire ${declared(net, width)};` : [])),
        ...controlNets.map(({ to, width }) => `wire ${declared(String(to), width)};`),
        ...parts.flatMap((part) => ['', ...this.control(part)]),
        ...netlist.datapath.flatMap((module) => ['', ...this.instantiate(module)]),
        '',
        ...netlist.outputs.map(
          ({ source }, index) =>
            `assign ${outputs[index]} = ${nets.read(source, behaviour.outputs[index].type.width)};`,
        ),
        ...nets.unused(this.outside.names.claim('unused')),
      ],
    );
  }

  private clockOrReset(pin: ClockPin): Connection {
    const { edge, reset } = this.design.behaviour.clocking ?? {};
    if (pin === 'clk') return [pin, `${edge === 'falling' ? '!' : ''}${this.outside.clock}`];
    if (!reset) return [pin, 'rst'];
    const bit = this.nets.read(testedWiring({ ...reset, source: pinId(reset.source) }), 1);
    return [pin, `${reset.holds ? '' : '!'}${bit}`];
  }

  private control(part: ControlPart): string[] {
    const { design, names, nets } = this;
    const { controller } = design.netlist;
    const isHead = part.id === controller.id;
    const type = this.define(isHead ? 'controller' : identifier(part.id), (name) =>
      controlModule(name, design, part, names),
    );
    return instance(`${type} ${lookup(names.instances, part.id)}`, [
      ...controlClockPinsOf(part).map((pin) => this.clockOrReset(pin)),
      ...controlPortsOf(design.netlist, part, names).map(({ name, to }): Connection => {
        if (typeof to === 'string') return [name, to];
        const bits = to.map((bit) => nets.read(testedWiring(bit), 1));
        return [name, `{${bits.reverse().join(', ')}}`];
      }),
    ]);
  }

  private define(suffix: string, write: (name: string) => string[]): string {
    const name = `${this.outside.top}_${suffix}`;
    if (!this.definitions.has(name)) this.definitions.set(name, write(name));
    return name;
  }

  private instantiate(module: DatapathModule): string[] {
    const { id, kind } = module;
    const { type, advance = [], data, note = [] } = this.partOf(module);
    return [
      ...note,
      ...instance(`${type} ${lookup(this.names.instances, id)}`, [
        ...clockPinsOf(this.design, module).map((pin) => this.clockOrReset(pin)),
        ...advance,
        ...(this.signalsOf.get(id) ?? []).map((signal): Connection => [
          signalPortOf(kind, signal),
          signal.name,
        ]),
        ...data,
        [kind === 'register' ? 'q' : 'y', lookup(this.names.nets, id)],
      ]),
    ];
  }

  private partOf(module: DatapathModule): Part {
    if (module.kind === 'unit') return this.unit(module);
    return module.kind === 'mux' ? this.mux(module) : this.register(module);
  }

  private unit(unit: Unit): Part {
    const { behaviour, library, netlist } = this.design;
    const suffix = `unit_${identifier(unit.id)}`;
    const data = unit.ports.map(({ source, type }, index): Connection => [
      PORT_NAMES[index],
      this.nets.read(source, type.width),
    ]);
    if (unit.memory) {
      const memory = lookup(
        indexBy(behaviour.memories, ({ name }) => name),
        unit.memory.name,
      );
      const pins = this.outside.memories.find((port) => port.memory === memory)?.pins;
      const cellWires = this.names.cellWires.get(unit.id) ?? [];
      return {
        type: this.define(suffix, (name) => memoryModule(name, unit, memory)),
        data: [
          ...data,
          ...Object.entries(pins ?? {}),
          ...cellWires.map(({ pin, net }): Connection => [pin, net]),
        ],
      };
    }
    const spec = specOf(library, unit);
    const advance = (this.signalsOf.get(netlist.controller.id) ?? []).map(
      ({ name }): Connection => ['advance', name],
    );
    return {
      type: this.define(suffix, (name) => unitModule(name, unit, spec, advance.length > 0)),
      advance: isPipelined(spec) ? advance : [],
      data,
    };
  }

  private mux({ id, width, sources: all, oneHot }: Mux): Part {
    const sources = oneHot ? all.slice(1) : all;
    const type = this.define(
      `${this.switches.has(id) ? 'switch' : 'mux'}${sources.length}`,
      (name) => (oneHot ? switchModule : muxModule)(name, sources.length),
    );
    return {
      type: `${type} #(.WIDTH(${width}))`,
      data: sources.map((source, index) => [`in${index}`, this.nets.read(source, width)]),
    };
  }

  private register(register: Register): Part {
    const { id, width, source, initial, reset, passes } = register;
    const { behaviour, schedule } = this.design;
    const values = unique(
      schedule.stays.filter((range) => range.register === id).map(({ value }) => value),
    );
    const parameters = [
      `.WIDTH(${width})`,
      ...(!passes && (behaviour.clocking || initial !== null)
        ? [`.INITIAL(${literal(BigInt(initial ?? 0), width)})`]
        : []),
      ...(!passes && behaviour.clocking && reset
        ? [`.RESET(${literal(BigInt(reset.value), width)})`]
        : []),
    ];
    return {
      type: `${this.registerType(register)} #(${parameters.join(', ')})`,
      note: passes ? [] : [`// holds ${commentText(values.join(', ') || 'values in passing')}`],
      data: [['d', this.nets.read(source, width)]],
    };
  }

  private registerType({ initial, reset, passes }: Register): string {
    if (passes) return this.define('buffer', bufferModule);
    if (this.design.behaviour.clocking) {
      const kind = reset ? `${reset.isAsynchronous ? 'async' : 'sync'}_register` : 'register';
      return this.define(kind, (name) => clockedRegisterModule(name, reset));
    }
    return initial === null
      ? this.define('register', registerModule)
      : this.define('state', stateRegisterModule);
  }
}

/** What differs between the instances of units, multiplexers and registers. */
interface Part {
  readonly type: string;
  readonly note?: readonly string[];
  /** The enable of a pipelined unit's stages. */
  readonly advance?: readonly Connection[];
  readonly data: readonly Connection[];
}
