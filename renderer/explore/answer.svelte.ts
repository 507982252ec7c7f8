import { untrack } from 'svelte';
import type { AnyDesign } from '../../core/model/design/design.ts';
import type { Problem, Result } from '../../core/model/util/errors.ts';
import { doc } from '../state/document.svelte.ts';

const PAUSE_MS = 120;

/** A call, with the project and the design that were open when it was put. */
interface Asked<T> {
  readonly call: () => Promise<Result<T>>;
  readonly generation: number;
  readonly design: AnyDesign | undefined;
}

/**
 * What the service says to a question that follows the project. The last answer stays until the
 * next has come, unless it is about another project or design.
 */
export class Answer<T> {
  private readonly asked: Asked<T>;
  private readonly result: Result<T> | undefined;
  private last = $state.raw<{ readonly asked: Asked<T>; readonly result: Result<T> }>();

  /** `question` reads whatever the answer depends on, and gives the call. Make one while a component is being set up. */
  constructor(question: () => () => Promise<Result<T>>) {
    this.asked = $derived({
      call: question(),
      ...untrack(() => ({ generation: doc.generation, design: doc.physical })),
    });
    this.result = $derived.by(() => {
      const { last, asked } = this;
      const holds =
        last?.asked.generation === asked.generation && last.asked.design === asked.design;
      return holds ? last.result : undefined;
    });
    let isFirst = true;
    $effect(() => {
      const { asked } = this;
      let isCurrent = true;
      const settle = async (): Promise<void> => {
        const result = await asked.call();
        if (isCurrent) this.last = { asked, result };
      };
      const timer = setTimeout(settle, isFirst ? 0 : PAUSE_MS);
      isFirst = false;
      return () => {
        isCurrent = false;
        clearTimeout(timer);
      };
    });
  }

  get value(): T | undefined {
    return this.result?.ok ? this.result.value : undefined;
  }

  get problem(): Problem | undefined {
    return this.result?.ok === false ? this.result.problem : undefined;
  }

  get isPending(): boolean {
    return this.last?.asked !== this.asked;
  }
}
