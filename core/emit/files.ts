import type { Analysis } from '../model/analysis.ts';
import type { Design } from '../model/design.ts';
import { Random } from '../model/random.ts';
import { testVectors } from '../simulate/vectors.ts';
import { reportOf } from './report.ts';
import { designVerilog } from './verilog/design.ts';
import { identifier } from './verilog/identifiers.ts';
import { testbenchVerilog } from './verilog/testbench.ts';

const TESTBENCH_RUNS = 48;

export interface Exported {
  /** Text by file name. The names are safe on any file system. */
  readonly files: Readonly<Record<string, string>>;
  /** What could not be written, and why. */
  readonly omitted: string | null;
}

export function exportFiles(design: Design, analysis: Analysis): Exported {
  const { behaviour } = design;
  const top = identifier(behaviour.name);
  const files = { [`${top}.json`]: `${JSON.stringify(reportOf(design, analysis), null, 2)}\n` };
  if (behaviour.precedenceOnly !== null)
    return { files, omitted: `no Verilog is written: ${behaviour.precedenceOnly}` };
  const vectors = testVectors(behaviour, TESTBENCH_RUNS, new Random(1));
  return {
    files: {
      [`${top}.v`]: designVerilog(design),
      [`${top}_tb.v`]: testbenchVerilog(design, vectors),
      ...files,
    },
    omitted: null,
  };
}
