import { Analyser } from '../analyse/analyser.ts';
import { PowerModel } from '../analyse/power.ts';
import { Cost } from '../improve/cost.ts';
import type { Behaviour } from '../model/behaviour.ts';
import { sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { areaOf, withHalo } from '../model/placement.ts';
import { cutBitsOf } from '../model/summaries.ts';
import { PACKING } from '../schedule/tuning.ts';
import { fastestForStates } from '../select/choices.ts';
import { Assembly } from './assemble.ts';
import { openGround } from './open-ground.ts';
import type { Request } from './request.ts';
import { Search } from './search.ts';

/** What variants of a behaviour are compared on. */
export interface Standing {
  readonly cycles: number;
  readonly clockNs: number;
  /** Of its modules and halos as they could be packed, which does not depend on a floorplan's luck. */
  readonly areaUm2: number;
  readonly powerW: number;
  readonly cutBits: number;
  readonly steps: number;
}

export function standingOf(design: Design): Standing {
  const analyser = new Analyser(design);
  const { cycles, clockNs } = analyser.timing();
  const powers = new PowerModel(design, analyser).at(clockNs);
  return {
    cycles,
    clockNs,
    areaUm2: sum(design.placement.modules.map(withHalo), areaOf) / PACKING,
    powerW: sum(powers.values(), ({ powerW }) => powerW),
    cutBits: cutBitsOf(design.netlist.controller),
    steps: design.schedule.steps,
  };
}

/** Builds a state graph as first constructed, on its fastest modules, whatever the limits on time and area. Undefined if the units do not suffice. */
export function trialBuild(behaviour: Behaviour, request: Request): Standing | undefined {
  const { library, heat } = request;
  const constraints = {
    units: request.constraints.units,
    controller: request.constraints.controller,
  };
  const search = new Search({
    constraints,
    method: { ...request.method, effort: 0 },
    ground: openGround([fastestForStates({ ...request, behaviour })], constraints, 0),
    report: () => undefined,
  });
  const found = search.run({ clock: 1, area: 1 });
  if (!Array.isArray(found)) return undefined;
  const [{ draft }] = found;
  const assembly = new Assembly(draft, constraints);
  return standingOf({
    behaviour,
    library,
    constraints,
    heat: { ...heat, activity: 'uniform' },
    schedule: assembly.schedule,
    netlist: assembly.netlist,
    placement: assembly.placement(),
    powerOverridesW: {},
    alternatives: [],
    targetClockNs: 0,
    growth: [],
  });
}

/** As a search would rank it. */
export function rankOf(standing: Standing | undefined, { constraints, library }: Request): number {
  if (!standing) return Infinity;
  const tooLong = Math.max(0, standing.steps - (constraints.steps ?? Infinity));
  return (
    tooLong +
    new Cost(constraints, library).rank({
      ...standing,
      wireLength: standing.areaUm2,
      registers: 0,
      strain: 0,
    })
  );
}
