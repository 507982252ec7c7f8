import {
  type Aim,
  DEFAULT_DESIGNS,
  type Exploration,
  unlimited,
  withDesigns,
} from '../../core/model/results/exploration.ts';
import type { Needs } from '../../core/model/results/prediction.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { onProgress } from '../host.ts';
import { doc } from './document.svelte.ts';

export const EXPLORE_TABS = [
  'Trade-off',
  'What if',
  'Clock',
  'Stages',
  'Delays',
  'Memories',
] as const;

/** What the Explore view shows, and a sweep while it runs. */
class Exploring {
  tab = $state<(typeof EXPLORE_TABS)[number]>('Trade-off');
  across = $state<Aim>('intervalNs');
  up = $state<Aim>('areaUm2');
  count = $state(DEFAULT_DESIGNS);
  keepsLimits = $state(false);
  needs = $state.raw<Needs>({});
  running = $state.raw<Exploration>();

  private readonly source = $derived(doc.project?.source);
  private readonly library = $derived(doc.project?.library);
  private readonly settings = $derived(doc.project?.settings);
  /** They stay the same object while only the design changes. */
  readonly inputs = $derived.by((): Inputs | undefined => {
    const { source, library, settings } = this;
    return source && library && settings && { source, library, settings };
  });
  readonly swept = $derived(
    this.inputs && (this.keepsLimits ? this.inputs : unlimited(this.inputs)),
  );
  readonly shown = $derived(this.running ?? doc.project?.exploration ?? undefined);
  readonly isStale = $derived.by(() => {
    const essence = (inputs: Inputs | undefined): unknown =>
      inputs && [inputs.source, inputs.library, inputs.settings.reading];
    return this.shown !== undefined && !sameData(essence(this.shown), essence(this.inputs));
  });

  constructor() {
    onProgress(({ found }) => {
      if (found && this.running) this.running = withDesigns(this.running, [found]);
    });
  }
}

export const exploring = new Exploring();
