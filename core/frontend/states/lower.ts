import {
  type Assignment,
  type Behaviour,
  type Block,
  type Operation,
  type StateOfGraph,
  type Variable,
  operationsOf,
} from '../../model/behaviour/behaviour.ts';
import { type Guard, mapGuard, testedWiring } from '../../model/behaviour/guards.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  isSameWiring,
  mapSources,
  sourcesOf,
  whole,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { calleesOf } from '../../model/design/submodules.ts';
import { groupsOf, indexBy, leastBy, lookup, sum } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { type Boundary, absorbing } from './boundary.ts';
import { type Absorbing, type Case, type Decider, casesOf } from './decider.ts';
import { type State, type StateGraph, END, heldIn, isHeld, startsOf, valueOn } from './graph.ts';
import { withRamPorts } from './ram-ports.ts';

/** The most paths in the decision tree of a register or the next state. Beyond it, logic moves to the datapath. */
const MOST_CASES = 96;
const SHALLOW = 3;

/** A state's exits and register loads, before its operations are renamed. */
interface Decided {
  readonly exits: StateOfGraph['exits'];
  readonly assignments: readonly Assignment[];
}

interface Lowered {
  readonly behaviour: Behaviour;
  /** By block: its state in the graph. */
  readonly order: readonly number[];
}

/** Turns each state into a basic block. The controller decides exits and loads, and the rest becomes operations. */
export function lowered(
  graph: StateGraph,
  boundary: Omit<Boundary, 'unfolded'> = { waitsForUnits: false, moved: new Set() },
): Lowered {
  return new Lowering(graph, boundary).lower();
}

/** A pipelined loop loads its registers before it is known which transition is taken. */
function decidedAsWritten(transitions: State['transitions']): Decided {
  return {
    exits: transitions.map(({ when, to, weight = 0 }) => ({ when, to, chance: weight })),
    assignments: [...transitions[0].values].map(([variable, value]) => ({ variable, value })),
  };
}

class Lowering {
  private readonly graph: StateGraph;
  /** From the most that the controller may do to the least. */
  private readonly levels: readonly Absorbing[];
  private readonly names: Names;
  /** By operation of the source. */
  private readonly owners: ReadonlyMap<string | undefined, string | undefined>;
  /** By output of a clocked design, if it is not simply some registers' bits. */
  private readonly buffers: readonly (Variable | undefined)[];

  constructor(graph: StateGraph, boundary: Omit<Boundary, 'unfolded'>) {
    const { dag, outline, registers, states, clocking } = graph;
    const usual = absorbing(dag, boundary);
    // The controller absorbs no operation of a function module.
    const isFree = ({ id }: Operation): boolean => !calleesOf(outline).has(dag.originOf(id));
    const most: Absorbing = {
      decides: (operation) => isFree(operation) && usual.decides(operation),
      chooses: (select, depth) => isFree(select) && usual.chooses(select, depth),
    };
    // Only the gates that combine the guards of transitions, which have no origin in the source.
    const decides: Absorbing['decides'] = (operation) =>
      dag.originOf(operation.id) === undefined && most.decides(operation);
    this.graph = graph;
    this.owners = new Map(operationsOf(outline).map(({ id, owner }) => [id, owner]));
    this.levels = [
      most,
      { ...most, decides },
      {
        decides: () => false,
        chooses: (select, depth) => depth < SHALLOW && most.chooses(select, depth),
      },
      { decides: () => false, chooses: () => false },
    ];
    this.names = new Names([
      ...outline.inputs.map(({ name }) => name),
      ...registers.keys(),
      ...states.flatMap(({ intact }) => intact?.operations.map(({ id }) => id) ?? []),
    ]);
    this.buffers = (clocking ? outline.outputs : []).map(({ name, type }, port) => {
      const first = states[0].shown[port];
      const isPlain =
        sourcesOf(first).every((source) => registers.has(source)) &&
        states.every(({ shown }) => isSameWiring(shown[port], first));
      return isPlain ? undefined : { name: this.names.claim(name), type, passes: true };
    });
  }

