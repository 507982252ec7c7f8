import {
  type Controller,
  type DelayedCondition,
  stateName,
  stepOf,
} from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { type ControlPart, controlPartsOf } from '../../model/design/pla.ts';
import { lookup } from '../../model/util/collections.ts';
import {
  type ControlNets,
  type Signal,
  conditionsOf,
  controlClockPinsOf,
  controlPortsOf,
  hasReset,
  signalsOf,
} from './control-ports.ts';
import { commentText } from './identifiers.ts';
import { type Sum, planes, stagedPlanes } from './planes.ts';
import { bitNames, declared, indent, literal, moduleDefinition } from './syntax.ts';

/** The names inside the controller's module, which no signal may take. */
export const CONTROLLER_NAMES = [
  'state',
  'status',
  'next_state',
  'next_status',
  'next_done',
  'condition',
  'late',
  'echo',
  'unused_inputs',
];

/** The controller or one of its blocks: the minimised PLA as it stands on the floorplan. */
export function controlModule(
  name: string,
  design: Design,
  part: ControlPart,
  nets: ControlNets,
): string[] {
  const { echoes, fsm: controller } = part;
  const { pipeline } = controller.logic;
  const isFirst = controller === design.netlist.controller;
  const isHead = part.id === controller.id;
  const ports = controlPortsOf(design.netlist, part, nets);
  const held = isHead
    ? registersOf(controller).flatMap(([net, width]) => bitNames(net, width))
    : bitNames('held', controller.logic.stateBits + controller.logic.statusBits);
  const conditions = new Map(
    Object.entries(conditionsOf(design.netlist, part)).flatMap(([port, own]) =>
      bitNames(port, own.length).map((bit, index) => [own[index], bit] as const),
    ),
  );
  const inputs = [
    ...held.map((bit) => (part.held.length > 0 ? bit : undefined)),
    part.readsStart ? 'start' : undefined,
    ...controller.inputs.map((_, input) => conditions.get(input)),
    ...bitNames('echo', echoes.length),
  ];
  const isDelayed = (column: number): boolean =>
    echoes.some(({ input }, index) =>
      [held.length + 1 + input, inputs.length - echoes.length + index].includes(column),
    );
  const unused = [
    ...(isHead && held.length === 0 && controller.clocked ? ['clk'] : []),
    ...inputs.filter(
      (input, column) =>
        input && (part.terms.every(([and]) => and[column] === '-') || isDelayed(column)),
    ),
  ];
  const registered = signalsOf(part, nets).filter((signal) => signal.registered);
  const plane = { terms: part.terms, inputs, sums: sumsOf(design.netlist.controller, part, nets) };
  return moduleDefinition(
    name,
    [
      ...controlClockPinsOf(part).map((pin) => `input  wire ${pin}`),
      ...ports.map(
        (port) =>
          `${port.direction.padEnd(6)} ${port.name === 'done' || registered.some(({ name }) => name === port.name) ? 'reg ' : 'wire'} ${declared(port.name, port.width)}`,
      ),
    ],
    [
      ...(isFirst ? legendOf(design) : []),
      ...(isHead ? flipFlops(controller, isFirst && !controller.clocked) : []),
      ...delayRegisters(echoes, inputs.slice(held.length)),
      ...(isHead && ports.some((port) => port.name === 'held')
        ? [`assign held = {${held.toReversed().join(', ')}};`, '']
        : []),
      ...signalRegisters(registered),
      ...(pipeline ? stagedPlanes(plane, pipeline.stages) : planes(plane)),
      ...(unused.length > 0 ? ['', `wire unused_inputs = &{1'b0, ${unused.join(', ')}};`] : []),
    ],
  );
}

function registersOf({ logic: { stateBits, statusBits } }: Controller): [string, number][] {
  return Object.entries({ state: stateBits, status: statusBits }).filter(([, width]) => width > 0);
}

