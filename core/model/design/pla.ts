import { memoised, range, sum } from '../util/collections.ts';
import {
  type ControlSignal,
  type Controller,
  type DelayedCondition,
  type Logic,
  fsmsOf,
} from './controller.ts';

/** What a PLA's area and delay follow from. */
export interface PlaSize {
  readonly terms: number;
  /** Those for the state, the status and `done`, each with an input and an output. */
  readonly flipFlops: number;
  /** The PLA's other inputs and outputs. */
  readonly conditions: number;
  readonly controlBits: number;
  /** Present if the PLA is pipelined. */
  readonly stages?: number;
  /** The extra flip-flops of its pipeline stages, or of its registered control signals. */
  readonly staged?: number;
}

/** The controller, one of its blocks, or an island's copy of it. */
export interface ControlPart {
  readonly id: string;
  /** The FSM that it belongs to. The part with the same id holds its flip-flops. */
  readonly fsm: Controller;
  readonly terms: Logic['terms'];
  /**
   * Its PLA columns: `held` are the state and status bits that it reads, `inputs` the controller's
   * inputs, and `feeds` the next-state, status and `done` bits that it drives.
   */
  readonly held: readonly number[];
  readonly readsStart: boolean;
  readonly inputs: readonly number[];
  readonly feeds: readonly number[];
  /** The delayed inputs that it holds: all for the controller, and at most those of `start` for a block. */
  readonly echoes: readonly DelayedCondition[];
  readonly lines: readonly ControlSignal[];
  readonly size: PlaSize;
}

/** The controller comes first. */
export const controlPartsOf = memoised((controller: Controller): readonly ControlPart[] =>
  fsmsOf(controller).flatMap((fsm) => partsOf(fsm, fsm === controller)),
);

function partsOf(fsm: Controller, givesDone: boolean): ControlPart[] {
  const { id, logic, inputs, blocks = [], clocked } = fsm;
  const heldBits = logic.stateBits + logic.statusBits;
  const flipFlops = heldBits + Number(givesDone && !clocked);
  let column = heldBits + 1;
  const columns = logic.lines.map(({ width }) => range(width).map(() => column++));
  const parts = [{ id, firstTerm: 0 }, ...blocks].map((part, index, all) => {
    const terms = logic.terms.slice(part.firstTerm, all.at(index + 1)?.firstTerm);
    const reads = (input: number): boolean => terms.some(([and]) => and[input] !== '-');
    const drives = (output: number): boolean => terms.some(([, or]) => or[output] === '1');
    return { id: part.id, terms, reads, drives };
  });
  const driverOf = (signal: number): number =>
    Math.max(
      0,
      parts.findIndex(({ drives }) => columns[signal].some(drives)),
    );
  const drivers = logic.lines.map((_, signal) => (blocks.length > 0 ? driverOf(signal) : 0));
  return parts.map(({ id: partId, terms, reads, drives }, index) => {
    const isHead = index === 0;
    const held = range(heldBits).filter((bit) => isHead || reads(bit));
    const { stages = 0, echoes: all = [] } = logic.pipeline ?? {};
    const ofStart = all.filter(({ input }) => input < 0);
    const lateStart = stages > 1 ? heldBits + inputs.length + ofStart.length : heldBits;
    const readsStart = !clocked && (isHead || reads(lateStart));
    const echoes = isHead ? all : readsStart ? ofStart : [];
    const read = range(inputs.length).filter(
      (input) =>
        (givesDone && blocks.length === 0) ||
        reads(heldBits + 1 + input) ||
        echoes.some((echo) => echo.input === input),
    );
    const feeds = range(flipFlops).filter((bit) => isHead || drives(bit));
    const controlSignals = logic.lines.filter((_, signal) => drivers[signal] === index);
    const signalBits = sum(controlSignals, ({ width }) => width);
    const staged = sum(controlSignals, ({ width, registered }) => (registered ? width : 0));
    const outputs = [...feeds, ...columns.filter((_, signal) => drivers[signal] === index).flat()];
    const size: PlaSize = {
      terms: terms.length,
      flipFlops: isHead ? flipFlops : 0,
      conditions: read.length + echoes.length + (isHead ? 0 : held.length + Number(readsStart)),
      controlBits: signalBits + (isHead ? 0 : feeds.length),
      ...(staged > 0 && { staged }),
      // The last stage's flip-flops for the state and the status are counted already.
      ...(stages > 0 && {
        stages,
        staged: gatesIn(terms, outputs, stages) + echoes.length - (isHead ? heldBits : 0),
      }),
    };
    return {
      id: partId,
      fsm,
      terms,
      held,
      readsStart,
      inputs: read,
      feeds,
      echoes,
      lines: controlSignals,
      size,
    };
  });
}

/** An FSM's first part has flip-flops, and so has a block with stages or registered control signals. */
export function isClocked({ id, fsm, size }: ControlPart): boolean {
  return id === fsm.id || size.staged !== undefined;
}

export function flipFlopsOf({ flipFlops, staged = 0 }: PlaSize): number {
  return flipFlops + staged;
}

/**
 * Shares a PLA's stages between its AND and OR planes. The AND plane gets an odd one; a single
 * stage holds both.
 */
export function planeStages(stages: number): { products: number; sums: number } {
  return { products: stages > 1 ? Math.ceil(stages / 2) : 0, sums: Math.max(1, stages >> 1) };
}

/** The fan-in of each gate, when a wide gate is built as a balanced tree of so many stages. */
export function fanInOf(signals: number, stages: number): number {
  return Math.max(2, Math.ceil(signals ** (1 / stages) - 1e-9));
}

/** The gates of a pipelined PLA, each of which has a flip-flop. */
function gatesIn(terms: Logic['terms'], outputs: readonly number[], stages: number): number {
  const { products, sums } = planeStages(stages);
  const inTree = (signals: number, depth: number): number =>
    sum(range(depth), (stage) =>
      Math.max(1, Math.ceil(signals / fanInOf(signals, depth) ** (stage + 1))),
    );
  const inProducts = sum(terms, ([and]) => inTree(and.replaceAll('-', '').length, products));
  const inSums = sum(outputs, (output) =>
    inTree(terms.filter(([, or]) => or[output] === '1').length, sums),
  );
  return inProducts + inSums;
}
