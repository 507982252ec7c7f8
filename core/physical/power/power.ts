import { basicBlocksOf, chancesIn } from '../../model/behaviour/basic-blocks.ts';
import { wordsIn } from '../../model/design/controller.ts';
import { cyclesPerStart } from '../../model/design/cycles.ts';
import { type AnyDesign, type Design, placedBlocks } from '../../model/design/design.ts';
import { furtherPortsOf, modulesOf } from '../../model/design/netlist.ts';
import { controlPartsOf, flipFlopsOf } from '../../model/design/pla.ts';
import { USUAL_TOGGLE_RATE, wireEnergyPj } from '../../model/library/wires.ts';
import type { Power } from '../../model/results/analysis.ts';
import { greatest, lookup, sum } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { toggleRates } from '../../verify/simulation/toggles.ts';
import type { Analyser } from '../analysis/analyser.ts';

export const WATTS_PER_PJ_PER_NS = 1e-3;

export function checkActivity({
  behaviour,
  heat,
}: Partial<Pick<Design, 'behaviour'>> & Pick<Design, 'heat'>): void {
  const obstacle = behaviour ? behaviour.precedenceOnly : 'a block plan has no behaviour';
  if (heat.activity === 'simulated' && obstacle !== null)
    throw new InputError(`activity cannot be simulated: ${obstacle}`);
}

/** By module: the expected number of steps, and of control words, in which it is active during one run. */
function expectedEvents({
  behaviour,
  schedule,
  netlist,
}: Design): Map<string, { steps: number; words: number }> {
  const events = new Map(netlist.datapath.map(({ id }) => [id, { steps: 0, words: 0 }]));
  const chanceOf = chancesIn(behaviour);
  const blocks = basicBlocksOf(behaviour);
  for (const [block, { first, last }] of placedBlocks(schedule).entries()) {
    for (let step = first; step <= last; step++) {
      const chances = wordsIn(netlist.controller, step).flatMap((word) =>
        [...Map.groupBy(word, ({ module }) => module)].map(([id, own]) => ({
          id,
          chance: Math.min(
            1,
            sum(own, ({ when = [] }) => chanceOf(when)),
          ),
        })),
      );
      for (const [id, own] of Map.groupBy(chances, (one) => one.id)) {
        lookup(events, id).steps += blocks[block].runs * greatest(own, ({ chance }) => chance);
        lookup(events, id).words += blocks[block].runs * sum(own, ({ chance }) => chance);
      }
    }
  }
  return events;
}

/** Each module's power: its own switching, the wires that it drives, its clock and its leakage. */
export class PowerModel {
  /** By module: the share of the cycles in which it is at work. */
  readonly utilisation: Map<string, number>;
  /** By module: how busy it is, where 1 is random data in every step. */
  private readonly activity: Map<string, number>;
  private readonly design: Design;
  private readonly analyser: Analyser;

  constructor(design: Design, analyser: Analyser) {
    const { netlist, heat } = design;
    const { phases } = netlist.controller;
    const control = controlPartsOf(netlist.controller);
    const cycles = cyclesPerStart(design);
    const events = expectedEvents(design);
    this.design = design;
    this.analyser = analyser;
    this.utilisation = new Map([
      ...[...events].map(([id, { steps }]) => [id, steps / cycles] as const),
      ...control.map(({ id }) => [id, 1] as const),
    ]);
    const simulated = heat.activity === 'simulated' ? [...toggleRates(design)] : [];
    this.activity = new Map([
      // A unit works once in a step, but a register or a switch may in each phase.
      ...netlist.datapath.map(
        ({ id, kind }) =>
          [id, lookup(events, id)[kind === 'unit' ? 'steps' : 'words'] / cycles] as const,
      ),
      ...control.map(({ id }) => [id, phases] as const),
      ...simulated.map(([id, rate]) => [id, (phases * rate) / USUAL_TOGGLE_RATE] as const),
    ]);
    // An access heats a memory's cells, whichever port it comes through.
    for (const [port, { id }] of furtherPortsOf(netlist))
      this.activity.set(id, lookup(this.activity, id) + lookup(this.activity, port.id));
  }

  /** With the modules where the analyser now has them. */
  at(clockNs: number): Map<string, Power> {
    const { library, netlist, powerOverridesW } = this.design;
    const { register, leakageWPerUm2 } = library;
    const watts = (energyPj: number): number => (energyPj / clockNs) * WATTS_PER_PJ_PER_NS;
    const entries = modulesOf(netlist).map((module): [string, Power] => {
      const { id } = module;
      const { energyPj, areaUm2 } = lookup(this.analyser.circuit.figures, id);
      const activity = lookup(this.activity, id);
      const flipFlops =
        module.kind === 'register'
          ? module.width * Number(!module.passes)
          : module.kind === 'unit' && module.memory?.isRegisterFile
            ? module.memory.words * module.width
            : sum(controlPartsOf(netlist.controller), (part) =>
                part.id === id ? flipFlopsOf(part.size) : 0,
              );
      const parts = {
        switchingW: watts(energyPj * activity),
        wiresW: watts(wireEnergyPj(library, this.analyser.netLengthUm(id)) * activity),
        clockW: watts(register.clockEnergyPjPerBit * flipFlops * netlist.controller.phases),
        leakageW: areaUm2 * leakageWPerUm2,
      };
      const modelledW = parts.switchingW + parts.wiresW + parts.clockW + parts.leakageW;
      return [
        id,
        { powerW: Object.hasOwn(powerOverridesW, id) ? powerOverridesW[id] : modelledW, parts },
      ];
    });
    return new Map(entries);
  }
}

/** For a block plan, which has no model to fall back on. */
export function givenPowers({ placement, powerOverridesW }: AnyDesign): Map<string, Power> {
  const given = new Map(Object.entries(powerOverridesW));
  return new Map(
    placement.modules.map(({ id }) => [id, { powerW: given.get(id) ?? 0, parts: null }]),
  );
}
