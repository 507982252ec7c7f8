import { type HeatMap, differenceMap, heatMapOf } from '../../core/model/heat-colours.ts';
import {
  type HotSpot,
  type Thermogram,
  formatCelsius,
  hotSpotOf,
  readingOver,
} from '../../core/model/heat.ts';
import type { Rect } from '../../core/model/placement.ts';
import type { Commit } from '../../core/model/project.ts';
import { api } from '../host.ts';
import { doc } from './document.svelte.ts';
import { focus } from './focus.svelte.ts';
import { status } from './status.svelte.ts';
import { view } from './view.svelte.ts';

export interface HeatPicture {
  readonly thermogram: Thermogram;
  /** What the colours show: the thermogram, or its difference from a commit's. */
  readonly map: HeatMap;
  readonly hotSpot: HotSpot;
  readonly limitC: number | undefined;
  /** The temperature of a module there, or its change, in words. */
  readonly describe: (place: Rect) => string;
}

/** What the heat layer shows. It follows a drag. */
class HeatView {
  private held = $state.raw<Pick<HeatMap, 'least' | 'most' | 'isDifference'>>();
  private chosen = $state.raw<{ readonly commit: Commit; readonly thermogram: Thermogram }>();
  private readonly reference = $derived(
    this.chosen && doc.project?.commits.includes(this.chosen.commit) ? this.chosen : undefined,
  );

  readonly against = $derived(this.reference?.commit);
  readonly holdsScale = $derived(this.held?.isDifference === (this.reference !== undefined));
  readonly picture = $derived.by((): HeatPicture | undefined => {
    const thermogram = focus.live?.thermogram ?? doc.physics?.thermogram;
    if (!view.switches.heat || !thermogram) return undefined;
    const map = this.reference
      ? differenceMap(thermogram, this.reference.thermogram)
      : heatMapOf(thermogram);
    const limitC = map.isDifference ? undefined : doc.physical?.constraints.maxTempC;
    const reading = doc.physical?.heat.reading ?? 'avg';
    const describe = (place: Rect): string => {
      const text = formatCelsius(
        readingOver(map, map.values, place, reading),
        map.most - map.least,
      );
      return map.isDifference ? text.replace(/^\d/, '+$&').replace('°C', 'K') : text;
    };
    return {
      thermogram,
      map: this.holdsScale ? { ...map, ...this.held } : map,
      hotSpot: hotSpotOf(thermogram),
      limitC,
      describe,
    };
  });

  holdScale(): void {
    const map = this.picture?.map;
    this.held = map && { least: map.least, most: map.most, isDifference: map.isDifference };
  }

  releaseScale(): void {
    this.held = undefined;
  }

  async compareWith(commit: Commit | undefined): Promise<void> {
    const analysis = commit && (await status.expect(api.analyse(commit.revision.design)));
    this.chosen = commit && analysis && { commit, thermogram: analysis.thermogram };
  }
}

export const heat = new HeatView();