function sumsOf(controller: Controller, part: ControlPart, nets: ControlNets): Sum[] {
  const { shares } = nets;
  const [head, ...blocks] = controlPartsOf(controller).filter(({ fsm }) => fsm === part.fsm);
  // In a pipelined controller, the registers of the last stage are the state register.
  const prefix = controller.logic.pipeline ? '' : 'next_';
  const own = [
    ...registersOf(controller).flatMap(([net, width]) => bitNames(`${prefix}${net}`, width)),
    'next_done',
  ];
  const shareOf = ({ id, feeds }: ControlPart, column: number): string[] =>
    feeds.includes(column)
      ? [bitNames(lookup(shares, id), feeds.length)[feeds.indexOf(column)]]
      : [];
  const next = part.feeds.map((column) =>
    part === head
      ? { column, name: own[column], more: blocks.flatMap((block) => shareOf(block, column)) }
      : { column, name: shareOf(part, column)[0] },
  );
  let column = own.length;
  const { lines } = part.fsm.logic;
  const driven = signalsOf({ lines }, nets).flatMap(({ name, next = name, width }, index) => {
    const bits = bitNames(next, width).map((bit) => ({ column: column++, name: bit }));
    return part.lines.includes(lines[index]) ? bits : [];
  });
  return [...next, ...driven];
}

function signalRegisters(signals: readonly Signal[]): string[] {
  if (signals.length === 0) return [];
  return [
    '// From flip-flops these selects come early in the cycle, and cannot glitch.',
    ...signals.map(({ name, next = name, width }) => `wire ${declared(next, width)};`),
    'always @(posedge clk) begin',
    ...indent(
      signals.map(
        ({ name, next, width, registered }) =>
          `${name} <= rst ? ${literal(registered?.reset ?? 0, width)} : ${next};`,
      ),
    ),
    'end',
    '',
  ];
}

function legendOf({ netlist: { controller }, schedule }: Design): string[] {
  const { states, style, pipeline } = controller.logic;
  const starting = Map.groupBy(schedule.operations, ({ step }) => step);
  const memory = pipeline
    ? `leaps ${pipeline.stages} states at once, through as many stages`
    : `remembers conditions in its ${style === 'status' ? 'status registers' : 'states'}`;
  return [
    `// A Mealy machine that ${memory}.${controller.clocked ? '' : ' It waits for start in the first.'}`,
    ...states.map(({ word, code }, state) => {
      const work =
        word % controller.phases === 0 ? (starting.get(stepOf(controller, word)) ?? []) : [];
      const starts = work.map(({ id, unit }) => `${id} on ${unit}`).join(', ');
      return `// ${commentText(`${stateName(controller, state)} = ${code}${starts && ` starts ${starts}`}`)}`;
    }),
  ];
}

/** Shift registers that delay `start` and the conditions. `inputs` lists them in that order. */
function delayRegisters(
  echoes: readonly DelayedCondition[],
  inputs: readonly (string | undefined)[],
): string[] {
  const { length } = echoes;
  if (length === 0) return [];
  const earlier = echoes.map(({ input, delay }, index) =>
    delay > 1 ? bitNames('echo', length)[index - 1] : inputs[1 + input],
  );
  return [
    `reg  ${declared('echo', length)};`,
    'always @(posedge clk)',
    `  if (rst) echo <= ${literal(0, length)};`,
    `  else echo <= {${earlier.reverse().join(', ')}};`,
    '',
  ];
}

function flipFlops(controller: Controller, givesDone: boolean): string[] {
  const { clocked, logic } = controller;
  const { pipeline, states, stateBits } = logic;
  const loaded = pipeline ? [] : registersOf(controller);
  const updates = [
    ...loaded.map(
      ([net, width]) =>
        `${hasReset(controller) ? `if (rst) ${net} <= ${literal(0, width)};\nelse ` : ''}${net} <= next_${net};`,
    ),
    ...(givesDone ? ['done <= !rst && next_done;'] : []),
  ];
  const isAsynchronous = clocked?.resetsState === 'asynchronously';
  return [
    ...loaded.map(([net, width]) => `reg  ${declared(net, width)};`),
    ...registersOf(controller).map(
      ([net, width]) => `wire ${declared(`${pipeline ? '' : 'next_'}${net}`, width)};`,
    ),
    ...(givesDone ? ['wire next_done;'] : []),
    ...(clocked && stateBits > 0
      ? [`initial state = ${literal(states[clocked.powerUp ?? 0].code, stateBits)};`]
      : []),
    '',
    ...(updates.length > 0
      ? [
          `always @(posedge clk${isAsynchronous ? ' or posedge rst' : ''}) begin`,
          ...indent(updates.flatMap((update) => update.split('\n'))),
          'end',
          '',
        ]
      : []),
  ];
}
