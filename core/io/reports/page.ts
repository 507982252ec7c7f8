import type { Source } from '../../model/behaviour/behaviour.ts';
import { isBlockPlan, lastStepOf, nameOf } from '../../model/design/design.ts';
import { type Analysed, type AnyAnalysed, isScheduled } from '../../model/results/analysis.ts';
import { figuresOf } from '../../model/results/differences.ts';
import { range } from '../../model/util/collections.ts';
import { Markup, markup } from '../text/markup.ts';
import { floorplanSvg } from './picture.ts';
import { type Table, tablesOf } from './tables.ts';
import { thermogramSvg } from './thermogram.ts';

const STYLE = new Markup(`
body { font: 14px/1.5 Inter, system-ui, sans-serif; color: #18202e; max-width: 1000px; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; text-transform: capitalize }
dl { display: flex; flex-wrap: wrap; gap: 0.5rem 2.5rem }
dt, th { color: #566175; font-weight: 500 }
dd { margin: 0; font-size: 1.3rem }
svg { max-width: 100%; height: auto }
section, pre { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #dde2ea; text-align: left; white-space: nowrap }
.number { text-align: right }
.broken { color: #d3222a }
pre { background: #f3f5f8; padding: 1rem }
`);

function tableHtml({ name, columns, rows }: Table): Markup {
  const align = (index: number): string =>
    typeof rows.at(0)?.[index] === 'number' ? 'number' : 'text';
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, index) => markup`<td class="${align(index)}">${String(cell)}</td>`)}</tr>\n`,
  );
  const head = columns.map((column, index) => markup`<th class="${align(index)}">${column}</th>`);
  return markup`<h2>${name}</h2>\n<section><table>\n<tr>${head}</tr>\n${body}</table></section>\n`;
}

function scheduleTable({ design: { schedule, netlist } }: Analysed): Table {
  const units = netlist.datapath.filter(({ kind }) => kind === 'unit').map(({ id }) => id);
  const running = (step: number, unit: string): string =>
    schedule.operations
      .filter((slot) => slot.unit === unit && slot.step <= step && step <= lastStepOf(slot))
      .map(({ id }) => id)
      .join(', ');
  const rows = range(schedule.steps).map((at) => [
    at + 1,
    ...units.map((id) => running(at + 1, id)),
  ]);
  return { name: 'schedule', columns: ['step', ...units], rows };
}

/** One page that needs no other file, and runs no script. */
export function reportHtml(analysed: AnyAnalysed, source: Source): string {
  const { design, analysis } = analysed;
  const figures = figuresOf(analysis).map(
    ([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${nameOf(design)}: Planform report</title>
<style>${STYLE}</style>
<h1>${nameOf(design)}</h1>
<p>From ${source.name}${isBlockPlan(design) ? '' : `, on ${design.library.name}`}.</p>
<dl>\n${figures}</dl>
${analysis.brokenLimits.map((limit) => markup`<p class="broken">A constraint is broken: ${limit}.</p>\n`)}
${floorplanSvg(analysed)}
${thermogramSvg(analysed)}
${[...(isScheduled(analysed) ? [scheduleTable(analysed)] : []), ...tablesOf(analysed)].map(tableHtml)}
<h2>Source</h2>
<pre>${source.text}</pre>
</html>
`.text;
}
