import { sourcesOf } from '../../model/behaviour/wiring.ts';
import type { Controller } from '../../model/design/controller.ts';
import { type DatapathModule, inputsOf } from '../../model/design/netlist.ts';
import { plaAreaUm2 } from '../../model/library/figures.ts';
import type { Library } from '../../model/library/library.ts';
import { leastBy, range, remembered, sum, unique } from '../../model/util/collections.ts';
import { bitsIn } from '../../model/util/cubes.ts';
import { Names } from '../../model/util/names.ts';
import { encoded, termsAsText } from './logic.ts';
import { type Row, type Term, minimise, only } from './minimise.ts';
import type { Machine } from './state-machine.ts';

/** Every partition of the groups of states is tried, so neighbouring steps are merged into at most this many groups. */
const MOST_GROUPS = 6;
/** The share by which two clusters may grow when merged, if all their data wires run between them. */
const PULL = 0.5;

interface PartitionGoal {
  readonly library: Library;
  readonly datapath: readonly DatapathModule[];
  readonly count: number;
}

/**
 * Splits a controller into at most `count` PLAs. Some decode the control signals, clustered by the modules that they
 * drive. The others compute the next state by groups of states, so that each needs only its group's conditions.
 */
export function partitioned(
  controller: Controller,
  machine: Machine,
  goal: PartitionGoal,
): Controller {
  const { logic, id } = controller;
  const rows = encoded(machine, (state) => logic.states[state].code);
  const heldBits = logic.stateBits + logic.statusBits + 1;
  const areaOf = (plas: readonly Term[][]): number =>
    sum(plas, (terms) => areaUm2(goal.library, terms));
  const nextStateRows = rows.map((own) => only(own, (1n << BigInt(heldBits)) - 1n));
  const nextStateSplits = nextStateSplitter(controller, nextStateRows);
  const clusterings = clustered(controller, rows.flat(), heldBits, goal);
  const decoders = new Map<bigint, Term[]>();
  const decoderFor = (outputs: bigint): Term[] =>
    remembered(decoders, outputs, () => minimise(only(rows.flat(), outputs)));
  // ORing partial next states would add a stage, so a pipelined controller keeps that logic in one PLA.
  const options = range(logic.pipeline ? 1 : goal.count - 1).map((fewer) => {
    const clusters = clusterings.find(({ length }) => length < goal.count - fewer) ?? [];
    const splits = nextStateSplits(logic.pipeline ? 1 : goal.count - clusters.length);
    const [head, ...others] = leastBy(splits, areaOf);
    return [head, ...[...others, ...clusters.map(decoderFor)].filter(({ length }) => length > 0)];
  });
  const parts = leastBy(options, areaOf);
  const names = new Names(goal.datapath.map((module) => module.id));
  let firstTerm = 0;
  const blocks = parts.slice(0, -1).map(({ length }) => ({
    kind: 'logic' as const,
    id: names.claimNumbered(`${id}_`, 1),
    firstTerm: (firstTerm += length),
  }));
  return { ...controller, logic: { ...logic, terms: termsAsText(machine, parts.flat()) }, blocks };
}

function areaUm2({ controller }: Library, terms: readonly Term[]): number {
  const inputs = terms.reduce((all, { cube }) => all | cube.care, 0n);
  const outputs = terms.reduce((all, term) => all | term.outputs, 0n);
  return plaAreaUm2(controller, bitsIn(inputs).length, bitsIn(outputs).length, terms.length);
}

/** Every way to put the items into exactly so many sets. */
export function* partitionsOf<T>(items: readonly T[], sets: number): Generator<T[][]> {
  if (items.length < sets || sets === 0) {
    if (items.length === sets) yield [];
    return;
  }
  const [last, before] = [items[items.length - 1], items.slice(0, -1)];
  for (const others of partitionsOf(before, sets - 1)) yield [...others, [last]];
  for (const others of partitionsOf(before, sets))
    for (const [index, set] of others.entries()) yield others.with(index, [...set, last]);
}

