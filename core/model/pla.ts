import { memoised, range, sum } from './collections.ts';
import type { Controller, Line, Logic } from './controller.ts';

/** What a PLA's area and delay follow from. */
export interface PlaSize {
  readonly terms: number;
  /** Those for the state, the status and `done`, each with an input and an output. */
  readonly flipFlops: number;
  /** Its other inputs and outputs. */
  readonly conditions: number;
  readonly controlBits: number;
  /** If it is pipelined. */
  readonly stages?: number;
  /** The further flip-flops, of its stages or its registered lines. */
  readonly staged?: number;
}

/** The controller or one of its blocks. */
export interface ControlPart {
  readonly id: string;
  readonly terms: Logic['terms'];
  /** The columns that it has: of the state and status bits, of the controller's inputs, and of the next bits and `done`. */
  readonly held: readonly number[];
  readonly readsStart: boolean;
  readonly inputs: readonly number[];
  readonly feeds: readonly number[];
  readonly lines: readonly Line[];
  readonly size: PlaSize;
}

type Parted = Pick<Controller, 'id' | 'logic' | 'inputs' | 'blocks' | 'clocked'>;

/** The controller comes first. */
export const controlPartsOf = memoised((controller: Parted): readonly ControlPart[] => {
  const { id, logic, inputs, blocks = [], clocked } = controller;
  const heldBits = logic.stateBits + logic.statusBits;
  const flipFlops = heldBits + Number(!clocked);
  let column = heldBits + 1;
  const columns = logic.lines.map(({ width }) => range(width).map(() => column++));
  const parts = [{ id, firstTerm: 0 }, ...blocks].map((part, index, all) => {
    const terms = logic.terms.slice(part.firstTerm, all.at(index + 1)?.firstTerm);
    const reads = (input: number): boolean => terms.some(([and]) => and[input] !== '-');
    const drives = (output: number): boolean => terms.some(([, or]) => or[output] === '1');
    return { id: part.id, terms, reads, drives };
  });
  const driverOf = (line: number): number =>
    Math.max(
      0,
      parts.findIndex(({ drives }) => columns[line].some(drives)),
    );
  const drivers = logic.lines.map((_, line) => (blocks.length > 0 ? driverOf(line) : 0));
  return parts.map(({ id: own, terms, reads, drives }, index) => {
    const isHead = index === 0;
    const held = range(heldBits).filter((bit) => isHead || reads(bit));
    const readsStart = !clocked && (isHead || reads(heldBits));
    const read = range(inputs.length).filter(
      (input) => blocks.length === 0 || reads(heldBits + 1 + input),
    );
    const feeds = range(flipFlops).filter((bit) => isHead || drives(bit));
    const lines = logic.lines.filter((_, line) => drivers[line] === index);
    const lineBits = sum(lines, ({ width }) => width);
    const staged = sum(lines, ({ width, registered }) => (registered ? width : 0));
    const size: PlaSize = isHead
      ? {
          terms: terms.length,
          flipFlops,
          conditions: read.length + (logic.pipeline?.echoes.length ?? 0),
          controlBits: lineBits,
          ...(logic.pipeline && stagingOf(logic, logic.pipeline)),
        }
      : {
          terms: terms.length,
          flipFlops: 0,
          conditions: held.length + Number(readsStart) + read.length,
          controlBits: lineBits + feeds.length,
        };
    const whole = staged > 0 ? { ...size, staged } : size;
    return { id: own, terms, held, readsStart, inputs: read, feeds, lines, size: whole };
  });
});

/** The controller has flip-flops, and so has a block with registered lines. */
export function isClocked(controller: Pick<Controller, 'id'>, { id, lines }: ControlPart): boolean {
  return id === controller.id || lines.some(({ registered }) => registered);
}

export function flipFlopsOf({ flipFlops, staged = 0 }: PlaSize): number {
  return flipFlops + staged;
}

/** Half of a pipelined PLA's stages, and the odd one, are for its products. The sums of a single stage share it. */
export function planeStages(stages: number): { products: number; sums: number } {
  return { products: stages > 1 ? Math.ceil(stages / 2) : 0, sums: Math.max(1, stages >> 1) };
}

/** A gate over so many signals as a tree of even stages: how many of them each gate of a stage takes. */
export function fanInOf(signals: number, stages: number): number {
  return Math.max(2, Math.ceil(signals ** (1 / stages) - 1e-9));
}

function stagingOf(
  { terms, stateBits }: Logic,
  { stages, echoes }: NonNullable<Logic['pipeline']>,
): Pick<PlaSize, 'stages' | 'staged'> {
  const { products, sums } = planeStages(stages);
  const inTree = (signals: number, depth: number): number =>
    sum(range(depth), (stage) =>
      Math.max(1, Math.ceil(signals / fanInOf(signals, depth) ** (stage + 1))),
    );
  const inProducts = sum(terms, ([and]) => inTree(and.replaceAll('-', '').length, products));
  const inSums = sum(range(terms.at(0)?.[1].length ?? 0), (output) =>
    inTree(terms.filter(([, or]) => or[output] === '1').length, sums),
  );
  return { stages, staged: inProducts + inSums - stateBits + echoes.length };
}