  lower(): Lowered {
    const { outline, registers, states, clocking } = this.graph;
    const decided = new Map(
      startsOf(this.graph).map((state) => [state, this.decide(states[state])]),
    );
    for (const { exits } of decided.values())
      for (const { to } of exits)
        if (to !== END && !decided.has(to)) decided.set(to, this.decide(states[to]));
    const order = [...decided.keys()].sort((a, b) => a - b);
    const numbers = new Map([...order, END].map((state, number) => [state, number]));
    const loads = [...decided.values()].flatMap(({ assignments }) => assignments);
    const assigned = new Set(loads.map(({ variable }) => variable));
    // A register that only reset changes still needs an input.
    const idle = [...registers.values()]
      .filter(({ name }) => !assigned.has(name))
      .map((register) => ({ variable: register.name, value: heldIn(register) }));
    const stateNames = new Names();
    const body = order.map((state, number) => {
      const { exits, assignments } = lookup(decided, state);
      return this.block(
        { ...states[state], name: stateNames.claim(states[state].name || `s${number + 1}`) },
        {
          exits: exits.map((exit) => ({ ...exit, to: lookup(numbers, exit.to) })),
          assignments: number === 0 ? [...assignments, ...idle] : assignments,
        },
      );
    });
    const variables = [...registers.values()].map(({ name, type, initial, reset }) => ({
      name,
      type,
      ...(initial !== undefined && { initial }),
      ...(reset && { reset }),
    }));
    const outputs = outline.outputs.map(({ name, type, value }, port) => {
      const buffer = this.buffers.at(port);
      const shown = buffer ? whole(buffer.name, type) : states[0].shown.at(port);
      return { name, type, value: shown ?? value };
    });
    const { resetsState, ...timing } = clocking ?? {};
    const { probes: _, ...plain } = outline;
    const memories = outline.memories.filter(({ name }) =>
      body.some(({ operations }) => operations.some(({ memory }) => memory === name)),
    );
    const behaviour = {
      ...plain,
      outputs,
      state: [],
      variables: [...variables, ...this.buffers.filter((buffer) => buffer !== undefined)],
      ...withRamPorts(memories, body),
      odds: outline.odds.filter(({ name }) => name !== null),
      ...(clocking && {
        clocking: {
          ...(timing as typeof clocking),
          ...(resetsState && body.length > 1 && { resetsState }),
          powerUp: lookup(numbers, clocking.powerUp ?? 0),
        },
      }),
    };
    return { behaviour, order };
  }

  private cases<Result>(
    decide: (decider: Decider, absorbing: Absorbing) => Result,
  ): Case<Result>[] {
    for (const level of this.levels) {
      const most = level === this.levels.at(-1) ? Infinity : MOST_CASES;
      const cases = casesOf(this.graph.dag, level, most, (decider) => decide(decider, level));
      if (cases) return cases;
    }
    return [];
  }

  private decide(state: State): Decided {
    const { dag, registers } = this.graph;
    const { transitions, shown, intact } = state;
    if (intact?.interval !== undefined) return decidedAsWritten(transitions);
    const loaded = new Set(transitions.flatMap(({ values }) => [...values.keys()]));
    const loads = [...registers.values()]
      .filter(({ name }) => loaded.has(name))
      .flatMap((register) => {
        const choices = transitions.map((transition) => ({
          when: transition.when,
          value: valueOn(transition, register),
        }));
        return this.assignments(register, dag.firstOf(choices)).filter(
          ({ value }) => !isHeld(register, value),
        );
      });
    const passed = this.buffers.flatMap((buffer, port) =>
      buffer ? this.assignments(buffer, shown[port]) : [],
    );
    return { exits: this.exits(state), assignments: [...loads, ...passed] };
  }

