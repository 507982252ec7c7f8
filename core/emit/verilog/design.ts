import { specNamed } from '../../library/figures.ts';
import { counted, indexBy, lookup, unique } from '../../model/collections.ts';
import type { Design } from '../../model/design.ts';
import { bitsToChoose } from '../../model/integers.ts';
import { isPipelined } from '../../model/library.ts';
import { type DatapathModule, choicesOf, pinId } from '../../model/netlist.ts';
import { type Signal, controllerModule } from './controller.ts';
import { commentText, identifier, interfaceOf } from './identifiers.ts';
import { muxModule, registerModule, stateRegisterModule } from './parts.ts';
import { Nets, declared, instance, literal, moduleDefinition } from './syntax.ts';
import { PORT_NAMES, unitModule } from './units.ts';

const CONTROL_PORT = { unit: 'op', register: 'load', mux: 'sel' };

/** The whole design as Verilog-2005. The top module's instances are the floorplan's modules. */
export function designVerilog(design: Design): string {
  const { behaviour, library, netlist, schedule } = design;
  const { top, inputs, outputs, names } = interfaceOf(behaviour);
  const claim = (wish: string): string => names.claim(identifier(wish));
  const instanceNames = new Map(
    [...netlist.datapath, netlist.controller].map(({ id }) => [id, claim(id)]),
  );
  const netNames = new Map(
    netlist.datapath.map(({ id, kind }) => [id, claim(`${id}_${kind === 'register' ? 'q' : 'y'}`)]),
  );
  const signals = netlist.datapath
    .map((module): Signal => ({
      module: module.id,
      name: claim(`${module.id}_${CONTROL_PORT[module.kind]}`),
      width: bitsToChoose(choicesOf(module)),
    }))
    .filter(({ width }) => width > 0);
  const signalOf = indexBy(signals, ({ module }) => module);

  const { phases } = netlist.controller;
  const hasPipeline = netlist.datapath.some(
    (module) => module.kind === 'unit' && isPipelined(specNamed(library, module.module)),
  );
  const advance = phases === 2 && hasPipeline ? claim('advance') : undefined;
  const switches = new Set(
    design.bus?.parts.filter(({ role }) => role === 'switch').map(({ id }) => id),
  );

  const nets = new Nets();
  behaviour.inputs.forEach(({ name, type }, index) => nets.add(pinId(name), inputs[index], type));
  for (const module of netlist.datapath) nets.add(module.id, lookup(netNames, module.id), module);

  const definitions = new Map<string, string[]>();
  const define = (suffix: string, write: (name: string) => string[]): string => {
    const name = `${top}_${suffix}`;
    if (!definitions.has(name)) definitions.set(name, write(name));
    return name;
  };
  const instantiate = (module: DatapathModule): string[] => {
    const { id, width } = module;
    const [own, output] = [lookup(instanceNames, id), lookup(netNames, id)];
    const signal = signalOf.get(id);
    const control: [string, string][] = signal ? [[CONTROL_PORT[module.kind], signal.name]] : [];
    if (module.kind === 'unit') {
      const spec = specNamed(library, module.module);
      const type = define(`unit_${identifier(id)}`, (name) =>
        unitModule(name, module, spec, advance !== undefined),
      );
      const operands = module.ports.map(
        (port, index) => [PORT_NAMES[index], nets.read(port.source, port.type.width)] as const,
      );
      return instance(`${type} ${own}`, [
        ...(isPipelined(spec) ? [['clk', 'clk'] as const] : []),
        ...(isPipelined(spec) && advance ? [['advance', advance] as const] : []),
        ...control,
        ...operands,
        ['y', output],
      ]);
    }
    if (module.kind === 'mux') {
      const type = define(
        `${switches.has(id) ? 'switch' : 'mux'}${module.sources.length}`,
        (name) => muxModule(name, module.sources.length),
      );
      const sources = module.sources.map(
        (source, index) => [`in${index}`, nets.read(source, width)] as const,
      );
      return instance(`${type} #(.WIDTH(${width})) ${own}`, [
        ...control,
        ...sources,
        ['y', output],
      ]);
    }
    const data = [...control, ['d', nets.read(module.source, width)], ['q', output]] as const;
    const values = unique(
      schedule.stays.filter(({ register }) => register === id).map(({ value }) => value),
    );
    const holds = `// holds ${commentText(values.join(', ') || 'values in passing')}`;
    if (module.initial === null) {
      return [
        holds,
        ...instance(`${define('register', registerModule)} #(.WIDTH(${width})) ${own}`, [
          ['clk', 'clk'],
          ...data,
        ]),
      ];
    }
    const parameters = `#(.WIDTH(${width}), .INITIAL(${literal(BigInt(module.initial), width)}))`;
    return [
      holds,
      ...instance(`${define('state', stateRegisterModule)} ${parameters} ${own}`, [
        ['clk', 'clk'],
        ['rst', 'rst'],
        ...data,
      ]),
    ];
  };

  const controller = define('controller', (name) =>
    controllerModule(name, design, signals, advance),
  );
  const controllerPorts = [
    'clk',
    'rst',
    'start',
    'done',
    ...(advance ? [advance] : []),
    ...signals.map(({ name }) => name),
  ];
  const topModule = moduleDefinition(
    top,
    [
      'input  wire clk',
      'input  wire rst',
      'input  wire start',
      'output wire done',
      ...behaviour.inputs.map(
        ({ type }, index) => `input  wire ${declared(inputs[index], type.width, type.signed)}`,
      ),
      ...behaviour.outputs.map(
        ({ type }, index) => `output wire ${declared(outputs[index], type.width, type.signed)}`,
      ),
    ],
    [
      ...netlist.datapath.map(({ id, width }) => `wire ${declared(lookup(netNames, id), width)};`),
      ...(advance ? [`wire ${advance};`] : []),
      ...signals.map(({ name, width }) => `wire ${declared(name, width)};`),
      '',
      ...instance(
        `${controller} ${lookup(instanceNames, netlist.controller.id)}`,
        controllerPorts.map((port) => [port, port]),
      ),
      ...netlist.datapath.flatMap((module) => ['', ...instantiate(module)]),
      '',
      ...netlist.outputs.map(
        ({ source }, index) =>
          `assign ${outputs[index]} = ${nets.read(source, behaviour.outputs[index].type.width)};`,
      ),
      ...nets.unused(claim('unused')),
    ],
  );

  return [
    `// Design ${top}, written by Planform for the library ${commentText(library.name)}.`,
    `// Raise start for one cycle and hold the inputs. After ${counted(schedule.steps, 'step')} done is high for one`,
    '// cycle, and from then the outputs hold until the next start. rst is synchronous.',
    ...(phases === 2 ? ['// A step is two cycles of clk: a read phase, then a write phase.'] : []),
    '',
    "// One file holds all the modules, and ports keep the source's names.",
    '/* verilator lint_off DECLFILENAME */',
    '/* verilator lint_off SYMRSVDWORD */',
    '`default_nettype none',
    ...[topModule, ...definitions.values()].flatMap((lines) => ['', ...lines]),
    '',
    '`default_nettype wire',
    '',
  ].join('\n');
}
