import type { AnyDesign } from '../../core/model/design/design.ts';
import { describeHandWork, handWorkLostBy } from '../../core/model/design/hand-work.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';

/** Whether a design may replace the present one. The designer is asked if it lacks some of their hand work. */
export async function mayReplaceWith(design: AnyDesign): Promise<boolean> {
  const { physical } = doc;
  const lost = physical && describeHandWork(handWorkLostBy(physical, design));
  if (!lost) return true;
  return agrees(
    'Lose some hand work?',
    `The new design cannot keep ${lost}. Undo brings the present design back.`,
    'Use New Design',
  );
}

export async function agrees(title: string, text: string, yes: string): Promise<boolean> {
  const { generation } = doc;
  const answer = await dialogs.show('question', { title, text, answers: [yes] });
  return answer === yes && doc.generation === generation;
}
