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

/** The named signals among some of the controller's. */
export function signalsOf(
  { lines }: Pick<ControlPart, 'lines'>,
  { signals }: ControlNets,
): Signal[] {
  const own = new Set(lines.map(({ module, role }) => `${role} ${module}`));
  return signals.filter(({ module, role }) => own.has(`${role} ${module}`));
}

export type ClockPin = 'clk' | 'rst';

export function hasReset({ clocked }: Controller): boolean {
  return !clocked || clocked.resetsState !== undefined;
}

export function controlClockPinsOf(part: ControlPart): ClockPin[] {
  if (!isClocked(part)) return [];
  return hasReset(part.fsm) ? ['clk', 'rst'] : ['clk'];
}

/** Every port of the controller or of a block, except the clock and the reset. */
export function controlPortsOf(
  netlist: Netlist,
  part: ControlPart,
  nets: ControlNets,
): ControlPort[] {
  const { held, shares } = nets;
  const { controller } = netlist;
  const [head, ...blocks] = controlPartsOf(controller).filter(({ fsm }) => fsm === part.fsm);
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
    port('output', 'done', Number(part.id === controller.id && !controller.clocked)),
    port(isHead ? 'output' : 'input', 'held', readsHeld ? head.held.length : 0, held),
    ...sharing,
    ...signalsOf(part, nets).map(({ name, width }) => port('output', name, width)),
  ].filter(({ width }) => width > 0);
}
