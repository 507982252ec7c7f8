import type { MemoryFit } from '../library/memory-parts.ts';
import { memoised } from '../util/collections.ts';
import { InputError, type Span, type Warning } from '../util/errors.ts';
import type { IntType } from '../util/integers.ts';
import type { Bounds } from './bounds.ts';
import type { Channel, ChannelProbe } from './channels.ts';
import type { Condition, Guard } from './guards.ts';
import type { OperationKind } from './operators.ts';
import type { Wiring } from './wiring.ts';

export type Language = 'c' | 'vhdl' | 'dot';

export interface Source {
  /** The file's name; its extension gives the language. */
  readonly name: string;
  readonly text: string;
  /** The headers and packages that it may use, by their paths from its folder or from an include path. */
  readonly includes?: readonly Omit<Source, 'includes'>[];
}

const LANGUAGES = new Map<string, Language>([
  ['c', 'c'],
  ['vhd', 'vhdl'],
  ['vhdl', 'vhdl'],
  ['dot', 'dot'],
  ['gv', 'dot'],
]);

export const SOURCE_EXTENSIONS = [...LANGUAGES.keys()];
export const MOST_OPERATIONS = 50_000;

export function languageOf(fileName: string): Language | undefined {
  return LANGUAGES.get(/\.([^.]*)$/.exec(fileName)?.[1].toLowerCase() ?? '');
}

export function isCpp(fileName: string): boolean {
  return /\.(cpp|cc|cxx|c\+\+|hpp|hh|hxx)$/i.test(fileName);
}

export function cppFile(fileName: string): InputError {
  return new InputError(
    `${fileName}: C++ is not supported; write it in C, in a file that ends in .c`,
  );
}

export interface Port {
  readonly name: string;
  readonly type: IntType;
}

export interface Output extends Port {
  readonly value: Wiring;
}

/** What a clocked design's reset gives a register, in decimal. */
export interface Reset {
  readonly value: string;
  readonly isAsynchronous: boolean;
}

export interface Variable extends Port {
  /** In a state graph: its first value, in decimal, if it outlives a run. */
  readonly initial?: string;
  readonly reset?: Reset;
  /** Whether it is combinational: it has its value in the cycle that assigns it, like an unregistered output. */
  readonly passes?: true;
}

/** Bounds on the cycles from one operation to another. In a clocked design the ends are statement labels. */
export interface TimingConstraint extends Bounds {
  readonly from: string;
  readonly to: string;
}

/** A variable that is carried from one run to the next. An operand that names it reads its value on entry. */
export interface StateVariable {
  readonly name: string;
  readonly type: IntType;
  /** The value after reset, in decimal. */
  readonly initial: string;
  readonly next: Wiring;
  /** The names of its values, if it is an enumeration or the wait state of a process. */
  readonly literals?: readonly string[];
  /** Whether it is the wait state of a process: which `wait` the process is suspended at. */
  readonly isPlace?: true;
  /** The clocked process that assigns it. */
  readonly process?: string;
  /** Present if it is a constant that gives the cycles of an elastic wait, which may be stretched. */
  readonly elastic?: Bounds;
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
  /** For a load or a store, whose operands are the address, the data and any write enables. */
  readonly memory?: string;
  /** An access that has an effect, or leaves the die, happens only if this is met. */
  readonly guard?: Guard;
  /** For an access to an allocated memory: its port, and its cycles if it has to open a page. */
  readonly port?: number;
  readonly cycles?: number;
  /** The process that it comes from, or the call, if that is kept as a function module. */
  readonly owner?: string;
  /** In a latency cycle: the `Turn` that it belongs to, if not the first. */
  readonly turn?: number;
  /** In a behaviour that is divided into islands: the one whose unit runs it. */
  readonly island?: number;
  /** The island whose registers take the result, if that is another: for a transfer, or a register file in an annex. */
  readonly destination?: number;
  /** For a transfer, or an access to a register file: the value of the source that it carries. */
  readonly copyOf?: string;
}

