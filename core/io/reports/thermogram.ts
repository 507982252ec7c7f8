import { nameOf } from '../../model/design/design.ts';
import { formatCelsius, formatKelvin, hotSpotOf } from '../../model/physical/heat.ts';
import { type PlacedModule, type Point, centreOf } from '../../model/physical/placement.ts';
import { type AnyAnalysed, limitRiseOf, riseOf } from '../../model/results/analysis.ts';
import { range } from '../../model/util/collections.ts';
import { formatPower } from '../../model/util/quantities.ts';
import {
  LIMIT_COLOUR,
  heatColour,
  heatMapOf,
  isothermsAt,
  isothermsOf,
  outlinesAt,
  shareOf,
  ticksOf,
} from '../drawing/heat-colours.ts';
import { inkOver, stepFromRing } from '../drawing/heat-labels.ts';
import { type Markup, markup } from '../text/markup.ts';
import { DIE_PIXELS, MARGIN, Sheet } from './sheet.ts';

/** About the size of a label's letters, in pixels. */
const LETTER = { width: 9, height: 15 };
const BANDS = 48;

/** The thermogram as SVG: bands of colour, isotherms, the modules, the hot spot, the limit and a legend. */
export function thermogramSvg({ design, analysis }: AnyAnalysed): Markup {
  const sheet = new Sheet(design.placement.die);
  const map = heatMapOf(analysis.thermogram);
  const rangeK = map.most - map.least;
  const { maxTempC } = design.constraints;
  const { ambientC } = analysis.thermogram;
  const path = (lines: readonly Point[][]): Markup[] =>
    lines.map((line) => markup`M${sheet.points(line)}`);
  const colourOf = (band: number): string => heatColour((band + 0.5) / BANDS, false);
  const bands = range(BANDS)
    .slice(1)
    .map(
      (band) =>
        markup`<path d="${path(outlinesAt(map, map.least + (rangeK * band) / BANDS))}" fill="${colourOf(band)}"/>\n`,
    );
  const spot = hotSpotOf(analysis.thermogram);
  const [spotX, spotY] = sheet.at(spot);

  const clearOfRing = (module: PlacedModule): PlacedModule => {
    const [x, y] = sheet.at(centreOf(module));
    const label = { length: LETTER.width * module.id.length, height: LETTER.height };
    const umPerPixel = Math.max(map.die.widthUm, map.die.heightUm) / DIE_PIXELS;
    return { ...module, yUm: module.yUm - umPerPixel * stepFromRing(x - spotX, y - spotY, label) };
  };
  const labels = [...Map.groupBy(design.placement.modules, (module) => inkOver(map, module))].map(
    ([{ colour, edge }, modules]) =>
      markup`<g fill="${colour}" stroke="${edge}">${sheet.labels(modules.map(clearOfRing))}</g>`,
  );

  const top = sheet.bottom + 44;
  const along = (riseK: number): number => MARGIN + DIE_PIXELS * shareOf(map, riseK);
  const ramp = range(BANDS).map(
    (band) =>
      markup`<rect x="${MARGIN + (DIE_PIXELS * band) / BANDS}" y="${top}" width="${DIE_PIXELS / BANDS + 0.5}" height="14" fill="${colourOf(band)}"/>`,
  );
  const ticks = ticksOf(map).map(
    ({ level, text }) =>
      markup`<text x="${along(level)}" y="${top + 32}" text-anchor="middle">${text} K</text>\n`,
  );
  const limitK = limitRiseOf(design) ?? Infinity;
  const limit =
    limitK > map.least && limitK < map.most
      ? markup`<path d="${path(isothermsAt(map, limitK))}M${along(limitK)} ${top - 4}v22" fill="none" stroke="${LIMIT_COLOUR}" stroke-width="2.5"/>\n`
      : [];

  const riseK = riseOf(analysis);
  const caption = `${formatPower(analysis.powerW)}, peak ${formatCelsius(spot.peakC, riseK)} (${formatKelvin(riseK)})${maxTempC === undefined ? '' : `, limit ${maxTempC} °C`}`;
  return sheet.svg(
    nameOf(design),
    caption,
    90,
    markup`<rect ${sheet.box({ xUm: 0, yUm: 0, ...map.die })} fill="${colourOf(0)}"/>
<g fill-rule="evenodd">\n${bands}</g>
<path d="${path(isothermsOf(map))}" fill="none" stroke="#fff" stroke-opacity="0.35"/>
<g fill="none" stroke="#fff" stroke-opacity="0.7">\n${design.placement.modules.map((module) => markup`<rect ${sheet.box(module)}/>\n`)}</g>
${riseK > 0 ? markup`<circle cx="${spotX}" cy="${spotY}" r="7" fill="none" stroke="#000" stroke-width="2"/>` : []}
<g stroke-width="2.5" stroke-linejoin="round" paint-order="stroke">${labels}</g>
<text x="${MARGIN + DIE_PIXELS}" y="${top - 12}" text-anchor="end">Rise over the ambient of ${ambientC} °C</text>
${ramp}\n${ticks}${limit}`,
  );
}
