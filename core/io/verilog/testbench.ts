import type { Behaviour, Port } from '../../model/behaviour/behaviour.ts';
import { inputDelayOf } from '../../model/design/controller.ts';
import { type Design, intervalOfRuns } from '../../model/design/design.ts';
import { greatest, lookup } from '../../model/util/collections.ts';
import type { Word } from '../../verify/simulation/memories.ts';
import { type Vector, batchesOf, cyclesOf, startsOf } from '../../verify/simulation/vectors.ts';
import { type Interface, MEMORY_PINS, interfaceOf } from './identifiers.ts';
import { fileText } from './lines.ts';
import { pinWidth } from './memories.ts';
import { declared, indent, instance, literal, task } from './syntax.ts';

/** A testbench that checks outputs, memories, latency and the protocol, and ends with PASS or a fatal FAIL. */
export function testbenchVerilog(design: Design, vectors: readonly Vector[]): string {
  return design.behaviour.clocking
    ? clockedTestbench(design.behaviour, vectors)
    : new Testbench(design, vectors).text();
}

interface Argument {
  readonly port: string;
  readonly argument: string;
  readonly width: number;
  readonly signed: boolean;
}

/** The array that stands for an external memory, and the task that checks a word of it. */
interface MemoryModel {
  readonly cells: string;
  readonly check: string;
  readonly width: number;
}

const HALF_PERIOD = 5;

const OWN_NAMES = [
  'dut',
  'run',
  'give',
  'take',
  'check',
  'runs',
  'cycles',
  'errors',
  'latency',
  'address',
  'value',
  'left',
] as const;

class Testbench {
  private readonly design: Design;
  private readonly vectors: readonly Vector[];
  private readonly outside: Interface;
  private readonly own: Record<(typeof OWN_NAMES)[number], string>;
  private readonly given: readonly Argument[];
  private readonly wanted: readonly Argument[];
  private readonly models: Map<string, MemoryModel>;

  constructor(design: Design, vectors: readonly Vector[]) {
    const { behaviour } = design;
    const { names, inputs, outputs, memories } = (this.outside = interfaceOf(behaviour));
    this.design = design;
    this.vectors = vectors;
    this.own = Object.fromEntries(
      OWN_NAMES.map((wish) => [wish, names.claim(wish)]),
    ) as Testbench['own'];
    this.given = argumentsFor(behaviour.inputs, inputs, (port) => names.claim(`given_${port}`));
    this.wanted = argumentsFor(behaviour.outputs, outputs, (port) => names.claim(`wanted_${port}`));
    this.models = new Map(
      memories.map(({ memory, pins }) => {
        const stem = pins.en.replace(/_en.*$/, '');
        return [
          memory.name,
          {
            cells: names.claim(`${stem}_cells`),
            check: names.claim(`check_${stem}`),
            width: memory.type.width,
          },
        ];
      }),
    );
  }

  text(): string {
    const { given, wanted, own } = this;
    const { top, memories } = this.outside;
    const interval = intervalOfRuns(this.design);
    const ports = [
      ...[...given, ...wanted].map(({ port }) => port),
      ...memories.flatMap(({ pins }) => Object.values(pins)),
    ];
    const body = [
      "reg clk = 1'b0, rst = 1'b1, start = 1'b0;",
      'wire done;',
      ...portNets(given, wanted),
      `integer ${own.runs} = 0, ${own.cycles} = 0, ${own.errors} = 0;`,
      ...this.memoryModels(),
      '',
      ...instance(
        `${top} ${own.dut}`,
        ['clk', 'rst', 'start', 'done', ...ports].map((port) => [port, port]),
      ),
      '',
      `always #${HALF_PERIOD} clk = !clk;`,
      '',
      ...task(
        own.check,
        wanted.map(inputFor),
        wanted.flatMap(({ port, argument }) =>
          this.failIf(`${port} !== ${argument}`, `${port} is %0d, not %0d`, port, argument),
        ),
      ),
      '',
      ...(interval === null ? this.runTask() : this.pipelineTasks()),
      ...stimulus(
        ['@(posedge clk);', "@(negedge clk) rst = 1'b0;", ...this.runs(interval)],
        own.errors,
        'runs',
        own.runs,
      ),
    ];
    const calls =
      interval === null
        ? `Each call of ${own.run} lists the cycles, the inputs, and the outputs that they must give.`
        : `Each call of ${own.give} lists the cycles until the next, and the inputs; each of ${own.take}, the same and the outputs.`;
    return testbenchText(top, calls, body);
  }

