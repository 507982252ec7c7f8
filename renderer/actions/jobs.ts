import type { Result } from '../../core/model/util/errors.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { type FormName, INPUTS, describeInvalid, drafts } from '../state/drafts.svelte.ts';
import { status } from '../state/status.svelte.ts';

let queue: Promise<unknown> = Promise.resolve();
let running: Promise<unknown> = Promise.resolve();

/** Runs after all that was asked for earlier, so that each change starts from the one before. */
export function inTurn<T>(task: () => T | Promise<T>): Promise<T> {
  const turn = queue.then(task);
  queue = turn.catch(() => undefined);
  return turn;
}

/**
 * Runs a long job, unless a field that it `reads` holds invalid text. A failure is shown, with its fixes.
 * `again` repeats the whole action, which then sees the project as a fix, or text that was still being typed, has left it.
 * It gives nothing if its project has been closed meanwhile.
 */
export async function job<T>(
  start: () => Promise<Result<T>>,
  again: () => unknown,
  reads: readonly FormName[] = INPUTS,
): Promise<T | undefined> {
  const { generation } = doc;
  const typing = reads.length > 0 ? drafts.settle(reads) : undefined;
  if (typing) await typing;
  const [invalid] = drafts.invalidIn(reads);
  if (invalid) {
    status.tell(`Nothing was started. ${describeInvalid(invalid)}`, 'problem');
    await drafts.goTo(invalid);
    return undefined;
  }
  // `start` has the inputs of before. The action is repeated once it has given up this try.
  if (typing) return void setTimeout(() => doc.generation === generation && again());

  status.dismiss();
  status.job = { stage: 'Starting', done: 0 };
  const ended = status.expect(start(), again).finally(() => (status.job = undefined));
  running = ended.catch(() => undefined);
  const result = await ended;
  return doc.generation === generation ? result : undefined;
}

/** Returns once another job can start. */
export async function endJob(): Promise<void> {
  await api.cancel();
  await running;
}
