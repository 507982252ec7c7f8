import type { AnyDesign } from '../../core/model/design.ts';
import type { Placement } from '../../core/model/placement.ts';
import type { Api, Live } from '../../main/service/api.ts';

type Moved = Pick<Placement, 'modules' | 'pins'>;

/** Asks for the figures of one drag, with one request in flight and the newest position winning. */
export class Previewer {
  private readonly api: Pick<Api, 'beginPreview' | 'preview'>;
  private readonly show: (figures: Live) => void;
  private readonly wantsThermogram: () => boolean;
  private waiting: Moved | undefined;
  private busy = true;
  private ended = false;

  constructor(
    api: Pick<Api, 'beginPreview' | 'preview'>,
    design: AnyDesign,
    wantsThermogram: () => boolean,
    show: (figures: Live) => void,
  ) {
    this.api = api;
    this.show = show;
    this.wantsThermogram = wantsThermogram;
    void api.beginPreview(design).then(() => this.drain());
  }

  request(moved: Moved): void {
    this.waiting = moved;
    if (!this.busy) void this.drain();
  }

  end(): void {
    this.ended = true;
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.waiting && !this.ended) {
      const moved = this.waiting;
      this.waiting = undefined;
      const result = await this.api.preview(moved, this.wantsThermogram());
      if (result.ok && !this.ended) this.show(result.value);
    }
    this.busy = false;
  }
}
