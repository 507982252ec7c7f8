import { join } from 'node:path';
import { parseCourse } from '../core/io/bookshelf/read.ts';
import { planFrom, powered } from '../core/io/hotspot/plan.ts';
import type { Source } from '../core/model/behaviour/behaviour.ts';
import { DEFAULT_SETTINGS, newProject, withDesign } from '../core/model/design/project.ts';
import { DEFAULT_METHOD, type Inputs } from '../core/model/settings/settings.ts';
import { range } from '../core/model/util/collections.ts';
import { Random } from '../core/model/util/random.ts';
import { analyseBlocks } from '../core/physical/analysis/blocks.ts';
import { framed } from '../core/physical/placer/block-plans.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { WORK } from '../main/service/work.ts';
import { openProject, saveProject } from '../main/store/project-file.ts';
import { randomGraph } from '../testing/random-graph.ts';

interface Case {
  readonly unit: string;
  readonly usual: number;
  /** Leaves files in the folder, from a process that is not measured. */
  readonly setUp?: (size: number, folder: string) => Promise<void>;
  /** Gives the work that is timed. */
  readonly prepare: (size: number, folder: string) => () => unknown;
}

export interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

const PROJECT = 'saved.planform';
const VARIABLES = 'abcdefgh'.split('');

/** Assignments of one operation each. Every one reads its own target, so none is dead. */
function assignments(count: number, line: (target: string, value: string) => string): string {
  const random = new Random(1);
  return range(count)
    .map((index) => {
      const target = VARIABLES[index % VARIABLES.length];
      const other = random.pick(VARIABLES.filter((name) => name !== target));
      return line(target, `${target} ${random.pick(['+', '+', '-', '*'])} ${other}`);
    })
    .join('\n');
}

function cSource(count: number): Source {
  const parameters = VARIABLES.map((name) => `int ${name}`).join(', ');
  const body = assignments(count, (target, value) => `${target} = ${value};`);
  return {
    name: 'top.c',
    text: `int top(${parameters}) {\n${body}\nreturn ${VARIABLES.join(' + ')};\n}`,
  };
}

function vhdlSource(count: number): Source {
  const ports = VARIABLES.map((name) => `${name}_in`).join(', ');
  return {
    name: 'top.vhd',
    text: `entity top is port (${ports} : in integer; y : out integer); end;
architecture b of top is begin process (all) variable ${VARIABLES.join(', ')} : integer; begin
${VARIABLES.map((name) => `${name} := ${name}_in;`).join(' ')}
${assignments(count, (target, value) => `${target} := ${value};`)}
y <= ${VARIABLES.join(' + ')}; end process; end;`,
  };
}

function dotSource(count: number): Source {
  return { name: 'top.dot', text: randomGraph(new Random(1), count, 60) };
}

/** Hard blocks, and twice as many nets of two to four ends. */
function courseProblem(count: number): [blocks: Source, nets: Source] {
  const random = new Random(1);
  const blocks = range(count).map((n) => `b${n} ${10 + random.below(30)} ${10 + random.below(30)}`);
  const nets = range(2 * count).flatMap(() => {
    const ends = range(2 + random.below(3)).map(() => `b${random.below(count)}`);
    return [`NetDegree: ${ends.length}`, ...ends];
  });
  return [
    { name: 'a.block', text: ['Outline: 1 1', ...blocks].join('\n') },
    { name: 'a.nets', text: nets.join('\n') },
  ];
}

function inputsOf(source: Source): Inputs {
  return { source, library: loadLibrary('scaled-45nm'), settings: DEFAULT_SETTINGS };
}

function synthesis(sourceOf: (count: number) => Source): Case {
  return {
    unit: 'operations',
    usual: 150,
    prepare: (size) => {
      const inputs = inputsOf(sourceOf(size));
      return () => WORK.synthesise(inputs);
    },
  };
}

async function saveDesign(size: number, folder: string): Promise<void> {
  const inputs = inputsOf(dotSource(size));
  const { design } = await WORK.synthesise(inputs);
  saveProject(join(folder, PROJECT), withDesign(newProject(inputs), inputs, design));
}

export const CASES: Readonly<Record<string, Case>> = {
  'Synthesising C': synthesis(cSource),
  'Synthesising VHDL': synthesis(vhdlSource),
  'Synthesising DOT': synthesis(dotSource),
  'Placing a block plan': {
    unit: 'blocks',
    usual: 100,
    prepare: (size) => {
      const [blocks, nets] = courseProblem(size);
      return () =>
        WORK.placeBlocks(framed(parseCourse(blocks, nets), { whitespace: 0.15 }), DEFAULT_METHOD);
    },
  },
  'Solving the heat grid': {
    unit: 'cells',
    usual: 128 ** 2,
    prepare: (size) => {
      const file = (line: (block: number) => string): Source => ({
        name: 'a',
        text: range(16).map(line).join('\n'),
      });
      const plan = powered(
        planFrom(file((n) => `b${n} 0.004 0.004 ${0.004 * (n % 4)} ${0.004 * (n >> 2)}`)),
        file((n) => `b${n} ${n}`),
      );
      const grid = Math.round(Math.sqrt(size));
      return () => analyseBlocks({ ...plan, heat: { ...plan.heat, grid } });
    },
  },
  'Opening a project': {
    unit: 'operations',
    usual: 150,
    setUp: saveDesign,
    prepare: (_, folder) => () => openProject(join(folder, PROJECT)),
  },
  'Saving a project': {
    unit: 'operations',
    usual: 150,
    setUp: saveDesign,
    prepare: (_, folder) => {
      const project = openProject(join(folder, PROJECT));
      return () => saveProject(join(folder, 'copy.planform'), project);
    },
  },
};

if (import.meta.main) {
  const [name, stage, size, folder] = process.argv.slice(2);
  if (stage === 'setUp') await CASES[name].setUp?.(Number(size), folder);
  else {
    const work = CASES[name].prepare(Number(size), folder);
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    const cost: Cost = {
      seconds: (user + system) / 1e6,
      megabytes: process.resourceUsage().maxRSS / 1024,
    };
    console.log(JSON.stringify(cost));
  }
}
