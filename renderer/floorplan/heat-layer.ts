import { BufferImageSource, Sprite, Texture } from 'pixi.js';
import { LIMIT_COLOUR, isothermsAt, isothermsOf } from '../../core/io/drawing/heat-colours.ts';
import type { Point } from '../../core/model/physical/placement.ts';
import type { HeatPicture } from '../state/heat.svelte.ts';
import type { Camera } from './camera.ts';
import { heatImage } from './heat-image.ts';

/** The thermogram, in micrometres: a texture with a texel for each cell, and isotherms for the plain canvas above. */
export class HeatLayer {
  readonly sprite = new Sprite();
  private drawnFrom: HeatPicture | undefined;
  private lines: { path: Path2D; colour: string; width: number }[] = [];

  show(picture: HeatPicture | undefined): void {
    this.sprite.visible = picture !== undefined;
    if (!picture || picture === this.drawnFrom) return;
    const { map, limitK } = picture;
    const old = this.drawnFrom && this.sprite.texture;
    const resource = new Uint8Array(heatImage(map).data.buffer);
    this.drawnFrom = picture;
    this.sprite.texture = new Texture({
      source: new BufferImageSource({
        resource,
        width: map.columns,
        height: map.rows,
        format: 'rgba8unorm',
      }),
    });
    this.sprite.setSize(map.die.widthUm, map.die.heightUm);
    old?.destroy(true);
    this.lines = [
      { path: pathOf(isothermsOf(map)), colour: map.isDifference ? '#0005' : '#fff7', width: 1 },
      {
        path: pathOf(limitK === undefined ? [] : isothermsAt(map, limitK)),
        colour: LIMIT_COLOUR,
        width: 2,
      },
    ];
  }

  drawIsotherms(context: CanvasRenderingContext2D, { scale, origin }: Camera): void {
    if (!this.sprite.visible) return;
    context.save();
    context.transform(scale, 0, 0, -scale, origin.x, origin.y);
    for (const { path, colour, width } of this.lines) {
      [context.strokeStyle, context.lineWidth] = [colour, width / scale];
      context.stroke(path);
    }
    context.restore();
  }
}

function pathOf(strokes: readonly Point[][]): Path2D {
  const path = new Path2D();
  for (const [from, to] of strokes) {
    path.moveTo(from.xUm, from.yUm);
    path.lineTo(to.xUm, to.yUm);
  }
  return path;
}
