import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { type TestedBit, bitName } from '../../model/behaviour/guards.ts';
import {
  CONTROLLER_ID,
  type ControlWishes,
  type Controller,
  type ControllerStyle,
  type LocalController,
  type Logic,
  type Sample,
  controlSignalsOf,
  leadsOf,
} from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { islandCountOf, islandsOfModules } from '../../model/design/islands.ts';
import {
  type DatapathModule,
  choicesOf,
  isRegisterFile,
  needsEnable,
} from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { controllerFigures } from '../../model/library/figures.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { indexBy, leastBy, lookup, range, sum } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { ControlSignals } from './control-signals.ts';
import { logicOf } from './logic.ts';
import { lookahead } from './lookahead.ts';
import { only } from './minimise.ts';
import { multicyclePaths } from './multicycle.ts';
import { partitioned } from './partition.ts';
import { type Ring, ringsOf, separating } from './sequencing.ts';
import { type Machine, type Specification, machineOf } from './state-machine.ts';

/** Remembering conditions in the state multiplies states. This is the limit if the user asks for that style. */
const MOST_TRANSITIONS = 8192;
/** Otherwise it is dropped at this multiple of the transitions that status registers need. */
const WORTH_TRYING = 3;

export interface ControllerProblem
  extends Pick<Design, 'behaviour' | 'library' | 'schedule'>, Pick<Controller, 'words' | 'phases'> {
  readonly datapath: readonly DatapathModule[];
  readonly wishes: ControlWishes;
}

/** `locate` gives the register, pin or unit that holds a value during a control word. */
export function buildController(
  problem: ControllerProblem,
  locate: (value: string, word: number) => string,
): Controller {
  const { behaviour, library, datapath, words, phases, wishes } = problem;
  const [own, ...others] = datapathsOfIslands(problem);
  const { clocking, controllerStages: stages } = behaviour;
  const resetsState = clocking?.resetsState;
  const registered = new Set(stages ? [] : registeredSelects(problem));
  const rings = ringsOf(problem, words, phases, registered);
  const read = rings.flatMap((ring) =>
    readingsIn(ring, behaviour).map((reading) => {
      const { bit, word, lead = 0 } = reading;
      // A value that is read before its basic block begins is in a register that it never leaves.
      const source = locate(bit.source, Math.max(ring.first, word - lead));
      return { reading, wire: { ...bit, source } };
    }),
  );
  const wires = read.map(({ wire }): TestedBit => wire);
  const inputs = [...indexBy(wires, bitName).values()];
  const numbers = new Map(inputs.map((wire, index) => [bitName(wire), index]));
  const samples = read.map(({ reading, wire }) => ({
    ...reading,
    input: lookup(numbers, bitName(wire)),
  }));
  const specified = (part: readonly DatapathModule[]): Specification =>
    specify({ ...problem, datapath: part }, rings, { inputs, samples }, registered);
  const names = rings.map((_, ring) => basicBlocksOf(behaviour)[ring].block.state?.name);
  const candidates = machinesFor(specified(own), stages ? 'status' : wishes.controller).map(
    (machine) => {
      const ahead = stages ? lookahead(machine, stages) : undefined;
      const logic = logicOf(machine, ahead);
      const states = logic.states.map((state) => {
        const ring = rings.findIndex(({ last }) => state.word <= last);
        const name = state.word === rings[ring].first ? names[ring] : undefined;
        return name === undefined ? state : { ...state, name };
      });
      const powerUp = states.findIndex(({ word }) => word === rings[clocking?.powerUp ?? 0].first);
      const controller: Controller = {
        kind: 'controller',
        id: CONTROLLER_ID,
        words,
        phases,
        inputs,
        samples,
        logic: { ...logic, states },
        ...(clocking && { clocked: { powerUp, ...(resetsState && { resetsState }) } }),
      };
      return { machine: ahead?.machine ?? machine, controller };
    },
  );
  const { machine, controller } = leastBy(
    candidates,
    (candidate) => controllerFigures(library, controlPartsOf(candidate.controller)[0].size).areaUm2,
  );
  if (others.length > 0) {
    const names = new Names(datapath.map(({ id }) => id));
    const locals = others.map((part) =>
      localController(
        names.claimNumbered(`${CONTROLLER_ID}_`, 1),
        specified(part),
        controller.logic,
      ),
    );
    return { ...controller, locals };
  }
  const { controllerBlocks: count = 1 } = wishes;
  return count > 1 ? partitioned(controller, machine, { library, datapath, count }) : controller;
}

/** By island: the modules that its controller drives. A design without islands is all one. */
function datapathsOfIslands(
  problem: Pick<ControllerProblem, 'behaviour' | 'schedule' | 'datapath'>,
): DatapathModule[][] {
  const islands = islandsOfModules(problem, problem.datapath);
  const members = Map.groupBy(problem.datapath, ({ id }) => islands.get(id) ?? 0);
  return range(islandCountOf(problem.behaviour)).map((island) => members.get(island) ?? []);
}