  private assignments({ name, type }: Variable, next: Wiring): Assignment[] {
    const { dag } = this.graph;
    const cases = this.cases((decider, level) => {
      const value = decider.chosen(next, type.width);
      const made = type.width === 1 ? dag.operationOf(sourcesOf(value)[0]) : undefined;
      // The controller can give a flag its value outright.
      if (made && made.kind !== 'select' && level.decides(made))
        return decider.truth(bitsOf(value)[0]) ? TRUE : FALSE;
      return value;
    });
    const groups = groupsOf(cases, ({ result }) => wiringKey(result));
    return groups.map((own) => ({
      variable: name,
      value: cast(own[0].result, type),
      ...(groups.length > 1 && { when: own.map(({ when }) => when) }),
    }));
  }

  private exits(state: State): Decided['exits'] {
    const { transitions } = state;
    if (transitions.every(({ to }) => to === transitions[0].to))
      return [{ when: [], to: transitions[0].to, chance: 1 }];
    const cases = this.cases((decider) => decider.transitionOf(state));
    const evenly = ({ when }: Case<unknown>): number => 0.5 ** when.length;
    const byTransition = Map.groupBy(cases, ({ result }) => result);
    const weighed = cases.map((own) => {
      const share = evenly(own) / sum(lookup(byTransition, own.result), evenly);
      const { to, weight } = own.result;
      return { when: own.when, to, chance: weight === undefined ? evenly(own) : weight * share };
    });
    const total = sum(weighed, ({ chance }) => chance);
    const exits = weighed.map((exit) => ({
      ...exit,
      chance: total > 0 ? exit.chance / total : 1 / weighed.length,
    }));
    const targets = groupsOf(exits, ({ to }) => to);
    const usual = leastBy(targets, ({ length }) => -length);
    return [
      ...exits.filter(({ to }) => to !== usual[0].to),
      { when: [], to: usual[0].to, chance: sum(usual, ({ chance }) => chance) },
    ];
  }

  private block({ name, line, effects, intact }: State, { exits, assignments }: Decided): Block {
    const { dag, clocking } = this.graph;
    const guards = [...exits, ...effects]
      .map(({ when }) => when)
      .concat(assignments.flatMap(({ when = [] }) => when));
    const cone = dag.cone([
      ...guards.flat().map(testedWiring),
      ...assignments.map(({ value }) => value),
      ...effects.map(({ access }) => access),
    ]);
    const ids = new Map(cone.map(({ id }) => [id, this.names.claim(dag.originOf(id) ?? 'choice')]));
    const rename = (source: string): string => ids.get(source) ?? source;
    const reguard = (guard: Guard): Guard => mapGuard(guard, rename);
    const effectOf = indexBy(effects, ({ access }) => sourcesOf(access)[0]);
    if (clocking) {
      // Stores take effect at the edge, after every load, and the last to a word wins.
      const ranks = new Map(effects.map(({ access }, rank) => [sourcesOf(access)[0], rank]));
      cone.sort((a, b) => (ranks.get(a.id) ?? -1) - (ranks.get(b.id) ?? -1));
    }
    const operations = cone.map(({ id, operands, ...plain }): Operation => {
      const owner = this.owners.get(dag.originOf(id));
      const { when = [] } = effectOf.get(id) ?? {};
      return {
        ...plain,
        id: rename(id),
        operands: operands.map((operand) => mapSources(operand, rename)),
        ...(when.length > 0 && { guard: reguard(when) }),
        ...(owner && { owner }),
      };
    });
    return {
      kind: 'block',
      operations: [...(intact?.operations ?? []), ...operations],
      assignments: assignments.map(({ variable, value, when }) => ({
        variable,
        value: mapSources(value, rename),
        ...(when && { when: when.map(reguard) }),
      })),
      state: {
        name,
        line,
        exits: exits.map((exit) => ({ ...exit, when: reguard(exit.when) })),
        ...(intact?.interval && { interval: intact.interval }),
      },
    };
  }
}
