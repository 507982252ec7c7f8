import { type Wiring, constant, isSameWiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { lookup, mapValues, pushAll, range } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { postOrder } from '../../model/util/recursion.ts';
import { FALSE } from '../builder/builder.ts';
import type { ClockedRam } from '../builder/clocked-ram.ts';
import type { Cell } from '../builder/paths.ts';
import type { Expression, Identifier, Process, Statement, StatementOf } from './ast.ts';
import { type Equality, bitwiseEquality } from './bit-numbers.ts';
import { probeChannels } from './channels.ts';
import { looksLikeClock } from './clock.ts';
import { type Context, type Entity, inside } from './context.ts';
import { contentsOf, declareAll, variableAt } from './declarations.ts';
import type { Instance } from './generates.ts';
import { refer } from './names.ts';
import { type Place, allocate, banksOf } from './places.ts';
import type { Holding, Rams } from './rams.ts';
import { References } from './references.ts';
import { type SharedAccess, checkSharedAccesses, inRunningOrder } from './shared-variables.ts';
import { type Extent, extentOf } from './signal-uses.ts';
import { execute } from './statements.ts';
import { levelTestsIn, namesEdge, nodesIn, nodesOfKind, rootOf } from './syntax-tree.ts';
import type { Value } from './types.ts';
import { type Itinerary, Waiter } from './waiter.ts';

/** A process that changes its signals more often than this in one run feeds itself. */
const MOST_CHANGES = 256;

interface Signal {
  readonly name: Identifier;
  readonly extent: Extent;
  /** For each scalar: the cell that is assigned, and the one that is read. */
  readonly cells: readonly (readonly [Cell, Cell])[];
  /** What holds its arrays, if those have no cells. */
  readonly rams: readonly ClockedRam[];
  readonly readers: Set<Running>;
  /** The state variables that hold it between cycles. */
  readonly variables: readonly string[];
  driver?: Running;
}

interface Running extends Instance {
  readonly name: string;
  readonly variables: readonly Place[];
  /** What its variables held before it first ran. */
  found?: readonly (readonly Wiring[])[];
  readonly waiter: Waiter | undefined;
  /** What wakes it, unless that is all that it reads. */
  readonly listed: readonly Extent[] | undefined;
  isClocked: boolean;
}

/**
 * Runs an architecture's processes until their signals have settled, as a simulator's delta cycles do.
 * A process comes after those that drive what it names, so that most run only once. With a clock they settle
 * between two edges, and those that are clocked then run once more, at the edge.
 */
export class Processes {
  private readonly signals: Signal[] = [];
  private readonly itineraries: Map<string, Itinerary>;
  private readonly rams: Rams;
  private readonly sharedAccesses: SharedAccess[] = [];
  private readonly names = new Names();
  private sharesVariables = false;
  private areSame: Equality | undefined;
  private all: readonly Running[] = [];
  private running: Running | undefined;

  /** `itineraries` are of the processes that have been found to wait, and outlast one attempt at reading. */
  constructor(itineraries: Map<string, Itinerary>, rams: Rams) {
    this.itineraries = itineraries;
    this.rams = rams;
  }

  /** A signal keeps its value through runs that do not assign it. */
  signal(name: Identifier, first: Value, context: Context): Entity {
    const { elaboration, flow } = context.unit;
    const { text, span } = name;
    const assigned: Cell[] = [];
    const seen: Cell[] = [];
    const holdings: Holding[] = [];
    const driver = allocate(elaboration, text, first, span, (leaf) => {
      const holding = this.rams.hold(leaf, span);
      const { memory, onAccess } = holding;
      holdings.push(holding);
      if (memory) return memory.assigned;
      const cells = contentsOf(leaf, span).map((initial, index) =>
        flow.persist(leaf.nameOf(index), leaf.bits, initial, leaf.traits),
      );
      pushAll(assigned, cells);
      return { kind: 'cells', cells, onAccess };
    });
    let leaves = 0;
    const current = allocate(elaboration, text, first, span, ({ values, bits, nameOf }) => {
      const { memory, onAccess } = holdings[leaves++];
      if (memory) return memory.current;
      const cells = values.map((_, index) =>
        flow.preset(nameOf(index), bits, flow.read(assigned[seen.length + index]) ?? FALSE),
      );
      pushAll(seen, cells);
      return { kind: 'cells', cells, onAccess };
    });
    // Each copy that a generate makes is a signal of its own.
    const extent = extentOf({ ...name }, first.type);
    const signal: Signal = {
      name,
      extent,
      cells: assigned.map((cell, index) => [cell, seen[index]]),
      rams: holdings.flatMap(({ ram }) => ram ?? []),
      readers: new Set(),
      variables: assigned.flatMap((cell) => sourcesOf(flow.read(cell) ?? FALSE)),
    };
    this.signals.push(signal);
    return {
      kind: 'signal',
      refer: (access, at = span) => {
        if (access === 'read' && this.running) signal.readers.add(this.running);
        if (access === 'write') signal.driver = this.running;
        const place = access === 'write' ? driver : current;
        return { ...new References(context, at).to(place, access === 'write'), extent };
      },
    };
  }

  sharedVariable(name: Identifier, first: Value, context: Context): Entity {
    const place = this.variable(name, first, context);
    this.sharesVariables = true;
    return {
      kind: 'variable',
      refer: (access, span = name.span) => {
        if (this.running && access !== 'inspect')
          this.sharedAccesses.push({ name, access, span, process: this.running });
        return new References(context, span).to(place, true);
      },
    };
  }

  begin(instances: readonly Instance[], outer: Context): void {
    const { unit } = outer;
    unit.waiterFor = (wait) => unit.waiter ?? this.findWaiting(wait, outer);
    this.all = inOrder(instances).map((instance) => this.prepare(instance));
    const waiting = this.all.filter(({ waiter }) => waiter);
    if (waiting.length > 0)
      unit.flow.boot(() => {
        for (const running of waiting) this.execute(running, (body) => running.waiter?.begin(body));
      });
    this.settle(this.all, this.all, outer);
    checkSharedAccesses(this.sharedAccesses, unit.elaboration);
  }

  /** All see the signals as they were before the edge. What is not clocked settles again, in case it is a latch. */
  edge(outer: Context): void {
    const { clock } = outer.unit;
    const { clocked = [], others = [] } = Object.groupBy(this.all, ({ isClocked }) =>
      isClocked ? 'clocked' : 'others',
    );
    for (const running of this.all) running.found = undefined;
    clock.isAtEdge = true;
    for (const running of this.sharesVariables ? inRunningOrder(clocked) : clocked)
      this.run(running);
    clock.isAtEdge = false;
    const woken = this.signals
      .filter((one) => update(one, outer))
      .flatMap(({ readers }) => [...readers]);
    this.settle(others, woken, outer);
    for (const { waiter } of clocked) waiter?.finish();
    this.rams.finish();
  }

  /** After the edge. */
  probe({ unit }: Context): void {
    const sent = new Map(
      this.signals.flatMap(({ name, variables, driver }) =>
        driver?.isClocked
          ? variables.map((id) => [id, { signal: name.text, sender: driver.name }] as const)
          : [],
      ),
    );
    const { builder } = unit;
    for (const { name, found = [] } of this.all.filter(({ isClocked }) => isClocked))
      for (const id of builder.support(found.flat())) builder.drivers.set(id, name);
    for (const [id, { sender }] of sent) builder.drivers.set(id, sender);
    for (const { name, waiter } of this.all)
      if (waiter) probeChannels(unit.elaboration, name, waiter.posts, sent);
  }

  private findWaiting(wait: Span, { unit }: Context): never {
    const { running } = this;
    if (!running || running.process.sensitivity.length > 0)
      throw new InputError(
        'a process with a sensitivity list cannot wait; remove one or the other',
        wait,
      );
    this.itineraries.set(running.key, { stops: [], types: new Map() });
    return unit.elaboration.learn(`process ${running.key} waits`);
  }

  private settle(all: readonly Running[], woken: readonly Running[], outer: Context): void {
    const waiting = new Set(woken);
    const changes = new Map<Running, number>();
    for (let next; (next = all.find((one) => waiting.has(one)));) {
      waiting.delete(next);
      this.run(next);
      const areSame = changes.has(next)
        ? (this.areSame ??= bitwiseEquality(outer.unit.builder))
        : undefined;
      const changed = this.signals.filter((one) => update(one, outer, areSame));
      if (changed.length > 0) changes.set(next, (changes.get(next) ?? 0) + 1);
      for (const signal of changed) {
        if ((changes.get(next) ?? 0) >= MOST_CHANGES && signal.readers.size > 0)
          throw new InputError(
            `${signal.name.text} depends on itself and never settles; keep its value in a variable`,
            signal.name.span,
          );
        for (const reader of signal.readers) {
          if (!reader.waiter && outer.unit.signals.isUnaffected(reader, signal.extent)) continue;
          if (reader !== next || isSensitive(next.process, signal)) waiting.add(reader);
        }
      }
    }
    this.running = undefined;
  }

  /** Every variable keeps its value between runs; those that are always set first lose it as dead code. */
  private variable({ text, span }: Identifier, first: Value, { unit }: Context): Place {
    return allocate(unit.elaboration, text, first, span, (leaf) => {
      const { memory, onAccess } = this.rams.hold(leaf, span);
      return memory?.assigned ?? { kind: 'static', contents: contentsOf(leaf, span), onAccess };
    });
  }

  private prepare({ key, process, context: outer }: Instance): Running {
    const context = inside(outer, process.label);
    const variables: Place[] = [];
    declareAll(process.declarations, context, (_, name, first) => {
      variables.push(this.variable(name, first, outer));
      return variableAt(variables[variables.length - 1], name.span, context);
    });
    const { elaboration, clock } = outer.unit;
    const rest = withoutWait(process);
    const isListed =
      process.sensitivity.length > 0 ||
      (rest !== process.body && nodesOfKind(rest, 'wait').length === 0);
    if (clock.clocking && !isListed && !this.itineraries.has(key))
      this.itineraries.set(key, { stops: [], types: new Map() });
    const itinerary = this.itineraries.get(key);
    const name = this.names.claim(process.label ?? `process${process.span.line}`);
    const waiter = itinerary && new Waiter(elaboration, itinerary, name, process.span);
    // A process that nothing else wakes needs no 'event.
    const [only, ...more] = process.sensitivity === 'all' ? [] : process.sensitivity;
    const { port = '' } =
      only?.kind === 'name' && more.length === 0 ? refer(only, context, 'read') : {};
    const isOnClock = clock.is(port) || looksLikeClock(port);
    if (isOnClock && levelTestsIn(process).some(({ name }) => name.key === port.toLowerCase()))
      clock.event(port, process.span);
    const listed = waiter ? undefined : listOf(process)?.map((one) => listedExtent(one, context));
    const isClocked = Boolean(waiter) || clock.is(port) || namesEdge(process);
    return { key, name, process, context, variables, waiter, listed, isClocked };
  }

  private run(running: Running): void {
    const { process, context, variables, found, waiter } = running;
    const banks = variables.flatMap(({ storage }) => banksOf(storage));
    const inRegisters = banks.filter((bank) => bank.isInRegisters);
    if (found && banks.some((bank) => bank.isMemory))
      throw new InputError(
        'this process holds a memory, and would run twice; take its own signals out of its sensitivity list',
        process.span,
      );
    found?.forEach((values, bank) =>
      values.forEach((value, at) => inRegisters[bank].write(constant(at), value, process.span)),
    );
    running.found ??= inRegisters.map((bank) =>
      range(bank.spec.length).map((at) => bank.read(constant(at), process.span) ?? FALSE),
    );
    const { clock } = context.unit;
    clock.takeUses();
    this.execute(running, (body) => {
      if (!waiter) return body();
      const tests = waiter.resume(body, clock.isAtEdge);
      if (!clock.isAtEdge) waiter.checkReset(tests);
    });
    if (!clock.isAtEdge) checkSensitivity(running);
    const { levelRead, edgeAsked } = clock.takeUses();
    running.isClocked ||= edgeAsked;
    if (levelRead && !running.isClocked)
      throw new InputError(
        "this follows the clock's level, as a latch or a gate does; test its edge",
        levelRead,
      );
  }

  private execute(running: Running, enter: (body: () => void) => void): void {
    const { process, context, waiter } = running;
    const { unit } = context;
    this.running = running;
    unit.waiter = waiter;
    unit.signals.enter(running);
    if (this.all.length > 1 && unit.clock.clocking) unit.builder.owner = running.name;
    enter(() => execute(waiter ? process.body : withoutWait(process), context));
    unit.builder.owner = unit.waiter = undefined;
  }
}

/** Lets readers see what has been assigned. Returns whether that is anything new. */
function update({ cells, rams }: Signal, { unit }: Context, areSame?: Equality): boolean {
  const { flow } = unit;
  const valueOf = (cell: Cell): Wiring => flow.read(cell) ?? FALSE;
  const changed = cells.filter(
    ([assigned, seen]) =>
      !isSameWiring(valueOf(assigned), valueOf(seen)) &&
      !areSame?.(valueOf(assigned), valueOf(seen)),
  );
  for (const [assigned, seen] of changed) flow.write(seen, valueOf(assigned));
  return rams.filter((ram) => ram.update()).length + changed.length > 0;
}

function listOf(process: Process): readonly Expression[] | undefined {
  const { sensitivity, body } = process;
  if (sensitivity.length > 0) return sensitivity === 'all' ? undefined : sensitivity;
  const rest = withoutWait(process);
  const wait = rest === body ? undefined : rest[0] === body[0] ? body.at(-1) : body[0];
  return wait?.kind === 'wait' ? wait.on : undefined;
}

function listedExtent(entry: Expression, context: Context): Extent {
  const { extent } = refer(entry, context, 'read');
  if (extent) return extent;
  throw new InputError('only a signal can wake a process; take this out of the list', entry.span);
}

function checkSensitivity({ listed, context }: Running): void {
  const { signals, clock, elaboration } = context.unit;
  for (const { extent, span } of listed ? signals.unlisted(listed, (name) => clock.is(name)) : [])
    elaboration.warn(
      `${extent.signal.text} is read here but is not in the sensitivity list, so a simulator may give other values; add it`,
      span,
    );
}

function isSensitive({ sensitivity }: Process, { name }: Signal): boolean {
  return sensitivity === 'all' || sensitivity.some((listed) => rootOf(listed)?.key === name.key);
}

/** A wait at either end that has no condition only stands in for a sensitivity list. */
function withoutWait({ body }: Process): readonly Statement[] {
  const isList = (node: Statement | undefined): boolean =>
    node?.kind === 'wait' && !node.until && !node.isTimed;
  if (isList(body.at(-1))) return body.slice(0, -1);
  return isList(body.at(0)) ? body.slice(1) : body;
}

function inOrder(instances: readonly Instance[]): Instance[] {
  const copies = Map.groupBy(instances, ({ process }) => process);
  const uses = mapValues(copies, (_, process) => namesIn(process));
  const driversOf = (process: Process): Process[] => {
    const { named } = lookup(uses, process);
    return [...uses.keys()].filter((other) => !lookup(uses, other).driven.isDisjointFrom(named));
  };
  return postOrder(copies.keys(), driversOf).flatMap((process) => copies.get(process) ?? []);
}

function namesIn(process: Process): { named: Set<unknown>; driven: Set<unknown> } {
  const assignments = nodesOfKind<StatementOf<'assign'>>(process, 'assign');
  return {
    named: new Set([...nodesIn(process)].flatMap((node) => ('key' in node ? [node.key] : []))),
    driven: new Set(assignments.map(({ target }) => rootOf(target)?.key)),
  };
}