/**
 * The modules whose selects come from flip-flops. Multi-cycle paths need that, and in islands it takes the PLA off
 * the paths through units. There a select that depends on a condition of its own step has to stay combinational.
 */
function registeredSelects({
  behaviour,
  library,
  datapath,
  words,
  phases,
}: ControllerProblem): string[] {
  const needed = multicyclePaths(library, datapath, phases).flatMap(({ selects }) => selects);
  if (!behaviour.partition) return needed;
  const conditional = new Set(
    words
      .flatMap((word) => word.filter((drive) => drive.when && separating(drive, word).length > 0))
      .map(({ module }) => module),
  );
  const early = datapath.filter(
    (module) =>
      module.kind !== 'register' &&
      choicesOf(module) > 1 &&
      (!needsEnable(module) || isRegisterFile(module)) &&
      !conditional.has(module.id),
  );
  return [...needed, ...early.map(({ id }) => id)];
}

/** A copy of the FSM in `logic` for one island's control signals. It leaves `done` to the controller. */
function localController(id: string, specification: Specification, logic: Logic): LocalController {
  const machine = withoutDone(machineOf(specification, logic.style) as Machine);
  const ahead = logic.pipeline && lookahead(machine, logic.pipeline.stages);
  const { lines, terms, specifiedTerms } = logicOf(
    machine,
    ahead,
    (state) => logic.states[state].code,
  );
  return { kind: 'logic', id, lines, terms, specifiedTerms };
}

function withoutDone(machine: Machine): Machine {
  const notDone = ~(1n << BigInt(machine.statusBits));
  const states = machine.states.map((state) => ({ ...state, rows: only(state.rows, notDone) }));
  return { ...machine, states };
}

/** A plain controller samples a condition once in a basic block. A pipelined one samples it for each use. */
function readingsIn({ watches }: Ring, behaviour: Behaviour): Omit<Sample, 'input'>[] {
  if (!behaviour.controllerStages)
    return [...watches.values()].map(({ bit, from }) => ({ bit, word: from }));
  const { driving, steering } = leadsOf(behaviour);
  const readings = [...watches.values()].flatMap(({ bit, uses }) =>
    uses.map(({ word, steers }) => ({ bit, word, lead: steers ? steering : driving })),
  );
  return [...indexBy(readings, keyOf).values()];
}

function keyOf({ bit, word, lead }: Omit<Sample, 'input'>): string {
  return `${word} ${lead} ${bitName(bit)}`;
}

/** The state table that a design's controller, or an island's copy of it, was made from. */
export function stateTableOf(design: Design, island = 0): Machine {
  const { controller } = design.netlist;
  const datapath = datapathsOfIslands({ ...design, ...design.netlist })[island];
  const registered = new Set(
    controlSignalsOf(controller).flatMap((signal) => (signal.registered ? signal.module : [])),
  );
  const rings = ringsOf(design, controller.words, controller.phases, registered);
  const [machine] = machinesFor(
    specify({ ...design, ...controller, datapath }, rings, controller, registered),
    controller.logic.style,
  );
  return island === 0 ? machine : withoutDone(machine);
}

/** A pipelined controller's FSM has each input twice: for its control signals, and for its next state. */
function specify(
  { behaviour, library, datapath, words, phases }: Omit<ControllerProblem, 'wishes'>,
  rings: readonly Ring[],
  { inputs, samples }: Pick<Controller, 'inputs' | 'samples'>,
  registered: ReadonlySet<string>,
): Specification {
  const inputOf = new Map(samples.map((sample) => [keyOf(sample), sample.input]));
  const readsAfresh = behaviour.controllerStages !== undefined;
  const { driving, steering } = leadsOf(behaviour);
  return {
    rings,
    words,
    controlSignals: new ControlSignals(library, datapath, words, phases, registered),
    inputs: inputs.length * (readsAfresh ? 2 : 1),
    clocked: behaviour.clocking,
    readsAfresh,
    inputOf: ({ bit }, word, steers) => {
      if (!readsAfresh) return lookup(inputOf, keyOf({ bit, word }));
      const input = lookup(inputOf, keyOf({ bit, word, lead: steers ? steering : driving }));
      return steers ? inputs.length + input : input;
    },
  };
}

function machinesFor(specification: Specification, style: ControllerStyle | undefined): Machine[] {
  if (style === 'states') {
    const most = MOST_TRANSITIONS + 2 * specification.words.length;
    const machine = machineOf(specification, style, most);
    if (machine) return [machine];
    throw new InfeasibleError(
      `a state for each combination of conditions takes more than ${MOST_TRANSITIONS} transitions; --controller status works`,
      settingFixes({ controller: 'status' }),
    );
  }
  const withStatus = machineOf(specification, 'status') as Machine;
  const remembers = specification.rings.some(({ watches }) =>
    [...watches.values()].some(({ from, to }) => to > from),
  );
  if (style || !remembers) return [withStatus];
  const count = sum(withStatus.states, ({ transitions }) => transitions.length);
  const withStates = machineOf(specification, 'states', WORTH_TRYING * count + 16);
  return withStates ? [withStatus, withStates] : [withStatus];
}
