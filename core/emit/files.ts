import type { Analysed } from '../model/analysis.ts';
import type { Source } from '../model/behaviour.ts';
import type { ExportFormat } from '../model/formats.ts';
import { Random } from '../model/random.ts';
import { testVectors } from '../simulate/vectors.ts';
import { reportHtml } from './page.ts';
import { floorplanSvg } from './picture.ts';
import { reportOf } from './report.ts';
import { tablesOf, toCsv } from './tables.ts';
import { designVerilog } from './verilog/design.ts';
import { identifier } from './verilog/identifiers.ts';
import { testbenchVerilog } from './verilog/testbench.ts';

const TESTBENCH_RUNS = 48;

/** Texts by file name; the names are safe on any file system. For `png` it is the SVG to be drawn. */
export function exportFiles(
  analysed: Analysed,
  source: Source,
  format: ExportFormat,
): Record<string, string> {
  const { design, analysis } = analysed;
  const top = identifier(design.behaviour.name);
  switch (format) {
    case 'verilog': {
      const placement = {
        [`${top}.json`]: `${JSON.stringify(reportOf(design, analysis), null, 2)}\n`,
      };
      if (design.behaviour.precedenceOnly !== null) return placement;
      const vectors = testVectors(design.behaviour, TESTBENCH_RUNS, new Random(1));
      return {
        [`${top}.v`]: designVerilog(design),
        [`${top}_tb.v`]: testbenchVerilog(design, vectors),
        ...placement,
      };
    }
    case 'svg':
    case 'png':
      return { [`${top}.${format}`]: floorplanSvg(analysed).text };
    case 'csv':
      return Object.fromEntries(
        tablesOf(analysed).map((table) => [`${top}_${table.name}.csv`, toCsv(table)]),
      );
    case 'html':
      return { [`${top}.html`]: reportHtml(analysed, source) };
  }
}
