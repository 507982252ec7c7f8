import type { StepTiming } from '../../model/results/analysis.ts';
import { greatest, range } from '../../model/util/collections.ts';

/** Joins each step's read and write phase into one path. Every read phase lasts as long as the slowest one needs. */
export function joinPhases(phases: readonly StepTiming[]): {
  timing: StepTiming[];
  readPhaseNs: number;
} {
  const steps = range(phases.length / 2).map((index) => phases.slice(2 * index, 2 * index + 2));
  const readPhaseNs = greatest(steps, ([read]) => read.delayNs);
  const timing = steps.map(([read, write]): StepTiming => {
    const wait = {
      kind: 'register',
      at: read.stages[read.stages.length - 1].at,
      delayNs: readPhaseNs - read.delayNs,
    } as const;
    const splitNs = { ...write.splitNs };
    for (const { kind, delayNs } of [...read.stages, wait]) splitNs[kind] += delayNs;
    const readyNs = Object.fromEntries(
      Object.entries(write.readyNs).map(([unit, ns]) => [unit, readPhaseNs + ns]),
    );
    return {
      ...write,
      stages: [...read.stages, wait, ...write.stages],
      delayNs: readPhaseNs + write.delayNs,
      splitNs,
      readyNs,
    };
  });
  return { timing, readPhaseNs };
}
