import type { Span } from './errors.ts';
import type { IntType } from './integers.ts';
import type { OperationKind } from './operators.ts';
import type { Wiring } from './wiring.ts';

export type Language = 'c' | 'vhdl' | 'dot';

export interface Source {
  /** The file's name; its extension gives the language. */
  readonly name: string;
  readonly text: string;
}

const LANGUAGES = new Map<string, Language>([
  ['c', 'c'],
  ['vhd', 'vhdl'],
  ['vhdl', 'vhdl'],
  ['dot', 'dot'],
  ['gv', 'dot'],
]);

export const SOURCE_EXTENSIONS = [...LANGUAGES.keys()];

export function languageOf(fileName: string): Language | undefined {
  return LANGUAGES.get(/\.([^.]*)$/.exec(fileName)?.[1].toLowerCase() ?? '');
}

export interface Port {
  readonly name: string;
  readonly type: IntType;
}

export interface Output extends Port {
  readonly value: Wiring;
}

/** A variable that is carried from one run to the next. As a source it is the value on entry. */
export interface StateVariable {
  readonly name: string;
  readonly type: IntType;
  /** The value after reset, in decimal. */
  readonly initial: string;
  readonly next: Wiring;
}

/** Defines the value `id`: the exact result on the operands' integers, wrapped into `type`. */
export interface Operation {
  readonly id: string;
  readonly kind: OperationKind;
  readonly type: IntType;
  readonly operands: readonly Wiring[];
  /** Operations that must finish in an earlier step, though no value comes from them. */
  readonly after: readonly string[];
  readonly span: Span;
}

/** Operations without control flow, each listed after those that it depends on. */
export interface Block {
  readonly kind: 'block';
  readonly operations: readonly Operation[];
}

/** A node of the control structure. Tagged, so that stored behaviours outlive new kinds. */
export type Region = Block;

/** What one run computes, in SSA form. Inputs, state variables and operations share a namespace. */
export interface Behaviour {
  readonly name: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Output[];
  readonly state: readonly StateVariable[];
  readonly body: Region;
  /** Why the behaviour cannot be run or written as Verilog, if it gives precedence only. */
  readonly precedenceOnly: string | null;
}

export function operationsOf(behaviour: Behaviour): readonly Operation[] {
  return behaviour.body.operations;
}
