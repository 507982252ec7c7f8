import {
  type HeatMap,
  type HeatScale,
  cornerOf,
  differenceMap,
  heatMapOf,
} from '../../core/io/drawing/heat-colours.ts';
import type { Commit } from '../../core/model/design/project.ts';
import {
  type HotSpot,
  type Thermogram,
  formatKelvin,
  hotSpotOf,
  readingOver,
} from '../../core/model/physical/heat.ts';
import type { Rect } from '../../core/model/physical/placement.ts';
import { limitRiseOf } from '../../core/model/results/analysis.ts';
import { analysisOf } from './analyses.ts';
import { doc } from './document.svelte.ts';
import { focus } from './focus.svelte.ts';
import { status } from './status.svelte.ts';
import { view } from './view.svelte.ts';

export interface HeatPicture {
  readonly thermogram: Thermogram;
  /** What the colours show: the thermogram, or its difference from a commit's. */
  readonly map: HeatMap;
  readonly hotSpot: HotSpot;
  /** The rise at which the limit's line is drawn. A difference has none. */
  readonly limitK: number | undefined;
  /** The rise of a module there, or its change, in words. */
  readonly describe: (place: Rect) => string;
}

/** What the heat layer shows. It follows a drag. */
class HeatView {
  private held = $state.raw<{ readonly scale: HeatScale; readonly generation: number }>();
  private chosen = $state.raw<{ readonly commit: Commit; readonly thermogram: Thermogram }>();
  private readonly reference = $derived(
    this.chosen && doc.project?.commits.includes(this.chosen.commit) ? this.chosen : undefined,
  );

  readonly against = $derived(this.reference?.commit);
  readonly holdsScale = $derived(
    doc.project !== undefined &&
      this.held?.generation === doc.generation &&
      this.held.scale.isDifference === (this.reference !== undefined),
  );
  readonly picture = $derived.by((): HeatPicture | undefined => {
    const [design, { reference }] = [doc.physical, this];
    const thermogram = focus.live?.thermogram ?? doc.physics?.thermogram;
    if (!view.switches.heat || !design || !thermogram) return undefined;
    const map = reference
      ? differenceMap(
          thermogram,
          reference.thermogram,
          cornerOf(reference.commit.revision.design.placement, (focus.live ?? design).placement),
        )
      : heatMapOf(thermogram);
    return {
      thermogram,
      map: this.holdsScale ? { ...map, ...this.held?.scale } : map,
      hotSpot: hotSpotOf(thermogram),
      limitK: reference ? undefined : limitRiseOf(design),
      describe: (place) => {
        const kelvin = readingOver(map, map.values, place, design.heat.reading);
        return Number.isNaN(kelvin) ? '' : formatKelvin(kelvin, map.most);
      },
    };
  });

  holdScale(): void {
    if (!this.picture) return;
    const { least, most, isDifference } = this.picture.map;
    this.held = { scale: { least, most, isDifference }, generation: doc.generation };
  }

  releaseScale(): void {
    this.held = undefined;
  }

  async compareWith(commit: Commit | undefined): Promise<void> {
    const analysis = commit && (await status.expect(analysisOf(commit.revision.design)));
    this.chosen = commit && analysis && { commit, thermogram: analysis.thermogram };
  }
}

export const heat = new HeatView();
