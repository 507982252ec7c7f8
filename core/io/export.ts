import type { Source } from '../model/behaviour/behaviour.ts';
import { fsmsOf } from '../model/design/controller.ts';
import { type AnyDesign, type Design, isBlockPlan, nameOf } from '../model/design/design.ts';
import { weightedNets } from '../model/physical/hpwl.ts';
import type { AnyAnalysed } from '../model/results/analysis.ts';
import type { ExportFormat } from '../model/settings/formats.ts';
import { unique } from '../model/util/collections.ts';
import { Random } from '../model/util/random.ts';
import { traceOf } from '../physical/analysis/warming.ts';
import { netsOf } from '../physical/timing/nets.ts';
import { hasKnownRuns, knownVectors } from '../verify/simulation/given.ts';
import { runsFor, testVectors } from '../verify/simulation/vectors.ts';
import { type Floorplanning, bookshelfFiles, courseFiles } from './bookshelf/write.ts';
import { floorplanText, marginsOf, traceText } from './hotspot/write.ts';
import { layoutFiles } from './layout/files.ts';
import { MOST_KISS_ROWS, kissText, plaText } from './reports/controller-tables.ts';
import { reportHtml } from './reports/page.ts';
import { floorplanSvg } from './reports/picture.ts';
import { anyReportOf } from './reports/report.ts';
import { tablesOf, toCsv } from './reports/tables.ts';
import { thermogramSvg } from './reports/thermogram.ts';
import { designVerilog } from './verilog/design.ts';
import { identifier } from './verilog/identifiers.ts';
import { testbenchVerilog } from './verilog/testbench.ts';

const TESTBENCH_RUNS = 48;
const TESTBENCH_WORK = 1e6;
/** A design without inputs has only one possible run, so it gets a larger budget. */
const KNOWN_RUN_WORK = 2e7;
const NO_BEHAVIOUR = 'a block plan has no behaviour';

/** Texts by file name; the names are safe on any file system. For a `.png` it is the SVG to be drawn. `omit` is told what cannot be written. */
export function exportFiles(
  analysed: AnyAnalysed,
  source: Source,
  format: ExportFormat,
  omit: (what: string) => void = () => undefined,
): Record<string, string> {
  const { design } = analysed;
  const top = identifier(nameOf(design));
  switch (format) {
    case 'verilog': {
      const placement = {
        [`${top}.json`]: `${JSON.stringify(anyReportOf(analysed), null, 2)}\n`,
      };
      const obstacle = isBlockPlan(design) ? NO_BEHAVIOUR : design.behaviour.precedenceOnly;
      if (obstacle !== null) omit(`no Verilog is written: ${obstacle}`);
      if (obstacle !== null || isBlockPlan(design)) return placement;
      const vectors = hasKnownRuns(design.behaviour)
        ? knownVectors(design.behaviour, TESTBENCH_RUNS, KNOWN_RUN_WORK)
        : testVectors(
            design.behaviour,
            runsFor(design.behaviour, TESTBENCH_RUNS),
            new Random(1),
            TESTBENCH_WORK,
          );
      if (vectors.length === 0) omit('no testbench is written: no run ends soon enough');
      return {
        [`${top}.v`]: designVerilog(design),
        ...(vectors.length > 0 && { [`${top}_tb.v`]: testbenchVerilog(design, vectors) }),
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
    case 'thermogram': {
      const { text } = thermogramSvg(analysed);
      return { [`${top}_heat.svg`]: text, [`${top}_heat.png`]: text };
    }
    case 'hotspot':
      return hotSpotFiles(top, analysed);
    case 'bookshelf':
      return prefixed(`${top}.`, bookshelfFiles(floorplanningOf(design)));
    case 'course':
      return prefixed(`${top}_course.`, courseFiles(floorplanningOf(design)));
    case 'def':
      return layoutFiles(top, analysed, omit);
    case 'controller':
      if (!isBlockPlan(design)) return controllerFiles(top, design, omit);
      omit(`no controller is written: ${NO_BEHAVIOUR}`);
      return {};
  }
}

/** The files of the islands after the first have their controllers' ids in their names. */
function controllerFiles(
  top: string,
  design: Design,
  omit: (what: string) => void,
): Record<string, string> {
  const files = fsmsOf(design.netlist.controller).flatMap(({ id }, island) => {
    const stem = island === 0 ? top : `${top}_${identifier(id)}`;
    const kiss = kissText(design, island);
    if (!kiss)
      omit(
        `no KISS2 file is written${island === 0 ? '' : ` for ${id}`}: the state table has more than ${MOST_KISS_ROWS} rows`,
      );
    return [[`${stem}.pla`, plaText(design, island)], ...(kiss ? [[`${stem}.kiss2`, kiss]] : [])];
  });
  return Object.fromEntries(files);
}

function prefixed(stem: string, files: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(files).map(([extension, text]) => [stem + extension, text]),
  );
}

/** These formats have no net weights, so one net stands for all the bits of a signal. */
function floorplanningOf(design: AnyDesign): Floorplanning {
  const { placement } = design;
  if (isBlockPlan(design)) return { ...design, nets: weightedNets(design).map(({ ends }) => ends) };
  const nets = [...netsOf(design.netlist)].map(([driver, loads]) =>
    unique([driver, ...loads.map(({ sink }) => sink)]),
  );
  return { placement, nets, moulds: {} };
}

function hotSpotFiles(top: string, { design, analysis }: AnyAnalysed): Record<string, string> {
  const margins = marginsOf(design.placement);
  const steady = {
    names: analysis.modules.map(({ id }) => id),
    rows: [analysis.modules.map(({ powerW }) => powerW)],
  };
  const { names, rows } = (isBlockPlan(design) && traceOf(design)) || steady;
  return {
    [`${top}.flp`]: floorplanText(
      [...design.placement.modules, ...margins],
      isBlockPlan(design) ? design.wires : [],
    ),
    [`${top}.ptrace`]: traceText(
      [...names, ...margins.map(({ id }) => id)],
      rows.map((row) => [...row, ...margins.map(() => 0)]),
    ),
  };
}
