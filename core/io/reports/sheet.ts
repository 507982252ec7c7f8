import {
  type PlacedModule,
  type Point,
  type Rect,
  type Size,
  centreOf,
} from '../../model/physical/placement.ts';
import { formatLength } from '../../model/util/quantities.ts';
import { fitLabel, roundLength } from '../drawing/drawing.ts';
import { PALETTES } from '../drawing/palette.ts';
import { type Markup, markup } from '../text/markup.ts';

export const DIE_PIXELS = 880;
export const MARGIN = 60;
const WIDTH = DIE_PIXELS + 2 * MARGIN;

/** The page that a picture of the die is drawn on: a title above it, and a scale below. */
export class Sheet {
  /** The y of the die's lower edge. */
  readonly bottom: number;
  private readonly die: Size;
  private readonly scale: number;
  private readonly left: number;

  constructor(die: Size) {
    this.die = die;
    this.scale = DIE_PIXELS / Math.max(die.widthUm, die.heightUm);
    this.left = (WIDTH - die.widthUm * this.scale) / 2;
    this.bottom = MARGIN + 10 + die.heightUm * this.scale;
  }

  at({ xUm, yUm }: Point): [number, number] {
    return [this.left + xUm * this.scale, this.bottom - yUm * this.scale];
  }

  points(line: readonly Point[]): Markup[] {
    return line.map((point) => this.at(point)).map(([x, y]) => markup`${x},${y} `);
  }

  /** A rectangle's attributes. */
  box({ xUm, yUm, widthUm, heightUm }: Rect): Markup {
    const [x, y] = this.at({ xUm, yUm: yUm + heightUm });
    return markup`x="${x}" y="${y}" width="${widthUm * this.scale}" height="${heightUm * this.scale}"`;
  }

  labels(modules: readonly PlacedModule[]): Markup {
    const texts = modules.map((module) => {
      const size = { widthUm: module.widthUm * this.scale, heightUm: module.heightUm * this.scale };
      const fit = fitLabel(module.id.length, size, 15);
      if (!fit) return [];
      const [x, y] = this.at(centreOf(module));
      return markup`<text transform="translate(${x} ${y}) rotate(${fit.upward ? -90 : 0})" dy="0.35em" font-size="${fit.size}">${module.id}</text>\n`;
    });
    return markup`<g text-anchor="middle">\n${texts}</g>`;
  }

  /** `legendPixels` is the room needed below the die. */
  svg(title: string, caption: string, legendPixels: number, contents: Markup): Markup {
    const { text, die, dieEdge } = PALETTES.light;
    const height = Math.ceil(this.bottom + legendPixels);
    const barUm = roundLength(160 / this.scale);
    const size = markup`width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
    return markup`<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Inter, sans-serif" font-size="13" fill="${text}">
<rect width="${WIDTH}" height="${height}" fill="${die}"/>
<text x="${MARGIN}" y="40" font-size="18">${title}</text>
<text x="${WIDTH - MARGIN}" y="40" text-anchor="end">${caption}</text>
<rect ${this.box({ xUm: 0, yUm: 0, ...this.die })} fill="none" stroke="${dieEdge}"/>
<path d="M${MARGIN} ${this.bottom + 20}v6h${barUm * this.scale}v-6" fill="none" stroke="${text}"/>
<text x="${MARGIN + barUm * this.scale + 8}" y="${this.bottom + 28}">${formatLength(barUm)}</text>
${contents}</svg>
`;
  }
}
