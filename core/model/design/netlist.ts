import type { MemoryShape, Variable } from '../behaviour/behaviour.ts';
import { isClockedRam } from '../behaviour/clocked-rams.ts';
import { OPERATORS, type OperationKind } from '../behaviour/operators.ts';
import type { Wiring } from '../behaviour/wiring.ts';
import { indexBy, lookup } from '../util/collections.ts';
import type { IntType } from '../util/integers.ts';
import type { ControlBlock, Controller, LocalController } from './controller.ts';

export interface UnitPort {
  readonly type: IntType;
  readonly source: Wiring;
}

export interface Unit {
  readonly kind: 'unit';
  readonly id: string;
  /** The library module that it is an instance of. */
  readonly module: string;
  /** Present if the clock makes it take more cycles than its library module does. */
  readonly cycles?: number;
  readonly width: number;
  readonly ports: readonly UnitPort[];
  /** The controller chooses among these by index. */
  readonly functions: readonly OperationKind[];
  /** Whether its operands are registered only at the end of an operation's first step. */
  readonly startsLate?: boolean;
  /** Present if it is a memory, and so not a module of the library. */
  readonly memory?: MemoryShape;
  /** Which port of that memory it is, if not the first. */
  readonly port?: number;
}

/** One that `passes` is combinational: only a buffer for an unregistered output. */
export interface Register extends Pick<Variable, 'reset' | 'passes'> {
  readonly kind: 'register';
  readonly id: string;
  readonly width: number;
  readonly source: Wiring;
  /** The value after `rst`, in decimal, if it holds a state variable. In a clocked design: at power-up. */
  readonly initial: string | null;
}

export interface Mux {
  readonly kind: 'mux';
  readonly id: string;
  readonly width: number;
  readonly sources: readonly Wiring[];
  /** An AND-OR gate. Its first source is 0, and each of the one or two others has a select line to itself. */
  readonly oneHot?: true;
}

export type DatapathModule = Unit | Register | Mux;
export type Module = DatapathModule | Controller | ControlBlock | LocalController;

export interface Netlist {
  readonly datapath: readonly DatapathModule[];
  readonly controller: Controller;
  readonly outputs: readonly { readonly name: string; readonly source: Wiring }[];
}

/** How a netlist refers to a port of the design; never a module's id. */
export function pinId(port: string): string {
  return `@${port}`;
}

/** A module's id, or the name of a pin's port. */
export function terminalName(id: string): string {
  return id.replace(/^@/, '');
}

export function modulesOf({ datapath, controller }: Netlist): Module[] {
  const { blocks = [], locals = [] } = controller;
  return [...datapath, controller, ...blocks, ...locals];
}

/**
 * By input of the controller: whether it comes from a unit, late in the cycle. Only register
 * enables and the next state may depend on such inputs.
 */
export function lateInputsOf({ datapath, controller }: Netlist): boolean[] {
  const units = new Set(datapath.flatMap(({ id, kind }) => (kind === 'unit' ? [id] : [])));
  return controller.inputs.map(({ source }) => units.has(source));
}

export function inputsOf(module: DatapathModule): readonly Wiring[] {
  if (module.kind === 'unit') return module.ports.map((port) => port.source);
  return module.kind === 'mux' ? module.sources : [module.source];
}

/** How many values the module's control signal can take. */
export function choicesOf(module: DatapathModule): number {
  if (module.kind === 'unit') return module.functions.length;
  return module.kind === 'mux' ? module.sources.length : module.passes ? 1 : 2;
}

/** Whether the module has a side effect, or is seen from outside, and so needs an enable. */
export function needsEnable(module: DatapathModule): boolean {
  if (module.kind !== 'unit' || !module.memory) return false;
  const { memory, functions } = module;
  return isClockedRam(memory) ? functions.includes('store') : memory.kind !== 'rom';
}

export function isRegisterFile(module: Module): boolean {
  return module.kind === 'unit' && module.memory?.isRegisterFile === true;
}

/** How many of its ports a unit reads for one of its functions. */
export function arityOf({ functions, memory }: Unit, choice: number): number {
  const kind = functions[choice];
  return OPERATORS[kind].arity + Number(kind === 'store' && isClockedRam(memory));
}

/** Maps each memory port but the first to the unit that holds the memory's cells. */
export function furtherPortsOf({ datapath }: Pick<Netlist, 'datapath'>): Map<Unit, Unit> {
  const units = datapath.filter((module) => module.kind === 'unit').filter(({ memory }) => memory);
  const bodies = indexBy(
    units.filter(({ port }) => !port),
    ({ memory }) => memory?.name,
  );
  return new Map(
    units.filter(({ port }) => port).map((unit) => [unit, lookup(bodies, unit.memory?.name)]),
  );
}
