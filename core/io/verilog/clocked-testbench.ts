import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import type { Vector } from '../../verify/simulation/vectors.ts';
import { interfaceOf } from './identifiers.ts';
import { fileText } from './lines.ts';
import { declared, indent, instance, literal, task } from './syntax.ts';

/** For a design with a clock of its own: gives the inputs after each edge, and checks the outputs before the next. */
export function clockedTestbench(behaviour: Behaviour, vectors: readonly Vector[]): string {
  const { top, clock, inputs, outputs, names } = interfaceOf(behaviour);
  const [dut, cycle, cycles, errors] = ['dut', 'cycle', 'cycles', 'errors'].map((wish) =>
    names.claim(wish),
  );
  const [given, wanted] = (['inputs', 'outputs'] as const).map((side) =>
    behaviour[side].map(({ type }, index) => {
      const port = { inputs, outputs }[side][index];
      return { ...type, port, argument: names.claim(`${port}_now`) };
    }),
  );
  const all = [...given, ...wanted];
  const resting = Number(behaviour.clocking?.edge === 'falling');
  const body = [
    `reg ${clock} = 1'b${resting};`,
    ...given.map(({ port, width, signed }) => `reg ${declared(port, width, signed)};`),
    ...wanted.map(({ port, width, signed }) => `wire ${declared(port, width, signed)};`),
    `integer ${cycles} = 0, ${errors} = 0;`,
    '',
    ...instance(
      `${top} ${dut}`,
      [clock, ...inputs, ...outputs].map((port) => [port, port]),
    ),
    '',
    ...task(
      cycle,
      all.map(({ argument, width, signed }) => `input ${declared(argument, width, signed)};`),
      [
        `#2 ${clock} = 1'b${resting};`,
        ...given.map(({ port, argument }) => `${port} = ${argument};`),
        '#4;',
        ...wanted.flatMap(({ port, argument }) => [
          `if (${port} !== ${argument}) begin`,
          `  $display("FAIL in cycle %0d: ${port} is %0d, not %0d", ${cycles}, ${port}, ${argument});`,
          `  ${errors} = ${errors} + 1;`,
          'end',
        ]),
        `#1 ${clock} = 1'b${1 - resting};`,
        `#3 ${cycles} = ${cycles} + 1;`,
      ],
    ),
    '',
    'initial begin',
    ...indent([
      ...vectors.map((vector) => {
        const values = [...vector.inputs, ...vector.outputs];
        return `${cycle}(${values.map((value, port) => literal(value, all[port].width)).join(', ')});`;
      }),
      `if (${errors} != 0) $fatal(1, "FAIL: %0d errors", ${errors});`,
      `$display("PASS: %0d cycles", ${cycles});`,
      '$finish;',
    ]),
    'end',
  ];
  return fileText([
    `// Testbench for ${top}. Each call of ${cycle} lists the inputs, and the outputs that are there before the edge.`,
    `module ${top}_tb;`,
    ...indent(body),
    'endmodule',
    '',
  ]);
}
