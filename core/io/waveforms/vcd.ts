import type { Design } from '../../model/design/design.ts';
import { pinId } from '../../model/design/netlist.ts';
import type { Simulator } from '../../verify/simulation/simulator.ts';
import { identifier, interfaceOf } from '../verilog/identifiers.ts';

const FIRST_CODE = 33;
const CODES = 94;

interface Probe {
  readonly name: string;
  readonly width: number;
  readonly read: (simulator: Simulator) => bigint | boolean | number;
}

const HANDSHAKE: readonly Probe[] = [
  { name: 'start', width: 1, read: ({ start }) => start },
  { name: 'done', width: 1, read: ({ sequencer }) => sequencer.done },
];

/** A value change dump (IEEE 1364) of the ports, the controller's state and every module's output. */
export class ValueDump {
  private readonly lines: string[];
  private readonly probes: readonly Probe[];
  private readonly last: (bigint | undefined)[] = [];
  private readonly halfCyclePs: number;
  /** The clock's level in each half of a cycle. */
  private readonly levels: string;
  private cycles = 0;

  constructor({ behaviour, netlist }: Design, clockNs: number) {
    const { top, clock, inputs, outputs, names } = interfaceOf(behaviour);
    const { states, stateBits } = netlist.controller.logic;
    const own = (name: string): string => names.claim(identifier(name));
    this.halfCyclePs = Math.max(1, Math.round((500 * clockNs) / netlist.controller.phases));
    this.levels = behaviour.clocking?.edge === 'falling' ? '01' : '10';
    this.probes = [
      ...(behaviour.clocking ? [] : HANDSHAKE),
      ...behaviour.inputs.map(({ name, type }, port): Probe => ({
        name: inputs[port],
        ...type,
        read: (one) => one.outputOf(pinId(name)),
      })),
      ...behaviour.outputs.map(({ type }, port): Probe => ({
        name: outputs[port],
        ...type,
        read: (one) => one.outputs[port],
      })),
      {
        name: own('state'),
        width: Math.max(1, stateBits),
        read: ({ sequencer }) => states[sequencer.state ?? 0].code,
      },
      ...netlist.datapath.map(({ id, width }): Probe => ({
        name: own(id),
        width,
        read: (one) => one.outputOf(id),
      })),
    ];
    this.lines = [
      '$version Planform $end',
      '$timescale 1ps $end',
      `$scope module ${top} $end`,
      ...[{ name: clock, width: 1 }, ...this.probes].map(
        ({ name, width }, index) =>
          `$var wire ${width} ${codeOf(index)} ${name}${width > 1 ? ` [${width - 1}:0]` : ''} $end`,
      ),
      '$upscope $end',
      '$enddefinitions $end',
    ];
  }

  get text(): string {
    return `${this.lines.join('\n')}\n#${2 * this.cycles * this.halfCyclePs}\n`;
  }

  /** Records one cycle. */
  observe(simulator: Simulator): void {
    const { lines, last, halfCyclePs } = this;
    const timePs = 2 * this.cycles++ * halfCyclePs;
    lines.push(`#${timePs}`, this.levels[0] + codeOf(0));
    this.probes.forEach(({ width, read }, index) => {
      const value = BigInt.asUintN(width, BigInt(read(simulator)));
      if (value !== last[index])
        lines.push(`${width > 1 ? `b${value.toString(2)} ` : value}${codeOf(index + 1)}`);
      last[index] = value;
    });
    lines.push(`#${timePs + halfCyclePs}`, this.levels[1] + codeOf(0));
  }
}

function codeOf(index: number): string {
  return (
    String.fromCharCode(FIRST_CODE + (index % CODES)) +
    (index < CODES ? '' : codeOf(Math.floor(index / CODES) - 1))
  );
}
