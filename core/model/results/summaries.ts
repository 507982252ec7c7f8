import { type Clocking, type MemoryShape, operationsOf } from '../behaviour/behaviour.ts';
import { gapsOf } from '../behaviour/turns.ts';
import {
  type Controller,
  type ControllerStyle,
  controlSignalsOf,
  fsmsOf,
} from '../design/controller.ts';
import { effectiveInterval } from '../design/cycles.ts';
import { type Design, intervalOfRuns } from '../design/design.ts';
import { controlPartsOf } from '../design/pla.ts';
import { LINK_NAME } from '../library/links.ts';
import type { MemoryFit } from '../library/memory-parts.ts';
import { areaOf } from '../physical/placement.ts';
import { featuresIn, obstacleTo } from '../settings/combinations.ts';
import { counted, greatest, indexBy, lookup, sum, unique } from '../util/collections.ts';
import { formatShare } from '../util/quantities.ts';
import type { Analysed } from './analysis.ts';

export interface PipelineSummary {
  readonly ii: number;
  /** How many runs can be under way. */
  readonly overlap: number;
  readonly intervalNs: number;
  readonly flushRate: number;
  /** The mean time between starts, if `flushRate` of the runs wait until the pipeline is empty. */
  readonly effectiveIntervalNs: number;
  /** The runs that it takes in each interval, and the steps from each to the next. */
  readonly samples: number;
  readonly gaps: readonly number[];
}

export function pipelineOf(
  { design, analysis: { clockNs, cycles } }: Analysed,
  flushRate = design.constraints.flushRate ?? 0,
): PipelineSummary | null {
  const ii = intervalOfRuns(design);
  const { steps } = design.schedule;
  if (ii === null) return null;
  const gaps = gapsOf(design.behaviour, ii);
  return {
    ii,
    overlap: Math.ceil((gaps.length * cycles) / ii),
    intervalNs: ii * clockNs,
    flushRate,
    effectiveIntervalNs: effectiveInterval(steps, ii, flushRate) * clockNs,
    samples: gaps.length,
    gaps,
  };
}

export interface Proof {
  readonly bound: number;
  /** The share of the steps that might yet be saved. */
  readonly gap: number;
  readonly optimal: boolean;
}

export function proofOf({ schedule: { steps, blocks } }: Design): Proof | null {
  const bound = sum(blocks, (block) => block.bound ?? NaN);
  return Number.isNaN(bound)
    ? null
    : { bound, gap: (steps - bound) / steps, optimal: bound === steps };
}

export function describeProof({ bound, gap, optimal }: Proof): string {
  return optimal
    ? 'proven shortest on these units'
    : `at least ${counted(bound, 'step')}, a gap of ${formatShare(gap)}`;
}

export interface ControllerSummary {
  readonly style: ControllerStyle;
  /** Each island has a copy of the FSM. The outputs, terms and area below are those of all copies together. */
  readonly fsms: number;
  readonly states: number;
  /** They remember conditions, and which stages of a pipeline hold a run. */
  readonly statusRegisters: number;
  readonly inputs: number;
  readonly outputs: number;
  readonly terms: number;
  readonly termsBeforeMinimising: number;
  readonly areaUm2: number;
  /** From the clock's edge to its slowest control signal. */
  readonly delayNs: number;
  /** 0 unless it is pipelined. */
  readonly stages: number;
  /** Steps in which no unit works, no register loads and nothing is decided. */
  readonly idleStates: number;
  /** Those that are placed separately, with the modules that each drives. */
  readonly blocks: readonly { id: string; terms: number; drives: readonly string[] }[];
  /** What crosses its boundary: conditions and control signals, in bits. */
  readonly cutBits: number;
  /** The share of the critical path that lies in it. */
  readonly criticalShare: number;
  /** Whether it is on the critical path, and the design is one whose controller can have stages, or more of them. */
  readonly mayGainByStages: boolean;
}

export function cutBitsOf(controller: Controller): number {
  return controller.inputs.length + sum(controlSignalsOf(controller), ({ width }) => width);
}

