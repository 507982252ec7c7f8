import { BufferImageSource, Container, Graphics, Sprite, Texture } from 'pixi.js';
import { LIMIT_COLOUR, isothermsAt, levelsOf } from '../../core/model/heat-colours.ts';
import type { Point } from '../../core/model/placement.ts';
import type { HeatPicture } from '../state/heat.svelte.ts';
import { heatImage } from './heat-image.ts';

/** The thermogram, in micrometres: a texture with a texel for each cell, under its isotherms. */
export class HeatLayer {
  readonly container = new Container();
  private readonly colours = this.container.addChild(new Sprite());
  private readonly lines = this.container.addChild(new Graphics());
  private drawnFrom: HeatPicture | undefined;

  show(picture: HeatPicture | undefined): void {
    this.container.visible = picture !== undefined;
    if (!picture || picture === this.drawnFrom) return;
    const { map, limitC } = picture;
    const old = this.drawnFrom && this.colours.texture;
    const resource = new Uint8Array(heatImage(map).data.buffer);
    this.drawnFrom = picture;
    this.colours.texture = new Texture({
      source: new BufferImageSource({
        resource,
        width: map.columns,
        height: map.rows,
        format: 'rgba8unorm',
      }),
    });
    this.colours.setSize(map.die.widthUm, map.die.heightUm);
    old?.destroy(true);

    this.lines.clear();
    this.trace(
      levelsOf(map).flatMap((level) => isothermsAt(map, level)),
      map.isDifference ? '#000' : '#fff',
      0.3,
    );
    if (limitC !== undefined) this.trace(isothermsAt(map, limitC), LIMIT_COLOUR, 1);
  }

  private trace(isotherms: readonly Point[][], color: string, alpha: number): void {
    for (const line of isotherms)
      this.lines.poly(
        line.flatMap(({ xUm, yUm }) => [xUm, yUm]),
        false,
      );
    if (isotherms.length > 0) this.lines.stroke({ color, alpha, pixelLine: true });
  }
}
