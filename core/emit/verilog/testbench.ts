import type { Design } from '../../model/design.ts';
import type { Vector } from '../../simulate/vectors.ts';
import { interfaceOf } from './identifiers.ts';
import { declared, indent, instance, literal } from './syntax.ts';

/** A testbench that checks outputs, latency and the protocol, and ends with PASS or a fatal FAIL. */
export function testbenchVerilog(
  { behaviour, netlist }: Design,
  vectors: readonly Vector[],
): string {
  const { top, inputs, outputs, names } = interfaceOf(behaviour);
  const [dut, run, check, runs, cycles, errors] = [
    'dut',
    'run',
    'check',
    'runs',
    'cycles',
    'errors',
  ].map((wish) => names.claim(wish));
  const given = behaviour.inputs.map(({ type }, index) => ({
    ...type,
    port: inputs[index],
    argument: names.claim(`given_${inputs[index]}`),
  }));
  const wanted = behaviour.outputs.map(({ type }, index) => ({
    ...type,
    port: outputs[index],
    argument: names.claim(`wanted_${outputs[index]}`),
  }));
  const failIf = (condition: string, message: string, ...values: string[]): string[] => [
    `if (${condition}) begin`,
    `  $display("FAIL in run %0d: ${message}", ${[runs, ...values].join(', ')});`,
    `  ${errors} = ${errors} + 1;`,
    'end',
  ];
  const task = (name: string, parameters: typeof given, body: readonly string[]): string[] => [
    `task ${name};`,
    ...indent([
      ...parameters.map(
        ({ argument, width, signed }) => `input ${declared(argument, width, signed)};`,
      ),
      'begin',
      ...indent(body),
      'end',
    ]),
    'endtask',
  ];
  const callCheck =
    wanted.length > 0
      ? `${check}(${wanted.map(({ argument }) => argument).join(', ')});`
      : `${check};`;
  const ports = [...given, ...wanted];

  const body = [
    "reg clk = 1'b0, rst = 1'b1, start = 1'b0;",
    'wire done;',
    ...given.map(({ port, width, signed }) => `reg ${declared(port, width, signed)};`),
    ...wanted.map(({ port, width, signed }) => `wire ${declared(port, width, signed)};`),
    `integer ${runs} = 0, ${cycles} = 0, ${errors} = 0;`,
    '',
    ...instance(
      `${top} ${dut}`,
      ['clk', 'rst', 'start', 'done', ...ports.map(({ port }) => port)].map((port) => [port, port]),
    ),
    '',
    'always #5 clk = !clk;',
    '',
    ...task(
      check,
      wanted,
      wanted.flatMap(({ port, argument }) =>
        failIf(`${port} !== ${argument}`, `${port} is %0d, not %0d`, port, argument),
      ),
    ),
    '',
    ...task(run, ports, [
      `${runs} = ${runs} + 1;`,
      ...given.map(({ port, argument }) => `${port} = ${argument};`),
      "start = 1'b1;",
      "@(negedge clk) start = 1'b0;",
      `for (${cycles} = 0; done !== 1'b1 && ${cycles} <= ${netlist.controller.words.length}; ${cycles} = ${cycles} + 1) @(negedge clk);`,
      ...failIf(
        `${cycles} != ${netlist.controller.words.length}`,
        `done does not come after ${netlist.controller.words.length} cycles`,
      ),
      callCheck,
      '// Every other run follows at once; the rest see that the outputs hold without the inputs.',
      `if (${runs} % 2 == 1) begin`,
      ...indent([
        ...given.map(({ port, width }) => `${port} = ${width}'bx;`),
        '@(negedge clk);',
        ...failIf("done !== 1'b0", 'done stays high'),
        '@(negedge clk);',
        callCheck,
      ]),
      'end',
    ]),
    '',
    'initial begin',
    ...indent([
      '@(posedge clk);',
      "@(negedge clk) rst = 1'b0;",
      ...vectors.map(
        (vector) =>
          `${run}(${[...vector.inputs, ...vector.outputs].map((value, index) => literal(value, ports[index].width)).join(', ')});`,
      ),
      `if (${errors} != 0) $fatal(1, "FAIL: %0d errors", ${errors});`,
      `$display("PASS: %0d runs", ${runs});`,
      '$finish;',
    ]),
    'end',
  ];
  return [
    `// Testbench for ${top}. Each call of ${run} lists the inputs, then the outputs that they must give.`,
    `module ${top}_tb;`,
    ...indent(body),
    'endmodule',
    '',
  ].join('\n');
}
