import type { Result } from '../../core/model/errors.ts';
import { status } from '../state/status.svelte.ts';

let queue: Promise<unknown> = Promise.resolve();

/** Runs after all that was asked for earlier, so that each change starts from the one before. */
export function inTurn<T>(task: () => T | Promise<T>): Promise<T> {
  const turn = queue.then(task);
  queue = turn.catch(() => undefined);
  return turn;
}

export async function job<T>(start: () => Promise<Result<T>>): Promise<T | undefined> {
  status.dismiss();
  status.job = { stage: 'Starting', done: 0 };
  const result = await status.expect(start());
  status.job = undefined;
  return result;
}
