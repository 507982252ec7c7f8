import { type Controller, fsmsOf } from '../../model/design/controller.ts';

const MOST_REMEMBERED = 100_000;

/** The control signals in one cycle. */
export interface ControlValues {
  choiceOf(module: string): number;
  isEnabled(module: string): boolean;
}

interface Decision {
  readonly outputs: bigint;
  readonly controls: ControlValues;
  /** The PLA's select outputs, which a registered signal takes on a cycle later. */
  readonly choices: ReadonlyMap<string, number>;
  /** The state and status bits that it was decoded from. */
  readonly held: bigint;
}

/** Runs a controller's PLA and flip-flops, starting from reset. */
export class Sequencer {
  done = false;
  private readonly controller: Controller;
  private readonly terms: readonly { care: bigint; value: bigint; outputs: bigint }[];
  private readonly stateOfCode: Map<number, number>;
  /** The state's and the status bits. */
  private held = 0n;
  private readonly decoded = new Map<bigint, Decision>();
  private decision: Decision;
  /**
   * For a pipelined controller: the inputs of earlier cycles, latest first, and its stages'
   * contents, oldest first.
   */
  private past: (readonly boolean[])[] = [];
  private present: readonly boolean[] = [];
  private staged: Decision[] = [];
  /** What the flip-flops of the registered control signals hold, by module. */
  private readonly registered = new Map<string, number>();

  /** The islands' copies of the FSM, and by module the one that drives it. */
  private readonly locals: readonly Sequencer[];
  private readonly localOf: ReadonlyMap<string, number>;

  constructor(controller: Controller) {
    const maskOf = (text: string, isSet: (digit: string) => boolean): bigint =>
      packed([...text].map(isSet));
    this.controller = controller;
    this.locals = fsmsOf(controller)
      .slice(1)
      .map((fsm) => new Sequencer(fsm));
    this.localOf = new Map(
      controller.locals?.flatMap(({ lines }, local) => lines.map(({ module }) => [module, local])),
    );
    this.stateOfCode = new Map(controller.logic.states.map(({ code }, state) => [code, state]));
    this.terms = controller.logic.terms.map(([inputs, outputs]) => ({
      care: maskOf(inputs, (digit) => digit !== '-'),
      value: maskOf(inputs, (digit) => digit === '1'),
      outputs: maskOf(outputs, (digit) => digit === '1'),
    }));
    for (const { module, registered } of controller.logic.lines)
      if (registered) this.registered.set(module, registered.reset);
    this.decision = this.decisionOf(0n);
    this.staged = Array<Decision>(controller.logic.pipeline?.stages ?? 0).fill(this.decision);
    this.held = BigInt(controller.logic.states[controller.clocked?.powerUp ?? 0].code);
  }

  /** The state whose control signals are at the outputs. Undefined for a code that no state has. */
  get state(): number | undefined {
    const code = BigInt.asUintN(this.controller.logic.stateBits, this.shown);
    return this.stateOfCode.get(Number(code));
  }

  statusBit(index: number): boolean {
    return ((this.shown >> BigInt(this.controller.logic.stateBits + index)) & 1n) === 1n;
  }

  decode(start: boolean, conditions: readonly boolean[]): ControlValues {
    const own = this.decodeOwn(start, conditions);
    if (this.locals.length === 0) return own;
    const others = this.locals.map((local) => local.decode(start, conditions));
    const driving = (module: string): ControlValues =>
      others[this.localOf.get(module) ?? -1] ?? own;
    return {
      choiceOf: (module) => driving(module).choiceOf(module),
      isEnabled: (module) => driving(module).isEnabled(module),
    };
  }

  private decodeOwn(start: boolean, conditions: readonly boolean[]): ControlValues {
    const { echoes = [] } = this.controller.logic.pipeline ?? {};
    this.present = [start, ...conditions];
    const delayed = echoes.map(({ input, delay }) => this.past.at(delay - 1)?.[input + 1] ?? false);
    const given = packed([...this.present, ...delayed]);
    const inputs = (given << this.heldBits) | this.held;
    this.decision = this.decoded.get(inputs) ?? this.evaluate(inputs);
    if (this.decoded.size < MOST_REMEMBERED) this.decoded.set(inputs, this.decision);
    return (this.staged.at(0) ?? this.decision).controls;
  }

  /** The clock's edge after `decode`. */
  advance(): void {
    for (const local of this.locals) local.advance();
    const [given, following = given] = [...this.staged, this.decision];
    this.done = ((given.outputs >> this.heldBits) & 1n) === 1n;
    this.held = following.outputs & ((1n << this.heldBits) - 1n);
    for (const module of this.registered.keys())
      this.registered.set(module, given.choices.get(module) ?? 0);
    if (this.staged.length === 0) return;
    this.staged = [...this.staged.slice(1), this.decision];
    this.past = [this.present, ...this.past].slice(0, this.staged.length);
  }

  reset(): void {
    this.held = 0n;
  }

  /** The state and status bits behind the present control signals. */
  private get shown(): bigint {
    return this.staged.at(0)?.held ?? this.held;
  }

  private get heldBits(): bigint {
    return BigInt(this.controller.logic.stateBits + this.controller.logic.statusBits);
  }

  private evaluate(inputs: bigint): Decision {
    let outputs = 0n;
    for (const term of this.terms) if ((inputs & term.care) === term.value) outputs |= term.outputs;
    return this.decisionOf(outputs);
  }

  private decisionOf(outputs: bigint): Decision {
    const values = { choice: new Map<string, number>(), enable: new Map<string, number>() };
    let rest = outputs >> (this.heldBits + 1n);
    for (const { module, role, width } of this.controller.logic.lines) {
      values[role].set(module, Number(BigInt.asUintN(width, rest)));
      rest >>= BigInt(width);
    }
    return {
      outputs,
      held: this.held,
      choices: values.choice,
      controls: {
        choiceOf: (module) => this.registered.get(module) ?? values.choice.get(module) ?? 0,
        isEnabled: (module) => values.enable.get(module) === 1,
      },
    };
  }
}

/** Bits as one number, the first lowest. */
function packed(bits: readonly boolean[]): bigint {
  return bits.reduceRight((all, bit) => (all << 1n) | BigInt(bit), 0n);
}

/** A choice beyond the last one is the last one, as in the Verilog. */
export function chosen<T>(items: readonly T[], choice: number): T {
  return items[Math.min(choice, items.length - 1)];
}
