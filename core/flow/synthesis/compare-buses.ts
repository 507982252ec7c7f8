import type { BusRequest } from '../../model/design/bus.ts';
import type { Interconnect } from '../../model/results/analysis.ts';
import { counted, range } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import type { ProgressCallback } from './problem.ts';
import { type SynthesisProblem, synthesise } from './synthesise.ts';

const USUAL_MOST = 3;

/** The same behaviour and limits on multiplexers, on N unsegmented buses, and on 1 to N segmented ones. */
export function compareInterconnects(
  problem: SynthesisProblem,
  report: ProgressCallback = () => undefined,
): Interconnect[] {
  const asked = problem.constraints.bus ?? { count: USUAL_MOST, segmented: true };
  const styles: (BusRequest | undefined)[] = [
    undefined,
    { ...asked, segmented: false },
    ...range(asked.count).map((index) => ({ ...asked, count: index + 1, segmented: true })),
  ];
  return styles.map((bus, index) => {
    const noun = bus?.segmented ? 'segmented bus' : 'unsegmented bus';
    const name = bus ? counted(bus.count, noun, `${noun}es`) : 'Multiplexers';
    try {
      const made = synthesise(
        { ...problem, constraints: { ...problem.constraints, bus } },
        ({ done }) => report({ stage: name, done: (index + done) / styles.length }),
      );
      return { name, made, obstacle: null };
    } catch (error) {
      if (error instanceof InfeasibleError) return { name, made: null, obstacle: error.message };
      throw error;
    }
  });
}
