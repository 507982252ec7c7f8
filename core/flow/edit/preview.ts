import { type AnyDesign, isBlockPlan } from '../../model/design/design.ts';
import type { Edited, FloorplanEdit } from '../../model/design/edit.ts';
import { areaOf } from '../../model/physical/placement.ts';
import type { Preview } from '../../model/results/analysis.ts';
import { LiveAnalysis } from '../../physical/analysis/live.ts';
import { verifyLimits } from '../../verify/verify.ts';
import { editFloorplan } from './floorplan-edits.ts';
import { RescheduleForecast } from './islands/forecast.ts';

/** Shows, during a drag, what a drop would give. It makes the real edit, with a cheaper analysis. */
export class EditPreview {
  private readonly design: AnyDesign;
  private readonly live: LiveAnalysis;
  private readonly forecast: RescheduleForecast | undefined;

  constructor(design: AnyDesign) {
    this.design = design;
    this.live = new LiveAnalysis(design);
    const timing =
      !isBlockPlan(design) && design.behaviour.partition && this.live.electrical().timing;
    this.forecast = timing ? new RescheduleForecast(design, timing.clockNs) : undefined;
  }

  /** Throws what the edit would throw. */
  of(edit: FloorplanEdit): Preview & Edited & { areaUm2: number; brokenLimits: string[] } {
    const { placement, corner } = editFloorplan(this.design, edit);
    const { powers: _byModule, ...figures } = this.live.move(placement).figures();
    const { timing, peakC } = figures;
    const broken = verifyLimits(
      { ...this.design, placement },
      { clockNs: timing?.clockNs ?? 0, peakC },
    );
    const rescheduled =
      timing &&
      'ids' in edit &&
      this.forecast?.covers(edit.ids) &&
      this.forecast.at(placement, timing);
    return {
      ...figures,
      ...(rescheduled && { rescheduled }),
      placement,
      corner,
      areaUm2: areaOf(placement.die),
      brokenLimits: broken.map(({ message }) => message),
    };
  }
}
