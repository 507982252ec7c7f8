import type { Design } from '../../core/model/design/design.ts';
import type { Trial } from '../../core/model/results/trial.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { doc } from './document.svelte.ts';

/** The last verification. It outlasts edits of the floorplan, which change no value. */
class TrialView {
  private last = $state.raw<{ readonly design: Design; readonly trial: Trial }>();

  readonly result = $derived.by(() => {
    const { last } = this;
    const holds = (['schedule', 'netlist', 'behaviour'] as const).every((part) =>
      sameData(last?.design[part], doc.design?.[part]),
    );
    return holds ? last?.trial : undefined;
  });
  readonly cycles = $derived(this.result?.shown.cycles ?? []);

  show(design: Design, trial: Trial): void {
    this.last = { design, trial };
  }

  forget(): void {
    this.last = undefined;
  }
}

export const trial = new TrialView();
