import type { Analysed } from '../../model/results/analysis.ts';
import type { Metrics } from '../annealer/cost.ts';

/** A finished design's metrics, to rank it as a search would. */
export function metricsOf({
  design: { netlist },
  analysis: { cycles, clockNs, areaUm2, wireLengthUm },
}: Analysed): Metrics {
  const registers = netlist.datapath.filter(({ kind }) => kind === 'register').length;
  return {
    cycles,
    clockNs,
    areaUm2,
    wireLength: wireLengthUm + 1,
    registers,
    strain: 0,
  };
}
