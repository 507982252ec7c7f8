import type { Design } from '../../model/design.ts';
import { bitsToChoose } from '../../model/integers.ts';
import { commentText } from './identifiers.ts';
import { declared, indent, literal, moduleDefinition } from './syntax.ts';

/** A line from the controller to one module. */
export interface Signal {
  readonly module: string;
  readonly name: string;
  readonly width: number;
}

export function controllerModule(
  name: string,
  { netlist, schedule }: Design,
  signals: readonly Signal[],
  /** The line that is high in each step's last phase, if anything needs it. */
  advance: string | undefined,
): string[] {
  const { words, phases } = netlist.controller;
  const stepBits = bitsToChoose(words.length + 1);
  const step = (number: number): string => literal(number, stepBits);
  const starting = Map.groupBy(
    schedule.operations,
    (operation) => (operation.step - 1) * phases + 1,
  );
  const arms = words.flatMap((word, index) => {
    const work = (starting.get(index + 1) ?? [])
      .map(({ id, unit }) => `${id} on ${unit}`)
      .join(', ');
    const driven = signals.filter(({ module }) => Object.hasOwn(word, module));
    return [
      `${step(index + 1)}: begin${work && ` // starts ${commentText(work)}`}`,
      ...indent(
        driven.map(
          ({ module, name: signal, width }) => `${signal} = ${literal(word[module], width)};`,
        ),
      ),
      'end',
    ];
  });
  const decoder = [
    '',
    'always @* begin',
    ...indent([
      ...signals.map((signal) => `${signal.name} = ${literal(0, signal.width)};`),
      'case (step)',
      ...indent([...arms, 'default: ;']),
      'endcase',
    ]),
    'end',
  ];
  return moduleDefinition(
    name,
    [
      'input  wire clk',
      'input  wire rst',
      'input  wire start',
      'output reg  done',
      ...(advance ? [`output wire ${advance}`] : []),
      ...signals.map((signal) => `output reg  ${declared(signal.name, signal.width)}`),
    ],
    [
      `reg ${declared('step', stepBits)}; // 0 while idle${phases === 2 ? ', then a count of phases' : ''}`,
      ...(advance ? [`assign ${advance} = !step[0];`] : []),
      '',
      'always @(posedge clk) begin',
      `  done <= !rst && step == ${step(words.length)};`,
      `  if (rst || step == ${step(words.length)}) step <= ${step(0)};`,
      `  else if (start || step != ${step(0)}) step <= step + ${step(1)};`,
      'end',
      ...(signals.length > 0 ? decoder : []),
    ],
  );
}
