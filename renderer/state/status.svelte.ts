import type { Library } from '../../core/model/library/library.ts';
import type { Progress } from '../../core/model/results/analysis.ts';
import {
  describeFix,
  describeInWindow,
  whatIsNew,
} from '../../core/model/settings/setting-words.ts';
import { type Problem, type Result, toProblem } from '../../core/model/util/errors.ts';
import type { Example } from '../../main/service/api.ts';
import { onProgress } from '../host.ts';
import { doc } from './document.svelte.ts';
import { applyFix } from './fixes.ts';

const NOTICE_MS = 6000;

/** It is shown as a button. */
export interface Action {
  readonly label: string;
  readonly run: () => unknown;
}

export interface Notice {
  readonly tone: 'note' | 'problem';
  readonly text: string;
  readonly actions?: readonly Action[];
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
    // What offers a choice stays until the next thing is done.
    if (tone === 'note' && !actions?.length)
      this.timer = setTimeout(() => this.dismiss(), NOTICE_MS);
  }

  /** Shows a problem with its fixes. `retry` runs again what failed, once one is applied. */
  complain(problem: Problem, retry?: () => unknown): void {
    if (problem.kind !== 'cancelled')
      this.tell(describeInWindow(problem), 'problem', this.fixesFor(problem, retry));
  }

  /** They are for the project that is open now, and do nothing to another. */
  fixesFor({ fixes = [] }: Problem, retry?: () => unknown): Action[] {
    const { generation, project } = doc;
    const offered = project ? fixes.flatMap((fix) => whatIsNew(fix, project.settings)) : [];
    return offered.map((fix) => ({
      label: describeFix(fix),
      run: async () => {
        this.dismiss();
        if (doc.generation !== generation) return;
        try {
          await applyFix(fix, this.libraries);
        } catch (error) {
          return this.complain(toProblem(error));
        }
        await retry?.();
      },
    }));
  }

  dismiss(): void {
    clearTimeout(this.timer);
    this.notice = undefined;
  }

  /** The value of a call that succeeded. A failure is shown, and gives undefined. */
  async expect<T>(call: Promise<Result<T>>, retry?: () => unknown): Promise<T | undefined> {
    const result = await call;
    if (result.ok) return result.value;
    this.complain(result.problem, retry);
    return undefined;
  }
}

export const status = new Status();
