import { isBlockPlan, nameOf } from '../../model/design/design.ts';
import { islandsOf, outlineOf } from '../../model/design/islands.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { transferPlanOf } from '../../model/design/transfer-plan.ts';
import { centreOf } from '../../model/physical/placement.ts';
import { type AnyAnalysed, isTimed } from '../../model/results/analysis.ts';
import { lookup, unique } from '../../model/util/collections.ts';
import { formatArea, formatTime } from '../../model/util/quantities.ts';
import { segmentPathsOf } from '../drawing/bus-tracks.ts';
import { diagonalsOf, routeOf } from '../drawing/drawing.ts';
import { PALETTES, colourOf } from '../drawing/palette.ts';
import { type Markup, markup } from '../text/markup.ts';
import { DIE_PIXELS, MARGIN, Sheet } from './sheet.ts';

const LEGEND_COLUMN = 110;
const LEGEND_ROW = 22;

/** The floorplan as SVG: modules, wires, buses and links, islands, the critical path, a legend and a scale. */
export function floorplanSvg({ design, analysis }: AnyAnalysed): Markup {
  const { die, modules, pins, keepOuts = [] } = design.placement;
  const palette = PALETTES.light;
  const sheet = new Sheet(die);
  const terminals = terminalsOf(design.placement);
  const through = (ids: readonly string[]): Markup[] =>
    sheet.points(ids.map((id) => centreOf(lookup(terminals, id))));
  const kinds = new Map(analysis.modules.map(({ id, kind }) => [id, kind]));
  const route = isTimed(analysis) ? routeOf(analysis.timing[analysis.criticalStep - 1]) : [];

  const bodies = modules.map((module) => {
    const colour = colourOf(lookup(kinds, module.id));
    return markup`<rect ${sheet.box(module)} fill="${colour}" stroke="${colour}"><title>${module.id}</title></rect>\n`;
  });
  const crosses = keepOuts.map(
    (rect) =>
      markup`<rect ${sheet.box(rect)}/>${diagonalsOf(rect).map((ends) => markup`<polyline points="${sheet.points(ends)}"/>`)}\n`,
  );
  const wires = analysis.connections.map(
    ({ from, to }) => markup`<polyline points="${through([from, to])}"/>\n`,
  );
  const plan = isBlockPlan(design) ? undefined : transferPlanOf(design);
  const tracks = (plan ? segmentPathsOf(plan, terminals).flat() : []).filter(
    ({ length }) => length > 0,
  );
  const islands = (isBlockPlan(design) ? [] : islandsOf(design)).map((island) => {
    const outline = outlineOf(island, design.placement);
    const [x, y] = sheet.at({ xUm: outline.xUm, yUm: outline.yUm + outline.heightUm });
    return markup`<rect ${sheet.box(outline)} fill="none" stroke="${palette.text}" stroke-width="2"/><rect x="${x}" y="${y}" width="${10 + 7 * island.id.length}" height="18"/><text x="${x + 5}" y="${y + 13}" fill="${palette.die}">${island.id}</text>\n`;
  });
  const dots = pins.map(
    (pin) =>
      markup`<circle cx="${sheet.at(pin)[0]}" cy="${sheet.at(pin)[1]}" r="3"><title>${pin.port}</title></circle>\n`,
  );

  const columns = Math.floor(DIE_PIXELS / LEGEND_COLUMN);
  const entries = [
    ...unique(kinds.values()).map((kind) => [kind, colourOf(kind)]),
    ...(plan?.links ? [['transfers', palette.active]] : []),
    ...(route.length > 0 ? [['critical path', palette.critical]] : []),
  ];
  const legend = entries.map(([name, colour], index) => {
    const x = MARGIN + LEGEND_COLUMN * (index % columns);
    const y = sheet.bottom + 56 + LEGEND_ROW * Math.floor(index / columns);
    return markup`<rect x="${x}" y="${y - 10}" width="12" height="12" fill="${colour}"/><text x="${x + 18}" y="${y}">${name}</text>\n`;
  });
  const caption = `${isTimed(analysis) ? `${analysis.timing.length} × ${formatTime(analysis.clockNs)}, ` : ''}${formatArea(analysis.areaUm2)}`;

  return sheet.svg(
    nameOf(design),
    caption,
    60 + LEGEND_ROW * Math.ceil(entries.length / columns),
    markup`<g fill="${palette.dieEdge}" fill-opacity="0.2" stroke="${palette.dieEdge}">${crosses}</g>
<g fill-opacity="${palette.fillAlpha}">\n${bodies}</g>
<g fill="none" stroke="${palette.wire}" stroke-opacity="0.3">\n${wires}</g>
<g fill="none" stroke="${plan?.links ? palette.active : palette.text}" stroke-opacity="0.5" stroke-width="3">${tracks.map((track) => markup`<polyline points="${sheet.points(track)}"/>`)}</g>
<polyline points="${through(route)}" fill="none" stroke="${palette.critical}" stroke-width="2.5" stroke-linejoin="round"/>
<g fill="${palette.dieEdge}">\n${dots}</g>
<g stroke="${palette.die}" stroke-opacity="0.6" stroke-width="3" stroke-linejoin="round" paint-order="stroke">${sheet.labels(modules)}</g>
${islands}${legend}`,
  );
}
