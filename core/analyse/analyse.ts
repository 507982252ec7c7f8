import { bodyShapes } from '../floorplan/shape-curve.ts';
import { specNamed } from '../library/figures.ts';
import type { Analysis, Connection, ModuleFigures } from '../model/analysis.ts';
import { greatest, lookup, sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { modulesOf } from '../model/netlist.ts';
import { areaOf } from '../model/placement.ts';
import type { Circuit } from '../timing/static-timing.ts';
import { verifyLimits } from '../verify/verify.ts';
import { Analyser } from './analyser.ts';

const WATTS_PER_PJ_PER_NS = 1e-3;

export function analyse(design: Design): Analysis {
  const analyser = new Analyser(design);
  const timing = analyser.timing();
  const modules = moduleFigures(analyser.circuit, timing.clockNs);
  return {
    ...timing,
    areaUm2: areaOf(design.placement.die),
    powerW: sum(modules, ({ powerW }) => powerW),
    modules,
    connections: connectionsOf(analyser.circuit),
    alternatives: design.alternatives.map((other) => ({
      die: other.die,
      clockNs: analyser.move(other).timing().clockNs,
    })),
    brokenLimits: verifyLimits(design, timing).map(({ message }) => message),
  };
}

function moduleFigures({ library, netlist, figures }: Circuit, clockNs: number): ModuleFigures[] {
  const { words } = netlist.controller;
  return modulesOf(netlist).map((module) => {
    const { id } = module;
    const own = lookup(figures, id);
    const atWork = words.filter((word) => module.kind === 'controller' || Object.hasOwn(word, id));
    const utilisation = atWork.length / words.length;
    const switchingW = ((own.energyPj * utilisation) / clockNs) * WATTS_PER_PJ_PER_NS;
    return {
      id,
      kind: module.kind === 'unit' ? specNamed(library, module.module).class : module.kind,
      delayNs: own.delayNs,
      utilisation,
      powerW: switchingW + own.areaUm2 * library.leakageWPerUm2,
      shapes: bodyShapes(own),
    };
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