  private runs(interval: number | null): string[] {
    const { design, own } = this;
    const latencies = cyclesOf(design, this.vectors);
    const listed = (
      cycles: number,
      values: readonly bigint[],
      ports: readonly Argument[],
    ): string => [cycles, ...literals(values, ports)].join(', ');
    const modelOf = ({ memory }: Word): MemoryModel => lookup(this.models, memory);
    return batchesOf(design.behaviour, this.vectors).flatMap(({ first, runs, before, after }) => {
      const latency = latencies[first];
      const starts = startsOf(design, runs.length + 1);
      const giving = runs.map(
        ({ inputs }, run) =>
          `${own.give}(${listed(starts[run + 1] - starts[run], inputs, this.given)});`,
      );
      const taking = runs.map(
        ({ outputs }, run) =>
          `${own.take}(${listed(run === 0 ? latency : starts[run] - starts[run - 1], outputs, this.wanted)});`,
      );
      return [
        ...before.map(
          (word) =>
            `${modelOf(word).cells}[${word.address}] = ${literal(word.value, modelOf(word).width)};`,
        ),
        ...(interval === null
          ? [
              `${own.run}(${listed(latency, [...runs[0].inputs, ...runs[0].outputs], [...this.given, ...this.wanted])});`,
            ]
          : [
              'fork',
              ...indent([giving, taking].flatMap((calls) => ['begin', ...indent(calls), 'end'])),
              'join',
            ]),
        ...after.map(
          (word) =>
            `${modelOf(word).check}(${word.address}, ${literal(word.value, modelOf(word).width)});`,
        ),
      ];
    });
  }

  /** Synchronous memories, each as long as the runs need. */
  private memoryModels(): string[] {
    const { address, value } = this.own;
    const words = Map.groupBy(
      this.vectors.flatMap(({ before = [], after = [] }) => [...before, ...after]),
      ({ memory }) => memory,
    );
    return this.outside.memories.flatMap(({ memory, pins }) => {
      const { cells, check, width } = lookup(this.models, memory.name);
      const last = greatest(words.get(memory.name) ?? [], (word) => word.address);
      return [
        '',
        ...MEMORY_PINS.map(
          (pin) =>
            `${pin === 'rdata' ? 'reg' : 'wire'} ${declared(pins[pin], pinWidth(memory, pin))}${pin === 'rdata' ? ' = 0' : ''};`,
        ),
        `reg ${declared(cells, width)} [0:${last}];`,
        'always @(posedge clk)',
        `  if (${pins.we}) ${cells}[${pins.addr}] <= ${pins.wdata};`,
        `  else if (${pins.en}) ${pins.rdata} <= ${cells}[${pins.addr}];`,
        ...task(
          check,
          [`input integer ${address};`, `input ${declared(value, width)};`],
          this.failIf(
            `${cells}[${address}] !== ${value}`,
            `${cells}[%0d] is %0d, not %0d`,
            address,
            `${cells}[${address}]`,
            value,
          ),
        ),
      ];
    });
  }

  private runTask(): string[] {
    const { runs, latency, run } = this.own;
    return task(
      run,
      [`input integer ${latency};`, ...[...this.given, ...this.wanted].map(inputFor)],
      [
        `${runs} = ${runs} + 1;`,
        ...this.starting(),
        ...this.awaitingDone(),
        '// Every other run follows at once; the rest see that the outputs hold without the inputs.',
        `if (${runs} % 2 == 1) begin`,
        ...indent([
          ...this.withoutInputs(),
          '@(negedge clk);',
          ...this.failIf("done !== 1'b0", 'done stays high'),
          '@(negedge clk);',
          this.checking(),
        ]),
        'end',
      ],
    );
  }

  private pipelineTasks(): string[] {
    const { runs, latency, give, take, left } = this.own;
    return [
      ...task(
        give,
        [`input integer ${left};`, ...this.given.map(inputFor)],
        [...this.starting(), ...this.withoutInputs(), `repeat (${left} - 1) @(negedge clk);`],
      ),
      '',
      ...task(
        take,
        [`input integer ${latency};`, ...this.wanted.map(inputFor)],
        [`${runs} = ${runs} + 1;`, '@(negedge clk);', ...this.awaitingDone()],
      ),
    ];
  }

  private starting(): string[] {
    return [
      ...this.given.map(({ port, argument }) => this.driving(port, argument)),
      "start = 1'b1;",
      "@(negedge clk) start = 1'b0;",
    ];
  }

  private withoutInputs(): string[] {
    return this.given.map(({ port, width }) => this.driving(port, `${width}'bx`));
  }

  private driving(port: string, value: string): string {
    const cycles = inputDelayOf(this.design.behaviour);
    return cycles > 0 ? `${port} <= #${2 * HALF_PERIOD * cycles} ${value};` : `${port} = ${value};`;
  }

