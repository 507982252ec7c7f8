import { parseAssignments, parseBoundaryWeights } from '../../core/model/behaviour/assignments.ts';
import { parseTimingConstraints } from '../../core/model/behaviour/timing-constraints.ts';
import type { BusRequest } from '../../core/model/design/bus.ts';
import { parseEquivalents, parseFunctions } from '../../core/model/design/submodules.ts';
import { type Library, unitNames } from '../../core/model/library/library.ts';
import { parseMemoryGroups } from '../../core/model/library/memory-parts.ts';
import { DEFAULT_HEAT } from '../../core/model/physical/heat.ts';
import {
  DEFAULT_METHOD,
  RANGES,
  type Range,
  type Settings,
} from '../../core/model/settings/settings.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { loadPackage } from '../service/libraries.ts';
import type { SourceOptions } from './options.ts';

function busFrom({
  buses,
  phases,
  unsegmented,
  blockRegisters,
}: SourceOptions): BusRequest | undefined {
  if (buses !== undefined)
    return {
      count: buses,
      phases: phases && (phases === '1' ? 1 : 2),
      segmented: !unsegmented,
      blockRegisters,
    };
  if (phases ?? unsegmented ?? blockRegisters)
    throw new InputError('--phases, --unsegmented and --block-registers need --buses');
  return undefined;
}

function parsed<T>(
  flag: string,
  text: string | undefined,
  parse: (text: string) => T,
): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw new InputError(`${flag}: ${(error as Error).message}`);
  }
}

export function settingsFrom(options: SourceOptions, library: Library): Settings {
  const { top, width, steps, clock, maxArea, aspect } = options;
  const { scheduler, seed, effort, restarts, generosity, wireFeedback } = {
    ...DEFAULT_METHOD,
    ...options,
  };
  const list = (
    flag: string,
    text: string | undefined,
    known: string[] | undefined,
    range: Range,
  ): Record<string, number> | undefined =>
    parsed(flag, text, (own) => parseAssignments(own, known, range));
  const { repartition } = options;
  const units = list('--units', options.units, unitNames(library), RANGES.units);
  const weights = {
    ...DEFAULT_METHOD.weights,
    ...list('--weights', options.weights, Object.keys(DEFAULT_METHOD.weights), RANGES.weight),
  };
  return {
    reading: {
      top,
      width,
      // As for a C compiler, a name alone means 1.
      defines: list(
        '--define',
        options.define?.replace(/(?<=^|,)\w+(?=,|$)/g, '$&=1'),
        undefined,
        RANGES.define,
      ),
      trips: list('--trips', options.trips, undefined, RANGES.trips),
      odds: list('--odds', options.odds, undefined, RANGES.share),
      timing: parsed('--timing', options.timing, parseTimingConstraints),
      modules: parsed('--modules', options.modules === true ? '' : options.modules, parseFunctions),
      equivalents: parsed('--equivalent', options.equivalent, parseEquivalents),
    },
    constraints: {
      units,
      steps,
      clockNs: clock,
      multicycle: options.multicycle,
      ii: options.ii,
      flushRate: options.flushRate,
      controller: options.controller,
      controllerStages: options.controllerStages,
      controllerBlocks: options.controllerBlocks,
      islands: options.islands === 'auto' ? undefined : options.islands,
      acrossBranches: options.acrossBranches,
      repartition: parsed(
        '--repartition',
        repartition === true ? '' : repartition,
        parseBoundaryWeights,
      ),
      memories: options.memories,
      memoryGroups: parsed('--memory-groups', options.memoryGroups, parseMemoryGroups),
      periodNs: options.samplePeriod,
      supplyV: options.supply,
      lockstep: options.lockstep,
      selfLoops: options.selfLoops,
      samples: options.samples,
      maxAreaUm2: maxArea,
      aspect,
      maxTempC: options.maxTemp,
      bus: busFrom(options),
    },
    heat: {
      ...DEFAULT_HEAT,
      package: options.package === undefined ? DEFAULT_HEAT.package : loadPackage(options.package),
      grid: options.grid ?? DEFAULT_HEAT.grid,
      activity: options.activity ?? DEFAULT_HEAT.activity,
    },
    method: {
      scheduler,
      seed,
      effort,
      restarts,
      timeLimitS: options.timeLimit ?? DEFAULT_METHOD.timeLimitS,
      generosity,
      weights,
      wireFeedback,
    },
  };
}