/** Gives a function that lists the splits of the next-state logic into at most `most` PLAs, whose outputs are ORed. */
function nextStateSplitter(
  { logic: { states } }: Controller,
  rows: readonly Row[][],
): (most: number) => Term[][][] {
  const words = unique(states.map(({ word }) => word));
  const perGroup = Math.ceil(words.length / MOST_GROUPS);
  const groupOf = states.map(({ word }) => Math.floor(words.indexOf(word) / perGroup));
  const groups = unique(groupOf);
  const plas = new Map<string, Term[]>();
  // In the states of other groups, a PLA may give the right output or 0.
  const rowsFor = (set: readonly number[]): Row[] =>
    rows.flatMap((own, state) =>
      set.includes(groupOf[state]) ? own : own.map((row) => ({ ...row, on: 0n })),
    );
  return (most) =>
    [...partitionsOf(groups, Math.min(most, groups.length))].map((sets) =>
      sets.map((set) => remembered(plas, set.join(), () => minimise(rowsFor(set)))),
    );
}

interface Cluster {
  readonly outputs: bigint;
  readonly terms: readonly Term[];
  readonly members: ReadonlySet<string>;
  /** The other ends of its data wires. */
  readonly neighbours: readonly string[];
}

/**
 * Agglomerative clustering of the control signals, from one cluster for each unit or register with its multiplexers.
 * Clusters merge by shared terms and data wires, since those will lie together. Returns every level.
 */
function clustered(
  { logic }: Controller,
  rows: readonly Row[],
  firstColumn: number,
  { library, datapath }: PartitionGoal,
): bigint[][] {
  const muxes = new Set(datapath.flatMap(({ id, kind }) => (kind === 'mux' ? [id] : [])));
  const wires = datapath.flatMap((module) =>
    unique(inputsOf(module).flatMap(sourcesOf)).map((from) => [from, module.id] as const),
  );
  const owners = new Map(wires.filter(([from]) => muxes.has(from)));
  const ownerOf = (id: string): string => owners.get(id) ?? id;
  const links = Map.groupBy(
    wires
      .map((ends) => ends.map(ownerOf))
      .flatMap(([a, b]) => (a === b ? [] : [[a, b] as const, [b, a] as const])),
    ([own]) => own,
  );
  const outputsOf = new Map<string, bigint>();
  let column = BigInt(firstColumn);
  for (const { module, width } of logic.lines) {
    const mask = ((1n << BigInt(width)) - 1n) << column;
    outputsOf.set(ownerOf(module), (outputsOf.get(ownerOf(module)) ?? 0n) | mask);
    column += BigInt(width);
  }
  const cover = minimise(only(rows, (1n << column) - (1n << BigInt(firstColumn))));
  const clusterOf = (outputs: bigint, members: ReadonlySet<string>): Cluster => ({
    outputs,
    terms: cover.flatMap((term) =>
      term.outputs & outputs ? [{ ...term, outputs: term.outputs & outputs }] : [],
    ),
    members,
    neighbours: [...members].flatMap((id) => links.get(id) ?? []).map(([, other]) => other),
  });
  const join = (a: Cluster, b: Cluster): Cluster =>
    clusterOf(a.outputs | b.outputs, a.members.union(b.members));
  const costOf = (a: Cluster, b: Cluster): number => {
    const between = a.neighbours.filter((id) => b.members.has(id)).length;
    const closeness = between / Math.max(1, Math.min(a.neighbours.length, b.neighbours.length));
    const apart = areaUm2(library, a.terms) + areaUm2(library, b.terms);
    return areaUm2(library, join(a, b).terms) - apart * (1 + PULL * closeness);
  };

  let clusters = [...outputsOf].map(([id, outputs]) => clusterOf(outputs, new Set([id])));
  const clusterings = [clusters];
  while (clusters.length > 1) {
    // The smallest always joins another, which keeps the blocks alike in size.
    const least = leastBy(clusters, ({ terms }) => areaUm2(library, terms));
    const others = clusters.filter((one) => one !== least);
    const partner = leastBy(others, (other) => costOf(least, other));
    clusters = others.map((one) => (one === partner ? join(least, partner) : one));
    clusterings.push(clusters);
  }
  return clusterings.map((all) => all.map(({ outputs }) => outputs));
}
