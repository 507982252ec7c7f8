// What it costs to move an island: a longer clock at once, or further cycles after Reschedule.
import { islandsMadeOf } from '../../core/model/design/islands.ts';
import { formatCycles } from '../../core/model/design/path-cycles.ts';
import { type Preview, type Timing, missesClock } from '../../core/model/results/analysis.ts';
import { formatTime } from '../../core/model/util/quantities.ts';
import { doc } from '../state/document.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { rework } from './synthesis.ts';

function describeLatency({ cycles, clockNs }: Pick<Timing, 'cycles' | 'clockNs'>): string {
  return `${formatCycles(cycles)} cycles of ${formatTime(clockNs)}, ${formatTime(cycles * clockNs)}`;
}

/** A line for each price. */
export function describePrices({
  timing,
  rescheduled,
}: Pick<Preview, 'timing' | 'rescheduled'>): string[] {
  return [
    ...(timing ? [`Now: ${describeLatency(timing)}`] : []),
    ...(rescheduled ? [`After Reschedule: about ${describeLatency(rescheduled)}`] : []),
  ];
}

/** After a drop of whole islands that has lengthened the clock. */
export function offerReschedule(before: Timing, dropped: readonly string[]): void {
  const moved = islandsMadeOf(doc.islands, dropped).map(({ id }) => id);
  const clockNs = doc.analysis?.clockNs ?? 0;
  if (moved.length === 0 || !missesClock(clockNs, before.clockNs)) return;
  status.tell(
    `Moving ${moved.join(' and ')} took the clock from ${formatTime(before.clockNs)} to ${formatTime(clockNs)}. Reschedule can give the longer transfers more cycles instead.`,
    'note',
    [{ label: 'Reschedule', run: () => rework('reschedule') }],
  );
}
