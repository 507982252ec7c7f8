import { netlistFigures, specNamed } from '../library/figures.ts';
import type { Analysis, Connection, ModuleFigures, StepTiming } from '../model/analysis.ts';
import { greatest, leastBy, lookup, sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import type { Library } from '../model/library.ts';
import { modulesOf } from '../model/netlist.ts';
import { type Rect, areaOf, centreOf, enclosing } from '../model/placement.ts';
import { netsOf, terminalsOf } from '../timing/nets.ts';
import { type Circuit, timeSteps } from '../timing/static-timing.ts';

const WATTS_PER_PJ_PER_NS = 1e-3;

export function analyse(design: Design): Analysis {
  const { library, netlist, placement, schedule } = design;
  const circuit = {
    library,
    netlist,
    figures: netlistFigures(netlist, library),
    nets: netsOf(netlist),
  };
  const terminals = terminalsOf(placement);
  const timing = timeSteps(circuit, terminals);
  const clockNs = clockFor(timing, library);
  const modules = moduleFigures(circuit, clockNs);
  return {
    clockNs,
    latencyNs: Math.round(clockNs * schedule.steps * 1000) / 1000,
    areaUm2: areaOf(placement.die),
    wireLengthUm: wireLengthUm(circuit, terminals),
    powerW: sum(modules, ({ powerW }) => powerW),
    criticalStep: leastBy(timing, ({ delayNs, cycles }) => -delayNs / cycles).step,
    timing,
    modules,
    connections: connectionsOf(circuit),
    alternatives: design.alternatives.map((alternative) => ({
      die: alternative.die,
      clockNs: clockFor(timeSteps(circuit, terminalsOf(alternative)), library),
    })),
  };
}

/** The shortest clock that every step meets, in whole picoseconds. */
function clockFor(timing: readonly StepTiming[], library: Library): number {
  const neededNs = greatest(
    timing,
    ({ delayNs, cycles }) => delayNs / cycles,
    library.fixedClockNs,
  );
  return Math.ceil(neededNs * 1000) / 1000;
}

function moduleFigures({ library, netlist, figures }: Circuit, clockNs: number): ModuleFigures[] {
  const { words } = netlist.controller;
  return modulesOf(netlist).map((module) => {
    const { id } = module;
    const { delayNs, energyPj, areaUm2 } = lookup(figures, id);
    const atWork = words.filter((word) => module.kind === 'controller' || Object.hasOwn(word, id));
    const utilisation = atWork.length / words.length;
    const switchingW = ((energyPj * utilisation) / clockNs) * WATTS_PER_PJ_PER_NS;
    const kind = module.kind === 'unit' ? specNamed(library, module.module).class : module.kind;
    return {
      id,
      kind,
      delayNs,
      utilisation,
      powerW: switchingW + areaUm2 * library.leakageWPerUm2,
    };
  });
}

function wireLengthUm({ nets }: Circuit, terminals: ReadonlyMap<string, Rect>): number {
  return sum(nets, ([driver, loads]) => {
    const ends = [driver, ...loads.map(({ sink }) => sink)];
    const box = enclosing(
      ends.map((id) => ({ ...centreOf(lookup(terminals, id)), widthUm: 0, heightUm: 0 })),
    );
    return (box.widthUm + box.heightUm) * greatest(loads, ({ bits }) => bits);
  });
}

function connectionsOf({ nets }: Circuit): Connection[] {
  return [...nets].flatMap(([from, loads]) =>
    [...Map.groupBy(loads, ({ sink }) => sink)].map(([to, same]) => ({
      from,
      to,
      bits: greatest(same, ({ bits }) => bits),
    })),
  );
}
