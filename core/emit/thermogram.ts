import type { AnyAnalysed } from '../model/analysis.ts';
import { range } from '../model/collections.ts';
import { nameOf } from '../model/design.ts';
import {
  LIMIT_COLOUR,
  heatColour,
  heatMapOf,
  isothermsAt,
  levelsOf,
  outlinesAt,
} from '../model/heat-colours.ts';
import { formatCelsius, hotSpotOf } from '../model/heat.ts';
import type { Point } from '../model/placement.ts';
import { formatPower } from '../model/quantities.ts';
import { type Markup, markup } from './markup.ts';
import { DIE_PIXELS, MARGIN, Sheet } from './sheet.ts';

const BANDS = 48;

/** The thermogram as SVG: bands of colour, isotherms, the modules, the hot spot, the limit and a legend. */
export function thermogramSvg({ design, analysis }: AnyAnalysed): Markup {
  const sheet = new Sheet(design.placement.die);
  const map = heatMapOf(analysis.thermogram);
  const rangeK = map.most - map.least;
  const { maxTempC } = design.constraints;
  const path = (lines: readonly Point[][]): Markup[] =>
    lines.map((line) => markup`M${sheet.points(line)}`);
  const colourOf = (band: number): string => heatColour((band + 0.5) / BANDS, false);
  const bands = range(rangeK > 0 ? BANDS : 0)
    .slice(1)
    .map(
      (band) =>
        markup`<path d="${path(outlinesAt(map, map.least + (rangeK * band) / BANDS))}" fill="${colourOf(band)}"/>\n`,
    );
  const spot = hotSpotOf(analysis.thermogram);
  const [spotX, spotY] = sheet.at(spot);

  const top = sheet.bottom + 44;
  const along = (celsius: number): number => MARGIN + (DIE_PIXELS * (celsius - map.least)) / rangeK;
  const ramp = range(BANDS).map(
    (band) =>
      markup`<rect x="${MARGIN + (DIE_PIXELS * band) / BANDS}" y="${top}" width="${DIE_PIXELS / BANDS + 0.5}" height="14" fill="${colourOf(band)}"/>`,
  );
  const ticks = levelsOf(map).map(
    (level) =>
      markup`<text x="${along(level)}" y="${top + 32}" text-anchor="middle">${formatCelsius(level, 10 * rangeK)}</text>\n`,
  );
  const limit =
    maxTempC !== undefined && maxTempC > map.least && maxTempC < map.most
      ? markup`<path d="${path(isothermsAt(map, maxTempC))}M${along(maxTempC)} ${top - 4}v22" fill="none" stroke="${LIMIT_COLOUR}" stroke-width="2.5"/>\n`
      : [];

  const caption = `${formatPower(analysis.powerW)}, peak ${formatCelsius(spot.peakC, rangeK)}${maxTempC === undefined ? '' : `, limit ${maxTempC} °C`}`;
  return sheet.svg(
    nameOf(design),
    caption,
    90,
    markup`<rect ${sheet.box({ xUm: 0, yUm: 0, ...map.die })} fill="${colourOf(0)}"/>
<g fill-rule="evenodd">\n${bands}</g>
<path d="${path(levelsOf(map).flatMap((level) => isothermsAt(map, level)))}" fill="none" stroke="#fff" stroke-opacity="0.35"/>
<g fill="none" stroke="#fff" stroke-opacity="0.7">\n${design.placement.modules.map((module) => markup`<rect ${sheet.box(module)}/>\n`)}</g>
<g fill="#fff" stroke="#000" stroke-opacity="0.55" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke">${sheet.labels(design.placement.modules)}</g>
<circle cx="${spotX}" cy="${spotY}" r="7" fill="none" stroke="#000" stroke-width="2"/>
${ramp}\n${ticks}${limit}`,
  );
}
