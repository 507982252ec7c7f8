import { type AnyDesign, type Design, isBlockPlan } from '../../model/design/design.ts';
import { type Module, modulesOf } from '../../model/design/netlist.ts';
import { specOf } from '../../model/library/figures.ts';
import { readingOver } from '../../model/physical/heat.ts';
import { type Connection, areaOf } from '../../model/physical/placement.ts';
import type { Analysis, AnyAnalysis } from '../../model/results/analysis.ts';
import { greatest, indexBy, lookup } from '../../model/util/collections.ts';
import { verifyLimits } from '../../verify/verify.ts';
import { bodyShapes } from '../floorplan/shape-curve.ts';
import type { Circuit } from '../timing/static-timing.ts';
import { analyseBlocks } from './blocks.ts';
import { LiveAnalysis, modelsOf } from './live.ts';

export function analyse(design: Design): Analysis;
export function analyse(design: AnyDesign): AnyAnalysis;
export function analyse(design: AnyDesign): AnyAnalysis {
  if (isBlockPlan(design)) return analyseBlocks(design);
  const { placement, heat } = design;
  const models = modelsOf(design);
  const { analyser, power } = models;
  const { powers, powerW, peakC, thermogram } = new LiveAnalysis(design, models).figures();
  const timing = analyser.timing();
  const placed = indexBy(placement.modules, ({ id }) => id);
  const busKinds = new Map(
    design.bus?.parts
      .filter(({ role }) => role === 'switch' || role === 'latch')
      .map(({ id, role }) => [id, role]),
  );
  const modules = modulesOf(design.netlist).map((module) => {
    const { id } = module;
    const figures = lookup(analyser.circuit.figures, id);
    return {
      id,
      kind:
        module.kind === 'unit'
          ? specOf(design.library, module).class
          : (busKinds.get(id) ?? kindOf(module)),
      delayNs: figures.delayNs,
      utilisation: lookup(power.utilisation, id),
      shapes: bodyShapes(figures),
      ...lookup(powers, id),
      temperatureC:
        thermogram.ambientC +
        readingOver(thermogram, thermogram.riseK, lookup(placed, id), heat.reading),
    };
  });
  const broken = verifyLimits(design, { clockNs: timing.clockNs, peakC });
  const analysis: Analysis = {
    ...timing,
    areaUm2: areaOf(placement.die),
    powerW,
    peakC,
    thermogram,
    modules,
    connections: connectionsOf(analyser.circuit),
    alternatives: design.alternatives.map((other) => ({
      die: other.die,
      clockNs: analyser.move(other).timing().clockNs,
    })),
    brokenLimits: broken.map(({ message }) => message),
  };
  return analysis;
}

function kindOf(module: Module): string {
  if (module.kind === 'register' && module.passes) return 'buffer';
  return module.kind === 'logic' ? 'controller' : module.kind;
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
