import type { Power } from '../model/analysis.ts';
import { lookup } from '../model/collections.ts';
import type { AnyDesign, Design } from '../model/design.ts';
import { InputError } from '../model/errors.ts';
import { bitsToChoose } from '../model/integers.ts';
import { modulesOf } from '../model/netlist.ts';
import { toggleRates } from '../simulate/toggles.ts';
import type { Analyser } from './analyser.ts';

export const WATTS_PER_PJ_PER_NS = 1e-3;
/** The library's energies are for random data, of which half the bits change. */
export const USUAL_TOGGLE_RATE = 0.5;
const PJ_PER_FF_V2 = 1e-3;

export function checkActivity({
  behaviour,
  heat,
}: Partial<Pick<Design, 'behaviour'>> & Pick<Design, 'heat'>): void {
  const obstacle = behaviour ? behaviour.precedenceOnly : 'a plan of blocks has no behaviour';
  if (heat.activity === 'simulated' && obstacle !== null)
    throw new InputError(`activity cannot be simulated: ${obstacle}`);
}

/** Each module's power: its own switching, the wires that it drives, its clock and its leakage. */
export class PowerModel {
  /** By module: the share of the steps in which it is at work. */
  readonly utilisation: Map<string, number>;
  /** By module: how busy it is, where 1 is random data in every step. */
  private readonly activity: Map<string, number>;
  private readonly design: Design;
  private readonly analyser: Analyser;

  constructor(design: Design, analyser: Analyser) {
    const { netlist, heat } = design;
    const { words, phases, id: controller } = netlist.controller;
    this.design = design;
    this.analyser = analyser;
    // A unit works once in a step, but a register or a switch may in each phase.
    const events = netlist.datapath.map(({ id, kind }) => {
      const busy = words.flatMap((word, index) =>
        Object.hasOwn(word, id) ? [Math.floor(index / phases)] : [],
      );
      const steps = new Set(busy).size;
      return { id, steps, events: kind === 'unit' ? steps : busy.length };
    });
    const steps = words.length / phases;
    this.utilisation = new Map([
      ...events.map((one) => [one.id, one.steps / steps] as const),
      [controller, 1],
    ]);
    const simulated = heat.activity === 'simulated' ? [...toggleRates(design)] : [];
    this.activity = new Map([
      ...events.map((one) => [one.id, one.events / steps] as const),
      [controller, phases],
      ...simulated.map(([id, rate]) => [id, (phases * rate) / USUAL_TOGGLE_RATE] as const),
    ]);
  }

  /** With the modules where the analyser now has them. */
  at(clockNs: number): Map<string, Power> {
    const { library, netlist, powerOverridesW } = this.design;
    const { register, wire, supplyV, leakageWPerUm2 } = library;
    const watts = (energyPj: number): number => (energyPj / clockNs) * WATTS_PER_PJ_PER_NS;
    const entries = modulesOf(netlist).map((module): [string, Power] => {
      const { id } = module;
      const { energyPj, areaUm2 } = lookup(this.analyser.circuit.figures, id);
      const activity = lookup(this.activity, id);
      const flipFlops =
        module.kind === 'register'
          ? module.width
          : module.kind === 'controller'
            ? bitsToChoose(module.words.length + 1) + 1
            : 0;
      const togglePj =
        0.5 * wire.capacitanceFfPerUm * this.analyser.netLengthUm(id) * supplyV ** 2 * PJ_PER_FF_V2;
      const parts = {
        switchingW: watts(energyPj * activity),
        wiresW: watts(togglePj * USUAL_TOGGLE_RATE * activity),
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

/** For a plan of blocks, which has no model to fall back on. */
export function givenPowers({ placement, powerOverridesW }: AnyDesign): Map<string, Power> {
  const given = new Map(Object.entries(powerOverridesW));
  return new Map(
    placement.modules.map(({ id }) => [id, { powerW: given.get(id) ?? 0, parts: null }]),
  );
}
