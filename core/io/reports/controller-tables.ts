import { stateTableOf } from '../../datapath/controller/controller.ts';
import { bitName } from '../../model/behaviour/guards.ts';
import { type Controller, fsmsOf, stateName } from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { terminalName } from '../../model/design/netlist.ts';
import { range, sum } from '../../model/util/collections.ts';
import { type Ask, type Cube, cubeText, explore, literalsOf } from '../../model/util/cubes.ts';
import { joinLines } from '../text/lines.ts';
import { identifier } from '../verilog/identifiers.ts';

export const MOST_KISS_ROWS = 50_000;

function bitsOf(name: string, width: number): string[] {
  return range(width).map((bit) => (width > 1 ? `${name}_${bit}` : name));
}

/** The names of the inputs and outputs, apart from the state bits. */
function labelsOf({ logic, inputs, id }: Controller): { inputs: string[]; outputs: string[] } {
  const signals = logic.lines.flatMap(({ module, role, width, registered }) =>
    bitsOf(
      module === id ? 'advance' : identifier(`${registered ? 'next_' : ''}${module}_${role}`),
      width,
    ),
  );
  return {
    inputs: [
      ...bitsOf('status', logic.statusBits),
      'start',
      ...inputs.map((bit) => identifier(`from_${terminalName(bitName(bit))}`)),
    ],
    outputs: [...bitsOf('next_status', logic.statusBits), 'next_done', ...signals],
  };
}

/** The minimised PLA of the controller, or of an island's copy of it, in the format of Berkeley's Espresso. */
export function plaText({ netlist }: Design, island = 0): string {
  const controller = fsmsOf(netlist.controller)[island];
  const { stateBits, statusBits, terms } = controller.logic;
  const labels = labelsOf(controller);
  const delayed = (controller.logic.pipeline?.echoes ?? []).map(
    ({ input, delay }) => `${labels.inputs[statusBits + 1 + input]}_ago${delay}`,
  );
  const inputs = [...bitsOf('state', stateBits), ...labels.inputs, ...delayed];
  const outputs = [...bitsOf('next_state', stateBits), ...labels.outputs];
  return joinLines([
    `.i ${inputs.length}`,
    `.o ${outputs.length}`,
    `.ilb ${inputs.join(' ')}`,
    `.ob ${outputs.join(' ')}`,
    '.type f',
    `.p ${terms.length}`,
    ...terms.map((term) => term.join(' ')),
    '.e',
  ]);
}

/** The state table in KISS2, with disjoint rows. Status registers are inputs and outputs. Undefined if it is too long. */
export function kissText(design: Design, island = 0): string | undefined {
  const controller = fsmsOf(design.netlist.controller)[island];
  const { states, statusBits, inputs, controlSignals } = stateTableOf(design, island);
  const inputCount = statusBits + 1 + inputs;
  const outputCount = statusBits + 1 + sum(controlSignals, ({ width }) => width);
  const meets = (ask: Ask, cube: Cube): boolean =>
    literalsOf(cube).every(({ variable, holds }) => ask(variable) === holds);
  const table: string[] = [];
  for (const [state, { rows, transitions }] of states.entries()) {
    const decide = (ask: Ask): { next: number; outputs: Cube } => {
      const next = transitions.find(({ cube }) => meets(ask, cube))?.next ?? state;
      let [care, value] = [0n, 0n];
      for (const { cube, on, off } of rows)
        if (meets(ask, cube)) [care, value] = [care | on | off, value | on];
      return { next, outputs: { care, value } };
    };
    for (const { cube, result } of explore(decide)) {
      const row = [
        cubeText(cube, inputCount),
        stateName(controller, state),
        stateName(controller, result.next),
        cubeText(result.outputs, outputCount),
      ];
      if (table.push(row.join(' ')) > MOST_KISS_ROWS) return undefined;
    }
  }
  const labels = labelsOf(controller);
  const steering = controller.logic.pipeline
    ? labels.inputs.slice(statusBits + 1).map((label) => `${label}_steering`)
    : [];
  return joinLines([
    `# inputs: ${[...labels.inputs, ...steering].join(' ')}`,
    `# outputs: ${labels.outputs.join(' ')}`,
    `.i ${inputCount}`,
    `.o ${outputCount}`,
    `.p ${table.length}`,
    `.s ${states.length}`,
    `.r ${stateName(controller, 0)}`,
    ...table,
    '.e',
  ]);
}