export function controllerOf({ design, analysis }: Analysed): ControllerSummary {
  const { netlist, placement } = design;
  const { controller } = netlist;
  const { style, states, stateBits, statusBits, pipeline } = controller.logic;
  const fsms = fsmsOf(controller);
  const parts = controlPartsOf(controller);
  const flipFlops = stateBits + statusBits + Number(!controller.clocked);
  const signalBits = sum(controlSignalsOf(controller), ({ width }) => width);
  const placed = indexBy(placement.modules, ({ id }) => id);
  const figures = indexBy(analysis.modules, ({ id }) => id);
  const critical = analysis.timing[analysis.criticalStep - 1];
  // Many paths start at the flip-flops of a pipelined controller, or of an island's registered selects. Stages
  // help only those through its logic.
  const launchNs = pipeline
    ? lookup(figures, controller.id).delayNs
    : fsms.length > 1
      ? design.library.register.clockToOutputNs
      : -Infinity;
  const isCritical = critical.stages.some(
    ({ kind, delayNs }) => kind === 'controller' && delayNs > launchNs,
  );
  const deciding = new Set(controller.samples.map(({ word }) => word));
  return {
    style,
    fsms: fsms.length,
    states: states.length,
    statusRegisters: statusBits,
    inputs: flipFlops + controller.inputs.length + (pipeline?.echoes.length ?? 0),
    outputs: flipFlops + (fsms.length - 1) * (stateBits + statusBits) + signalBits,
    terms: sum(fsms, ({ logic }) => logic.terms.length),
    termsBeforeMinimising: sum(fsms, ({ logic }) => logic.specifiedTerms),
    areaUm2: sum(parts, ({ id }) => areaOf(lookup(placed, id))),
    delayNs: greatest(parts, ({ id }) => lookup(figures, id).delayNs),
    stages: pipeline?.stages ?? 0,
    idleStates: controller.words.filter(({ length }, word) => length === 0 && !deciding.has(word))
      .length,
    blocks: parts.map((part) => ({
      id: part.id,
      terms: part.terms.length,
      drives: unique(part.lines.map(({ module }) => module)),
    })),
    cutBits: cutBitsOf(controller),
    criticalShare: critical.splitNs.controller / (critical.delayNs || 1),
    mayGainByStages:
      isCritical &&
      !obstacleTo('controllerStages', featuresIn(design)) &&
      critical.delayNs / critical.cycles > 0.999 * analysis.clockNs,
  };
}

export function describeClocking({ port, edge, reset }: Clocking): string {
  const resetting = reset ? `, reset while ${reset.source} is ${Number(reset.holds)}` : '';
  return `the ${edge} edge of ${port}${resetting}`;
}

export type MemorySummary = Pick<
  MemoryShape,
  'name' | 'kind' | 'words' | 'lanes' | 'isRegisterFile'
> &
  Partial<MemoryFit> & {
    readonly id: string;
    readonly width: number;
  };

/** The units that hold cells, or lead out of the design. */
export function memoriesOf({ netlist }: Design): MemorySummary[] {
  return netlist.datapath.flatMap((module) => {
    if (module.kind !== 'unit' || !module.memory || module.port) return [];
    const { name, kind, words, type, lanes, fit, isRegisterFile } = module.memory;
    return [
      {
        id: module.id,
        name,
        kind,
        words,
        width: type.width,
        ...(lanes && { lanes }),
        ...(isRegisterFile && { isRegisterFile }),
        ...fit,
      },
    ];
  });
}

/** The units of a clocked design that work for more than one of its processes. */
export function sharedUnitsOf({
  behaviour,
  schedule,
}: Design): { id: string; processes: string[] }[] {
  const callers = new Map<string | undefined, string | undefined>(
    behaviour.calls?.map(({ id, process }) => [id, process]),
  );
  const owners = new Map(
    operationsOf(behaviour).map(({ id, owner }) => [
      id,
      callers.has(owner) ? callers.get(owner) : owner,
    ]),
  );
  const byUnit = Map.groupBy(behaviour.clocking ? schedule.operations : [], ({ unit }) => unit);
  return [...byUnit]
    .map(([id, slots]) => ({
      id,
      processes: unique(slots.flatMap((slot) => owners.get(slot.id) ?? [])),
    }))
    .filter(({ processes }) => processes.length > 1);
}

/** By module, without the memories. */
export function unitCountsOf({ netlist }: Design): Record<string, number> {
  const modules = netlist.datapath.flatMap((one) =>
    one.kind === 'unit' && !one.memory && one.module !== LINK_NAME ? [one.module] : [],
  );
  return Object.fromEntries(
    [...Map.groupBy(modules, String)].map(([name, { length }]) => [name, length]),
  );
}

export function describeMemory({
  kind,
  words,
  width,
  part,
  ports = [],
  page,
  lanes,
  isRegisterFile,
}: MemorySummary): string {
  if (isRegisterFile) return `register file of ${words} × ${width} bits`;
  if (lanes !== undefined) {
    const [writes, reads] = ['write', 'read'].map((own) =>
      counted(ports.filter(({ access }) => access === own).length, own),
    );
    return `RAM of ${words} × ${width} bits, ${part}, with ${writes} and ${reads} a cycle${lanes > 1 ? `, in ${lanes} lanes` : ''}`;
  }
  const built = part
    ? `, on ${part} with ${counted(ports.length, 'port')} in use${page ? ', in page mode' : ''}`
    : '';
  return `${kind === 'port' ? 'port to' : `${kind.toUpperCase()} of`} ${words} × ${width} bits${built}`;
}

/** The branches whose probability the designer can give. */
export function branchesOf({
  behaviour,
}: Design): { name: string; line: number; probability: number }[] {
  const named = behaviour.odds.flatMap(({ name, line, probability }) =>
    name === null ? [] : [{ name, line, probability }],
  );
  return [...indexBy(named, ({ name }) => name).values()];
}
