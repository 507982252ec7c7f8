import type { Reset } from '../../model/behaviour/behaviour.ts';
import { range } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { declared, forSimulation, indent, literal, moduleDefinition } from './syntax.ts';

/** `values` are its parameters beside the width. */
function register(name: string, values: string[], hasReset: boolean, body: string[]): string[] {
  const parameters = values.map((value) => `, parameter [WIDTH-1:0] ${value} = 0`).join('');
  return moduleDefinition(
    `${name} #(parameter WIDTH = 1${parameters})`,
    [
      'input  wire clk',
      ...(hasReset ? ['input  wire rst'] : []),
      'input  wire load',
      'input  wire [WIDTH-1:0] d',
      'output reg  [WIDTH-1:0] q',
    ],
    body,
  );
}

function loading(resetValue?: string, isAsynchronous = false): string[] {
  return [
    `always @(posedge clk${isAsynchronous ? ' or posedge rst' : ''})`,
    ...(resetValue ? [`  if (rst) q <= ${resetValue};`] : []),
    `  ${resetValue ? 'else ' : ''}if (load) q <= d;`,
  ];
}

export function registerModule(name: string): string[] {
  return register(name, [], false, [
    ...loading(),
    ...forSimulation(["initial q = {WIDTH{1'b0}};"]),
  ]);
}

export function stateRegisterModule(name: string): string[] {
  return register(name, ['INITIAL'], true, loading('INITIAL'));
}

/** A register of a clocked design. It has the source's power-up value, and the source's reset if any. */
export function clockedRegisterModule(name: string, reset: Reset | undefined): string[] {
  return register(name, reset ? ['INITIAL', 'RESET'] : ['INITIAL'], reset !== undefined, [
    'initial q = INITIAL;',
    ...loading(reset && 'RESET', reset?.isAsynchronous),
  ]);
}

export function bufferModule(name: string): string[] {
  return moduleDefinition(
    `${name} #(parameter WIDTH = 1)`,
    ['input  wire [WIDTH-1:0] d', 'output wire [WIDTH-1:0] q'],
    ['assign q = d;'],
  );
}

/** Icarus cannot parse 2,000 conditionals in a row, so longer chains are halved. */
const LONGEST_CHAIN = 256;

/** Chooses among the inputs from `first` to `last`. */
function choicesOf(first: number, last: number, bits: number): string[] {
  if (last - first < LONGEST_CHAIN)
    return [
      ...range(last - first).map((at) => `sel == ${literal(first + at, bits)} ? in${first + at} :`),
      `in${last}`,
    ];
  const middle = (first + last) >> 1;
  return [
    `sel <= ${literal(middle, bits)} ? (`,
    ...indent(choicesOf(first, middle, bits)),
    ') :',
    ...choicesOf(middle + 1, last, bits),
  ];
}

/** An AND-OR gate with a select line for each input. It gives 0 while none is set. */
export function switchModule(name: string, inputs: number): string[] {
  const selectOf = (index: number): string => (inputs > 1 ? `sel[${index}]` : 'sel');
  const terms = range(inputs).map((index) => `({WIDTH{${selectOf(index)}}} & in${index})`);
  return moduleDefinition(
    `${name} #(parameter WIDTH = 1)`,
    [
      `input  wire ${declared('sel', inputs)}`,
      ...range(inputs).map((index) => `input  wire [WIDTH-1:0] in${index}`),
      'output wire [WIDTH-1:0] y',
    ],
    [`assign y = ${terms.join(' | ')};`],
  );
}

export function muxModule(name: string, inputs: number): string[] {
  const bits = bitsToChoose(inputs);
  return moduleDefinition(
    `${name} #(parameter WIDTH = 1)`,
    [
      `input  wire ${declared('sel', bits)}`,
      ...range(inputs).map((index) => `input  wire [WIDTH-1:0] in${index}`),
      'output wire [WIDTH-1:0] y',
    ],
    ['assign y =', ...indent(`${choicesOf(0, inputs - 1, bits).join('\n')};`.split('\n'))],
  );
}
