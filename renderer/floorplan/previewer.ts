import type { AnyDesign } from '../../core/model/design/design.ts';
import type { FloorplanEdit } from '../../core/model/design/edit.ts';
import type { Result } from '../../core/model/util/errors.ts';
import type { Api, Live } from '../../main/service/api.ts';

/** Asks what one drag would give, with one request in flight and the newest position winning. */
export class Previewer {
  private readonly api: Pick<Api, 'beginPreview' | 'preview'>;
  private readonly show: (result: Result<Live>) => void;
  private readonly wantsThermogram: () => boolean;
  private waiting: FloorplanEdit | undefined;
  private busy = true;
  private ended = false;

  constructor(
    api: Pick<Api, 'beginPreview' | 'preview'>,
    design: AnyDesign,
    wantsThermogram: () => boolean,
    show: (result: Result<Live>) => void,
  ) {
    this.api = api;
    this.show = show;
    this.wantsThermogram = wantsThermogram;
    void api.beginPreview(design).then(() => this.drain());
  }

  request(edit: FloorplanEdit): void {
    this.waiting = edit;
    if (!this.busy) void this.drain();
  }

  end(): void {
    this.ended = true;
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.waiting && !this.ended) {
      const edit = this.waiting;
      this.waiting = undefined;
      const result = await this.api.preview(edit, this.wantsThermogram());
      if (!this.ended) this.show(result);
    }
    this.busy = false;
  }
}
