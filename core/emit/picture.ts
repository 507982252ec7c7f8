import type { Analysed } from '../model/analysis.ts';
import { lookup, unique } from '../model/collections.ts';
import { fitLabel, roundLength, routeOf } from '../model/drawing.ts';
import { PALETTES, colourOf } from '../model/palette.ts';
import { type Point, centreOf } from '../model/placement.ts';
import { formatArea, formatLength, formatTime } from '../model/quantities.ts';
import { terminalsOf } from '../model/terminals.ts';
import { type Markup, markup } from './markup.ts';

const DIE_PIXELS = 880;
const MARGIN = 60;
const LEGEND_COLUMN = 110;
const LEGEND_ROW = 22;

/** The floorplan as SVG: modules, wires, the critical path, a legend and a scale. */
export function floorplanSvg({ design, analysis }: Analysed): Markup {
  const { die, modules, pins } = design.placement;
  const palette = PALETTES.light;
  const scale = DIE_PIXELS / Math.max(die.widthUm, die.heightUm);
  const width = DIE_PIXELS + 2 * MARGIN;
  const left = (width - die.widthUm * scale) / 2;
  const bottom = MARGIN + 10 + die.heightUm * scale;
  const at = ({ xUm, yUm }: Point): [number, number] => [left + xUm * scale, bottom - yUm * scale];
  const terminals = terminalsOf(design.placement);
  const through = (ids: readonly string[]): Markup[] =>
    ids.map((id) => at(centreOf(lookup(terminals, id)))).map(([x, y]) => markup`${x},${y} `);
  const kinds = new Map(analysis.modules.map(({ id, kind }) => [id, kind]));

  const bodies = modules.map((module) => {
    const [x, y] = at({ xUm: module.xUm, yUm: module.yUm + module.heightUm });
    const colour = colourOf(lookup(kinds, module.id));
    return markup`<rect x="${x}" y="${y}" width="${module.widthUm * scale}" height="${module.heightUm * scale}" fill="${colour}" stroke="${colour}"><title>${module.id}</title></rect>\n`;
  });
  const labels = modules.flatMap((module) => {
    const fit = fitLabel(
      module.id.length,
      { widthUm: module.widthUm * scale, heightUm: module.heightUm * scale },
      15,
    );
    const [x, y] = at(centreOf(module));
    return fit
      ? [
          markup`<text transform="translate(${x} ${y}) rotate(${fit.upward ? -90 : 0})" dy="0.35em" font-size="${fit.size}">${module.id}</text>\n`,
        ]
      : [];
  });
  const wires = analysis.connections.map(
    ({ from, to }) => markup`<polyline points="${through([from, to])}"/>\n`,
  );
  const dots = pins.map(
    (pin) =>
      markup`<circle cx="${at(pin)[0]}" cy="${at(pin)[1]}" r="3"><title>${pin.port}</title></circle>\n`,
  );

  const columns = Math.floor(DIE_PIXELS / LEGEND_COLUMN);
  const entries = [
    ...unique(kinds.values()).map((kind) => [kind, colourOf(kind)]),
    ['critical path', palette.critical],
  ];
  const legend = entries.map(([name, colour], index) => {
    const [x, y] = [
      MARGIN + LEGEND_COLUMN * (index % columns),
      bottom + 56 + LEGEND_ROW * Math.floor(index / columns),
    ];
    return markup`<rect x="${x}" y="${y - 10}" width="12" height="12" fill="${colour}"/><text x="${x + 18}" y="${y}">${name}</text>\n`;
  });
  const height = Math.ceil(bottom + 60 + LEGEND_ROW * Math.ceil(entries.length / columns));
  const barUm = roundLength(160 / scale);
  const caption = `${design.schedule.steps} × ${formatTime(analysis.clockNs)}, ${formatArea(analysis.areaUm2)}`;

  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Inter, sans-serif" font-size="13" fill="${palette.text}">
<rect width="${width}" height="${height}" fill="${palette.die}"/>
<text x="${MARGIN}" y="40" font-size="18">${design.behaviour.name}</text>
<text x="${width - MARGIN}" y="40" text-anchor="end">${caption}</text>
<rect x="${left}" y="${bottom - die.heightUm * scale}" width="${die.widthUm * scale}" height="${die.heightUm * scale}" fill="none" stroke="${palette.dieEdge}"/>
<g fill-opacity="${palette.fillAlpha}">\n${bodies}</g>
<g fill="none" stroke="${palette.wire}" stroke-opacity="0.3">\n${wires}</g>
<polyline points="${through(routeOf(analysis.timing[analysis.criticalStep - 1]))}" fill="none" stroke="${palette.critical}" stroke-width="2.5" stroke-linejoin="round"/>
<g fill="${palette.dieEdge}">\n${dots}</g>
<g text-anchor="middle">\n${labels}</g>
<path d="M${MARGIN} ${bottom + 20}v6h${barUm * scale}v-6" fill="none" stroke="${palette.text}"/>
<text x="${MARGIN + barUm * scale + 8}" y="${bottom + 28}">${formatLength(barUm)}</text>
${legend}</svg>
`;
}
