import type { Timing } from '../../core/model/analysis.ts';
import type { Design } from '../../core/model/design.ts';
import type { Placement } from '../../core/model/placement.ts';
import type { Api } from '../../main/service/api.ts';

type Moved = Pick<Placement, 'modules' | 'pins'>;

/** Asks for the timing of one drag, with one request in flight and the newest position winning. */
export class Previewer {
  private readonly api: Pick<Api, 'beginPreview' | 'preview'>;
  private readonly show: (timing: Timing) => void;
  private waiting: Moved | undefined;
  private busy = true;
  private ended = false;

  constructor(
    api: Pick<Api, 'beginPreview' | 'preview'>,
    design: Design,
    show: (timing: Timing) => void,
  ) {
    this.api = api;
    this.show = show;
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
      const result = await this.api.preview(moved);
      if (result.ok && !this.ended) this.show(result.value);
    }
    this.busy = false;
  }
}
