import type { Interconnect, Progress } from '../model/analysis.ts';
import { type BusStyle, DEFAULT_BUS_STYLE } from '../model/bus.ts';
import { counted, range } from '../model/collections.ts';
import { InfeasibleError } from '../model/errors.ts';
import { type Request, synthesise } from './synthesise.ts';

const USUAL_MOST = 3;

/** The same behaviour and limits on multiplexers, on N unsegmented buses, and on 1 to N segmented ones. */
export function compareInterconnects(
  request: Request,
  report: (progress: Progress) => void = () => undefined,
): Interconnect[] {
  const asked = request.constraints.bus ?? { ...DEFAULT_BUS_STYLE, count: USUAL_MOST };
  const styles: (BusStyle | undefined)[] = [
    undefined,
    { ...asked, segmented: false },
    ...range(asked.count).map((index) => ({ ...asked, count: index + 1, segmented: true })),
  ];
  return styles.map((bus, index) => {
    const name = bus
      ? counted(
          bus.count,
          `${bus.segmented ? '' : 'un'}segmented bus`,
          `${bus.segmented ? '' : 'un'}segmented buses`,
        )
      : 'Multiplexers';
    try {
      const made = synthesise(
        { ...request, constraints: { ...request.constraints, bus } },
        ({ done }) => report({ stage: name, done: (index + done) / styles.length }),
      );
      return { name, made, obstacle: null };
    } catch (error) {
      if (error instanceof InfeasibleError) return { name, made: null, obstacle: error.message };
      throw error;
    }
  });
}
