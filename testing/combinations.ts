// For each feature of the table of combinations: how to ask for it, and how to tell that a design has it.
import { isStateGraph } from '../core/model/behaviour/behaviour.ts';
import { parseTimingConstraints } from '../core/model/behaviour/timing-constraints.ts';
import { intervalOfRuns } from '../core/model/design/design.ts';
import { selfLoopsOf } from '../core/model/design/feeders.ts';
import { islandTransfersOf, islandsOf } from '../core/model/design/islands.ts';
import { withValues } from '../core/model/settings/setting-values.ts';
import { EVEN_WEIGHTS } from '../core/model/settings/settings.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { inputsOf } from './designs.ts';

const table = (step) => Array.from({ length: 20 }, (_, index) => (index * step) % 251).join(', ');

/** A call, a branch, two tables and a loop, with or without a pragma that pipelines it. */
const run = (pragma) => `#include <stdint.h>
static const uint8_t gains[20] = {${table(37)}};
static const uint8_t offsets[20] = {${table(91)}};
static uint8_t blend(uint8_t a, uint8_t b) { return (uint8_t)(a * b) + a; }
uint8_t top(uint8_t a, uint8_t b) {
  uint8_t first = a + b;
  uint8_t second = first ^ b;
  uint8_t sum = offsets[second & 15];
  if (a < b) sum = sum - a;
  for (uint8_t i = 0; i < 2; i++) {
#pragma ${pragma}
    sum = sum + blend(gains[(a + i) & 15], b);
  }
  return sum;
}
`;

const CLOCKED = `library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
entity top is
  port (clk, req : in std_logic; a, b : in unsigned(7 downto 0);
        ack : out std_logic := '0'; y : out unsigned(7 downto 0) := x"00");
end;
architecture behaviour of top is
  function blend(p, q : unsigned(7 downto 0)) return unsigned is
  begin return resize(p * q, 8) + p; end;
begin
  process
    variable sum : unsigned(7 downto 0) := x"00";
  begin
    wait until rising_edge(clk) and req = '1';
    first : sum := blend(a, b);
    if a < b then sum := blend(sum, a); end if;
    wait until rising_edge(clk);
    wait until rising_edge(clk);
    y <= sum;
    second : ack <= '1';
    wait until rising_edge(clk) and req = '0';
    ack <= '0';
  end process;
end;
`;

/** Without chaining, even a short loop has steps to overlap. Only a multiplier is too slow for `SHORT_CLOCK_NS`. */
const SHORT_CLOCK_NS = 220;
const base = loadLibrary('cmos-1200nm');
const LIBRARY = {
  ...base,
  chaining: false,
  modules: base.modules.map((spec) =>
    spec.operations.includes('mul') ? { ...spec, delayNs: 10 * spec.delayNs } : spec,
  ),
};

const PERIOD_NS = 1e5;
const MOST_SELF_LOOPS = 12;
const MOST_STEPS = 99;

function keepsTiming({ behaviour, schedule }) {
  if (behaviour.clocking) return behaviour.spacings.length > 0;
  const stepOf = (name) => schedule.operations.find(({ id }) => id === name).step;
  return behaviour.spacings.every(({ from, to }) => stepOf(to) - stepOf(from) === 2);
}

export const RECIPES = {
  clocked: [{}, ({ behaviour }) => behaviour.clocking !== undefined],
  pipeline: [
    {},
    ({ schedule }) => schedule.blocks.some(({ steps, interval }) => interval && interval < steps),
  ],
  ii: [{ ii: 2 }, (design) => intervalOfRuns(design) !== null],
  samples: [{ ii: 5, samples: 2 }, ({ behaviour }) => behaviour.turns?.length === 2],
  modules: [{ modules: [] }, ({ behaviour }) => behaviour.calls?.every(({ module }) => module)],
  acrossBranches: [{ acrossBranches: true }, ({ behaviour }) => isStateGraph(behaviour)],
  repartition: [{ repartition: EVEN_WEIGHTS }, ({ behaviour }) => isStateGraph(behaviour)],
  controllerStages: [
    { controllerStages: 2 },
    ({ netlist }) => netlist.controller.logic.pipeline?.stages === 2,
  ],
  controllerBlocks: [
    { controllerBlocks: 2 },
    ({ netlist }) => netlist.controller.blocks?.length === 1,
  ],
  conditionStates: [
    { controller: 'states' },
    ({ netlist }) => netlist.controller.logic.style === 'states',
  ],
  islands: [{ islands: 2 }, (design) => islandsOf(design).length > 1],
  buses: [
    { buses: 6 },
    (design) => (design.bus?.transfers ?? islandTransfersOf(design)).length > 0,
  ],
  row: [{ buses: 6, phases: 2 }, ({ bus }) => bus?.transfers.length > 0],
  multicycle: [
    { multicycle: true, clockNs: SHORT_CLOCK_NS },
    ({ netlist }) => netlist.datapath.some(({ kind, cycles }) => kind === 'unit' && cycles > 1),
  ],
  timing: [{ timing: parseTimingConstraints('first->second=2') }, keepsTiming],
  memories: [
    { memoryGroups: [{ arrays: ['gains', 'offsets'] }] },
    ({ behaviour }) => behaviour.memories[0].fit?.arrays.length === 2,
  ],
  selfLoops: [
    { selfLoops: MOST_SELF_LOOPS },
    (design) => selfLoopsOf(design).length <= MOST_SELF_LOOPS,
  ],
  steps: [{ steps: MOST_STEPS }, ({ schedule }) => schedule.steps <= MOST_STEPS],
  samplePeriod: [
    { periodNs: PERIOD_NS },
    ({ targetClockNs, constraints }) => targetClockNs >= (constraints.clockNs ?? PERIOD_NS / 100),
  ],
};

/** A clocked source has no loop to pipeline, so it is asked to be a whole pipeline. */
export function inputsWithFeatures(features) {
  const isClocked = features.includes('clocked');
  const isPipeline = features.includes('pipeline');
  const isWhole = features.some((name) => 'ii' in RECIPES[name][0]);
  const pragma = isWhole ? 'HLS unroll' : isPipeline ? 'HLS pipeline II=1' : 'nounroll';
  const source = isClocked ? ['top.vhd', CLOCKED] : ['top.c', run(pragma)];
  const inputs = inputsOf(...source, LIBRARY, { effort: 0 });
  const changes = features.map((name) => RECIPES[name][0]);
  const change = Object.assign(isClocked && isPipeline ? { ii: 2 } : {}, ...changes);
  return { ...inputs, settings: withValues(inputs.settings, change) };
}
