import { type AnyDesign, type BlockPlan, isBlockPlan } from '../../model/design/design.ts';
import {
  type Grid,
  type PowerTrace,
  type Transient,
  gridOver,
  readingOver,
} from '../../model/physical/heat.ts';
import type { Progress } from '../../model/results/analysis.ts';
import { maxOf, range, sum } from '../../model/util/collections.ts';
import type { HeatSource } from '../thermal/solver.ts';
import { Warming, settlingTimeS } from '../thermal/transient.ts';
import { LiveAnalysis } from './live.ts';

const WARM_UP_SAMPLES = 60;
const WARM_UP_TIME_CONSTANTS = 3;

/** A block plan's power trace, with each block's column scaled to the mean power that the block now has. */
export function traceOf({ trace, powerOverridesW, placement }: BlockPlan): PowerTrace | null {
  if (!trace) return null;
  const names = placement.modules.map(({ id }) => id);
  const columns = names.map((id) => {
    const values = trace.rows.map((row) => row[trace.names.indexOf(id)]);
    const meanW = sum(values, (watts) => watts) / values.length;
    return values.map((watts) =>
      meanW > 0 ? (watts * powerOverridesW[id]) / meanW : powerOverridesW[id],
    );
  });
  return {
    ...trace,
    names,
    rows: trace.rows.map((_, row) => columns.map((values) => values[row])),
  };
}

export interface TransientStart {
  /** In °C throughout, or the steady state of the mean power. By default the ambient. */
  readonly from?: number | 'steady';
  readonly grid?: Grid;
  /** Whether a trace of one line is one interval, as in HotSpot, rather than a steady power. */
  readonly literal?: boolean;
}

/** Temperatures through a block plan's power trace or, under constant power, from the moment it is switched on. */
export function transientOf(
  design: AnyDesign,
  start: TransientStart = {},
  report: (progress: Progress) => void = () => undefined,
): Transient {
  const { placement, heat } = design;
  const { ambientC } = heat.package;
  const { from = ambientC, grid = gridOver(placement.die, heat.grid) } = start;
  const { powers } = new LiveAnalysis(design).electrical();
  const meanW = placement.modules.map(({ id }) => powers.get(id)?.powerW ?? 0);
  const trace = isBlockPlan(design) ? traceOf(design) : null;
  const { intervalS, rows } =
    trace && (trace.rows.length > 1 || start.literal)
      ? trace
      : {
          intervalS: (WARM_UP_TIME_CONSTANTS * settlingTimeS(heat.package, grid)) / WARM_UP_SAMPLES,
          rows: range(WARM_UP_SAMPLES).map(() => meanW),
        };
  const sources = (watts: readonly number[]): HeatSource[] =>
    placement.modules.map((module, index) => ({ ...module, powerW: watts[index] }));
  const warming = new Warming(
    heat.package,
    grid,
    intervalS,
    from === 'steady' ? sources(meanW) : from - ambientC,
  );
  const samples = rows.map((watts, index) => {
    if (index % Math.ceil(rows.length / 50) === 0)
      report({ stage: 'Following the heat', done: index / rows.length });
    const rises = warming.advance(sources(watts));
    return {
      peakC: ambientC + maxOf(rises),
      modulesC: placement.modules.map(
        (module) => ambientC + readingOver(grid, rises, module, heat.reading),
      ),
    };
  });
  return {
    intervalS,
    ids: placement.modules.map(({ id }) => id),
    peakC: samples.map(({ peakC }) => peakC),
    modulesC: samples.map(({ modulesC }) => modulesC),
  };
}