  private awaitingDone(): string[] {
    const { cycles, latency } = this.own;
    return [
      `for (${cycles} = 1; done !== 1'b1 && ${cycles} <= ${latency}; ${cycles} = ${cycles} + 1) @(negedge clk);`,
      ...this.failIf(`${cycles} != ${latency}`, 'done does not come after %0d cycles', latency),
      this.checking(),
    ];
  }

  private checking(): string {
    const { wanted, own } = this;
    return wanted.length > 0
      ? `${own.check}(${wanted.map(({ argument }) => argument).join(', ')});`
      : `${own.check};`;
  }

  private failIf(condition: string, message: string, ...values: string[]): string[] {
    const { runs, errors } = this.own;
    return failure(errors, condition, `run %0d: ${message}`, [runs, ...values]);
  }
}

function inputFor({ argument, width, signed }: Argument): string {
  return `input ${declared(argument, width, signed)};`;
}

function argumentsFor(
  ports: readonly Port[],
  legal: readonly string[],
  nameFor: (port: string) => string,
): Argument[] {
  return ports.map(({ type }, at) => ({ ...type, port: legal[at], argument: nameFor(legal[at]) }));
}

function portNets(given: readonly Argument[], wanted: readonly Argument[]): string[] {
  return [
    ...given.map(({ port, width, signed }) => `reg ${declared(port, width, signed)};`),
    ...wanted.map(({ port, width, signed }) => `wire ${declared(port, width, signed)};`),
  ];
}

function literals(values: readonly bigint[], ports: readonly Argument[]): string[] {
  return values.map((value, index) => literal(value, ports[index].width));
}

function failure(errors: string, condition: string, message: string, values: string[]): string[] {
  return [
    `if (${condition}) begin`,
    `  $display("FAIL in ${message}", ${values.join(', ')});`,
    `  ${errors} = ${errors} + 1;`,
    'end',
  ];
}

/** The initial block: the calls, and then the verdict. */
function stimulus(calls: readonly string[], errors: string, noun: string, count: string): string[] {
  const verdict = [
    `if (${errors} != 0) $fatal(1, "FAIL: %0d errors", ${errors});`,
    `$display("PASS: %0d ${noun}", ${count});`,
  ];
  return ['', 'initial begin', ...indent([...calls, ...verdict, '$finish;']), 'end'];
}

function testbenchText(top: string, note: string, body: readonly string[]): string {
  const heading = `// Testbench for ${top}. ${note}`;
  return fileText([heading, `module ${top}_tb;`, ...indent(body), 'endmodule', '']);
}

/** For a clocked design: drives the inputs after each edge, and checks the outputs before the next. */
function clockedTestbench(behaviour: Behaviour, vectors: readonly Vector[]): string {
  const { top, clock, inputs, outputs, names } = interfaceOf(behaviour);
  const [dut, cycle, cycles, errors] = ['dut', 'cycle', 'cycles', 'errors'].map((wish) =>
    names.claim(wish),
  );
  const given = argumentsFor(behaviour.inputs, inputs, (port) => names.claim(`${port}_now`));
  const wanted = argumentsFor(behaviour.outputs, outputs, (port) => names.claim(`${port}_now`));
  const all = [...given, ...wanted];
  const resting = Number(behaviour.clocking?.edge === 'falling');
  const ports = [clock, ...inputs, ...outputs].map((port) => [port, port] as const);
  const checks = wanted.flatMap(({ port, argument }) => {
    const message = `cycle %0d: ${port} is %0d, not %0d`;
    return failure(errors, `${port} !== ${argument}`, message, [cycles, port, argument]);
  });
  const calls = vectors.map(
    (vector) => `${cycle}(${literals([...vector.inputs, ...vector.outputs], all).join(', ')});`,
  );
  const note = `Each call of ${cycle} lists the inputs, and the outputs that are there before the edge.`;
  return testbenchText(top, note, [
    `reg ${clock} = 1'b${resting};`,
    ...portNets(given, wanted),
    `integer ${cycles} = 0, ${errors} = 0;`,
    '',
    ...instance(`${top} ${dut}`, ports),
    '',
    ...task(cycle, all.map(inputFor), [
      `#2 ${clock} = 1'b${resting};`,
      ...given.map(({ port, argument }) => `${port} = ${argument};`),
      '#4;',
      ...checks,
      `#1 ${clock} = 1'b${1 - resting};`,
      `#3 ${cycles} = ${cycles} + 1;`,
    ]),
    ...stimulus(calls, errors, 'cycles', cycles),
  ]);
}