/** A node of the cluster tree: an island by its number, or a group of islands that lie together. */
export type IslandTree = number | readonly IslandTree[];

/** How a behaviour is divided into islands. Each operation names its own. */
export interface Partition {
  readonly tree: IslandTree;
  /** By state register and input: the island that has it. */
  readonly homes: Readonly<Record<string, number>>;
}

/** A call that is not inlined, but runs on a function module. */
export interface Call {
  readonly id: string;
  readonly callee: string;
  readonly line: number;
  /** The clocked process that makes it, where there are several. */
  readonly process?: string;
  /** The module that runs it, once that is chosen. */
  readonly module?: string;
}

export interface Assignment {
  readonly variable: string;
  readonly value: Wiring;
  /** In a state graph it happens only if one of these is met. The guards of one variable are mutually exclusive. */
  readonly when?: readonly Guard[];
}

/** A transition out of a block. `to` is a block's index; one past the last is the end of the run. */
export interface Exit {
  readonly when: Guard;
  readonly to: number;
}

/** A block's part in an FSM. Its exits and assignments may depend on what its last step computes. */
export interface StateOfGraph {
  readonly name: string;
  readonly line: number;
  /** The first whose guard is met is taken. The last has none. */
  readonly exits: readonly (Exit & { readonly chance: number })[];
  /** For a pipelined loop, whose first exit leads back to this state: the requested initiation interval. */
  readonly interval?: number;
}

/** Operations without control flow, each listed after those that it depends on. */
export interface Block {
  readonly kind: 'block';
  readonly operations: readonly Operation[];
  /** They happen at once as the block ends, after any guard that follows it has been tested. */
  readonly assignments: readonly Assignment[];
  readonly state?: StateOfGraph;
}

/** Steps that are jumped over unless `enter` is met. Short branches are not sections, but selects. */
export interface Branch {
  readonly kind: 'branch';
  readonly name: string;
  readonly span: Span;
  readonly enter: Guard;
  readonly body: readonly Region[];
}

/** Its body runs once if `enter` is met, and then for as long as `again` is. Only variables carry values out. */
export interface Loop extends Omit<Branch, 'kind'> {
  readonly kind: 'loop';
  readonly again: Guard;
  /** Its iterations each time it is entered, and how that count is known. */
  readonly trips: number;
  readonly known: 'exactly' | 'at most' | 'given' | 'assumed';
  /** The requested initiation interval, if the loop is pipelined. */
  readonly interval?: number;
}

export type Section = Branch | Loop;

/** In a list of regions, a block comes first and last, and between any two sections. A state graph has blocks alone. */
export type Region = Block | Section;

export interface MemoryShape {
  readonly name: string;
  /** A `port` leads to a memory outside the design. */
  readonly kind: 'ram' | 'rom' | 'port';
  readonly type: IntType;
  readonly words: number;
  /** For a RAM that outlives a run: what reset gives it. */
  readonly reset?: 'zero' | 'table';
  /** For a clocked design's RAM: the equal parts of a word. A store's third operand has a write enable for each. */
  readonly lanes?: number;
  readonly fit?: MemoryFit;
  /** A RAM of flip-flops that synthesis has added, for values that wait. */
  readonly isRegisterFile?: true;
}

export interface Memory extends MemoryShape {
  /** In decimal. Words beyond these are 0. */
  readonly contents: readonly string[];
}

/** How likely a condition is. One without a name decides whether a loop runs at all. */
export interface Odds {
  readonly name: string | null;
  readonly line: number;
  readonly condition: Condition;
  readonly probability: number;
}

