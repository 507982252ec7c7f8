import type { Architecture } from '../../model/library/library.ts';
import { declared, indent, literal } from './syntax.ts';

/** The statements by which an adder architecture computes `carries`, and any variables that they need. */
type Carrying = (width: number) => { variables: string[]; body: string[] };

const carryFrom = (carry: string): string => `(p[i-1] & q[i-1]) | ((p[i-1] ^ q[i-1]) & ${carry})`;

const CARRYING: Record<Architecture, Carrying> = {
  ripple: (width) => ({
    variables: [],
    body: [
      'carries[0] = carry;',
      `for (i = 1; i < ${width}; i = i + 1)`,
      `  carries[i] = ${carryFrom('carries[i-1]')};`,
    ],
  }),
  // Each group ripples for a carry-in of 0 and of 1, and the real carry-in selects.
  'carry-select': (width) => ({
    variables: ['reg entering, if0, if1;'],
    body: [
      'carries[0] = carry;',
      `for (i = 1; i < ${width}; i = i + 1) begin`,
      ...indent([
        `if ((i - 1) % ${Math.ceil(Math.sqrt(width))} == 0) {entering, if0, if1} = {carries[i-1], 2'b01};`,
        `if0 = ${carryFrom('if0')};`,
        `if1 = ${carryFrom('if1')};`,
        'carries[i] = entering ? if1 : if0;',
      ]),
      'end',
    ],
  }),
  // Kogge-Stone: one level of gates for each doubling of the width.
  prefix: (width) => ({
    variables: [`reg [${width - 1}:0] passes;`],
    body: [
      'carries = (p & q) << 1;',
      'carries[0] = carry;',
      'passes = (p ^ q) << 1;',
      `for (i = 1; i < ${width}; i = 2 * i) begin`,
      ...indent([
        'carries = carries | (passes & (carries << i));',
        'passes = passes & (passes << i);',
      ]),
      'end',
    ],
  }),
};

/** The function `sum(p, q, carry)`. */
export function sumFunction(architecture: Architecture, width: number): string[] {
  const { variables, body } = CARRYING[architecture](width);
  return definition(
    'sum',
    width,
    ['p', 'q'],
    ['input carry;', `reg [${width - 1}:0] carries;`, ...variables],
    [...body, 'sum = p ^ q ^ carries;'],
  );
}

/** The function `product(m, n)`, as rows of `sum`. */
export function productFunction(width: number): string[] {
  return definition(
    'product',
    width,
    ['m', 'n'],
    [],
    [
      `product = ${literal(0, width)};`,
      `for (i = 0; i < ${width}; i = i + 1)`,
      `  product = sum(product, (m << i) & {${width}{n[i]}}, 1'b0);`,
    ],
  );
}

function definition(
  name: string,
  width: number,
  inputs: readonly string[],
  more: readonly string[],
  body: readonly string[],
): string[] {
  // Verilator warns if a function's variable has the name of a top-level port.
  return [
    '// verilator lint_off VARHIDDEN',
    `function ${declared(name, width)};`,
    ...indent([
      `input [${width - 1}:0] ${inputs.join(', ')};`,
      ...more,
      'integer i;',
      'begin',
      ...indent(body),
      'end',
    ]),
    'endfunction',
    '// verilator lint_on VARHIDDEN',
  ];
}
