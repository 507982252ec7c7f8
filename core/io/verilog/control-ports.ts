import type { TestedBit } from '../../model/behaviour/guards.ts';
import type { ControlSignal, Controller } from '../../model/design/controller.ts';
import { type Netlist, lateInputsOf } from '../../model/design/netlist.ts';
import { type ControlPart, controlPartsOf, isClocked } from '../../model/design/pla.ts';

/** A control signal, with its name in the top module. */
export interface Signal extends ControlSignal {
  readonly name: string;
  /** For a registered signal: the net at its flip-flops' inputs. */
  readonly next?: string;
}

/** What the top module calls the nets that reach the controller's parts. */
export interface ControlNets {
  readonly signals: readonly Signal[];
  /** The net that carries the state and status bits to the blocks. */
  readonly held: string;
  /** By block: the net with its partial sums for the next state and status. */
  readonly shares: ReadonlyMap<string, string>;
}

/** A port of the controller or of one of its blocks. It leads to a whole net, or to some conditions. */
export interface ControlPort {
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly width: number;
  readonly to: string | readonly TestedBit[];
}

/** The inputs of a part that come from registers and pins, and those that come from units. */
export function conditionsOf(
  netlist: Netlist,
  { inputs }: ControlPart,
): { condition: number[]; late: number[] } {
  const isLate = lateInputsOf(netlist);
  return {
    condition: inputs.filter((input) => !isLate[input]),
    late: inputs.filter((input) => isLate[input]),
  };
}

export type ClockPin = 'clk' | 'rst';

export function hasReset({ clocked }: Controller): boolean {
  return !clocked || clocked.resetsState !== undefined;
}

export function controlClockPinsOf(controller: Controller, part: ControlPart): ClockPin[] {
  if (!isClocked(controller, part)) return [];
  return hasReset(controller) ? ['clk', 'rst'] : ['clk'];
}

/** Every port of the controller or of a block, except the clock and the reset. */
export function controlPortsOf(
  netlist: Netlist,
  part: ControlPart,
  { signals, held, shares }: ControlNets,
): ControlPort[] {
  const { controller } = netlist;
  const [head, ...blocks] = controlPartsOf(controller);
  const isHead = part === head;
  const port = (
    direction: ControlPort['direction'],
    name: string,
    width: number,
    to: ControlPort['to'] = name,
  ): ControlPort => ({ name, direction, width, to });
  const served = isHead ? blocks : [part];
  const readsHeld = served.some((block) => block.held.length > 0);
  const sharing = served.map(({ id, feeds }) =>
    port(isHead ? 'input' : 'output', shares.get(id) ?? '', feeds.length),
  );
  return [
    port('input', 'start', Number(part.readsStart)),
    ...Object.entries(conditionsOf(netlist, part)).map(([name, inputs]) =>
      port(
        'input',
        name,
        inputs.length,
        inputs.map((input) => controller.inputs[input]),
      ),
    ),
    port('output', 'done', Number(isHead && !controller.clocked)),
    port(isHead ? 'output' : 'input', 'held', readsHeld ? head.held.length : 0, held),
    ...sharing,
    ...signals
      .filter(({ module, role }) =>
        part.lines.some((own) => own.module === module && own.role === role),
      )
      .map(({ name, width }) => port('output', name, width)),
  ].filter(({ width }) => width > 0);
}