/** How a design with a clock of its own is timed. It has no `start` or `done`, and a run of it is one cycle. */
export interface Clocking {
  readonly port: string;
  readonly edge: 'rising' | 'falling';
  /** This and the fields below are filled in when the behaviour becomes a state graph. */
  readonly reset?: Condition;
  /** How reset returns the FSM to its first state, if it does. */
  readonly resetsState?: 'synchronously' | 'asynchronously';
  /** The state that it is in before any reset. */
  readonly powerUp?: number;
  /** The cycles that scheduling gave each elastic wait. */
  readonly waits?: Readonly<Record<string, number>>;
  readonly channels?: readonly Channel[];
}

/**
 * One run of a latency cycle, in which a pipeline takes several samples in each initiation
 * interval. It has, by port, the names of its input values and the wirings of its outputs.
 */
export interface Turn {
  readonly inputs: readonly string[];
  readonly outputs: readonly Wiring[];
}

/** What one run computes, in SSA form. Inputs, variables of both kinds and operations share a namespace. */
export interface Behaviour {
  readonly name: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Output[];
  readonly state: readonly StateVariable[];
  /** What loops carry from one iteration to the next. */
  readonly variables: readonly Variable[];
  readonly memories: readonly Memory[];
  readonly body: readonly Region[];
  readonly odds: readonly Odds[];
  /** The requested initiation interval, if the whole design is pipelined. The body is then one block. */
  readonly interval?: number;
  /** The stages of the controller that it is scheduled for, if that is pipelined. */
  readonly controllerStages?: number;
  readonly clocking?: Clocking;
  /** The registers and operations that repartitioning has moved across the controller's boundary. */
  readonly repartitioned?: readonly string[];
  /**
   * Timing constraints. Until a clocked design becomes a state graph, it has extra outputs at the
   * end, which are not ports but mark where each constraint begins and ends.
   */
  readonly spacings?: readonly TimingConstraint[];
  readonly calls?: readonly Call[];
  readonly partition?: Partition;
  /** Present only until a clocked design becomes a state graph. */
  readonly probes?: readonly ChannelProbe[];
  /** The runs of a latency cycle, if there is one. `outputs` are then those of the last. */
  readonly turns?: readonly Turn[];
  readonly warnings?: readonly Warning[];
  /** Why the behaviour cannot be run or written as Verilog, if it gives precedence only. */
  readonly precedenceOnly: string | null;
}

/** Every region, each before those inside it. */
export function regionsIn(body: readonly Region[]): Region[] {
  return body.flatMap((region) =>
    region.kind === 'block' ? [region] : [region, ...regionsIn(region.body)],
  );
}

export function loopsOf({ body }: Behaviour): Loop[] {
  return regionsIn(body).filter((region) => region.kind === 'loop');
}

export const operationsOf = memoised(({ body }: Behaviour): readonly Operation[] =>
  regionsIn(body).flatMap((region) => (region.kind === 'block' ? region.operations : [])),
);

export function isStateGraph({ body: [first] }: Pick<Behaviour, 'body'>): boolean {
  return first.kind === 'block' && first.state !== undefined;
}

export function addressBitsOf({ words }: Pick<MemoryShape, 'words'>): number {
  return Math.max(1, Math.ceil(Math.log2(words)));
}

/** The memories outside the design. */
export function portMemories({ memories }: Pick<Behaviour, 'memories'>): Memory[] {
  return memories.filter(({ kind }) => kind === 'port');
}

/** With each block replaced. */
export function withBlocks(behaviour: Behaviour, replace: (block: Block) => Block): Behaviour {
  const rebuilt = (region: Region): Region =>
    region.kind === 'block' ? replace(region) : { ...region, body: region.body.map(rebuilt) };
  return { ...behaviour, body: behaviour.body.map(rebuilt) };
}

/** With each block's operations replaced. */
export function withOperations(
  behaviour: Behaviour,
  replace: (block: Block) => readonly Operation[],
): Behaviour {
  return withBlocks(behaviour, (block) => ({ ...block, operations: replace(block) }));
}
