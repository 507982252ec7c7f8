import type { Progress } from '../../core/model/analysis.ts';
import { type Problem, type Result, describeProblem } from '../../core/model/errors.ts';
import type { Library } from '../../core/model/library.ts';
import type { Example } from '../../main/service/api.ts';
import { onProgress } from '../host.ts';

const NOTICE_MS = 6000;

export interface Notice {
  readonly tone: 'note' | 'problem';
  readonly text: string;
  /** Each is shown as a button. */
  readonly actions?: readonly { readonly label: string; readonly run: () => unknown }[];
}

/** What the service has to offer, what it is doing, and what it last had to say. */
class Status {
  examples = $state.raw<readonly Example[]>([]);
  libraries = $state.raw<readonly Library[]>([]);
  recent = $state.raw<readonly string[]>([]);
  job = $state.raw<Progress>();
  notice = $state.raw<Notice>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    onProgress((progress) => (this.job &&= progress));
  }

  /** A note fades; a problem stays until it is dismissed or something else is done. */
  tell(text: string, tone: Notice['tone'] = 'note', actions?: Notice['actions']): void {
    this.dismiss();
    this.notice = { tone, text, actions };
    if (tone === 'note') this.timer = setTimeout(() => this.dismiss(), NOTICE_MS);
  }

  complain(problem: Problem): void {
    if (problem.kind !== 'cancelled') this.tell(describeProblem(problem), 'problem');
  }

  dismiss(): void {
    clearTimeout(this.timer);
    this.notice = undefined;
  }

  /** The value of a call that succeeded. A failure is shown, and gives undefined. */
  async expect<T>(call: Promise<Result<T>>): Promise<T | undefined> {
    const result = await call;
    if (result.ok) return result.value;
    this.complain(result.problem);
    return undefined;
  }
}

export const status = new Status();
