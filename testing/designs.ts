import { synthesise } from '../core/flow/synthesis/synthesise.ts';
import { DEFAULT_HEAT } from '../core/model/physical/heat.ts';
import { DEFAULT_METHOD } from '../core/model/settings/settings.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { WORK } from '../main/service/work.ts';

export const LIBRARIES = ['cmos-1200nm', 'osu018', 'scaled-45nm', 'classic', 'classic-pipelined'];

export function read(name, text, reading = {}) {
  return WORK.read({ name, text }, reading);
}

/** Synthesises with little effort, unless told otherwise. */
export function build(
  behaviour,
  { library = 'cmos-1200nm', constraints = {}, heat = DEFAULT_HEAT, solver, ...method } = {},
) {
  return synthesise({
    behaviour,
    library: typeof library === 'string' ? loadLibrary(library) : library,
    constraints,
    heat,
    solver,
    method: { ...DEFAULT_METHOD, effort: 0.05, ...method },
  });
}

/** The papers' model: only units and registers take time, and a join costs nothing. */
export function idealLibrary(delaysNs, registerNs) {
  const base = loadLibrary('classic');
  const modules = Object.entries({ ...delaysNs, select: 1e-6 }).map(([name, delayNs]) => ({
    ...base.modules[0],
    name,
    class: name,
    operations: [name],
    delayNs,
    areaUm2: name === 'select' ? 1000 : 1e6,
  }));
  return {
    ...base,
    chaining: true,
    fixedClockNs: undefined,
    modules,
    register: { ...base.register, clockToOutputNs: registerNs / 2, setupNs: registerNs / 2 },
    mux: { ...base.mux, delayNs: 0 },
    controller: { ...base.controller, fixedDelayNs: 0 },
  };
}

/** What the service's jobs start from. */
export function inputsOf(name, text, library, { reading = {}, constraints = {}, ...method } = {}) {
  return {
    source: { name, text },
    library: typeof library === 'string' ? loadLibrary(library) : library,
    settings: {
      reading,
      constraints,
      heat: DEFAULT_HEAT,
      method: { ...DEFAULT_METHOD, ...method },
    },
  };
}
