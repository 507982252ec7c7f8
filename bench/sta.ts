import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type CellLibrary, parseLiberty } from '../core/io/cells/liberty.ts';
import { designVerilog } from '../core/io/verilog/design.ts';
import { islandCountOf } from '../core/model/design/islands.ts';
import type { Analysed } from '../core/model/results/analysis.ts';
import { groupsOf } from '../core/model/util/collections.ts';
import { loadLibrary } from '../main/service/libraries.ts';
import { KERNELS } from './islands.ts';
import { circuitOf } from './sta/circuit.ts';
import { placesOf, questionsOf } from './sta/design.ts';
import { type BufferCell, mapDesigns } from './sta/mapping.ts';
import { allPathsClockNs, leastClocks } from './sta/opensta.ts';
import { scalingOf } from './sta/scaling.ts';
import { behaviourIn, build, table, unitsFor } from './support.ts';

interface Options {
  readonly buffer: string;
  readonly seed: number;
  readonly only: string;
}

/** Whether OpenSTA, on real cells and the floorplan's wires, ranks islands against one island as Planform does. */
export async function benchSta(path: string, options: Options): Promise<void> {
  const library = loadLibrary('scaled-45nm');
  const liberty = readFileSync(path, 'utf8');
  const cells = parseLiberty({ name: path, text: liberty });
  const buffer = bufferIn(cells, options.buffer);
  const { time, capacitance, technology } = scalingOf(library, cells, liberty, buffer);
  console.log(
    `${cells.name}: times ÷ ${time.toFixed(3)}, capacitances ÷ ${capacitance.toFixed(3)}\n`,
  );

  const made: (Analysed & { kernel: string })[] = [];
  for (const source of KERNELS.filter((one) => new RegExp(options.only).test(basename(one)))) {
    const behaviour = await behaviourIn(source);
    const units = unitsFor(behaviour, library);
    for (const constraints of [{ units }, { units, islands: 1 }])
      made.push({
        kernel: basename(source),
        ...build(behaviour, library, constraints, { seed: options.seed }),
      });
  }
  const verilog = made.map(({ design }) => designVerilog(design));
  const { tops, parts } = mapDesigns(verilog, liberty, buffer);

  const row = table(
    ...[
      'Kernel',
      'Islands',
      'Cycles',
      'Our clock',
      'Our latency',
      "OpenSTA's clock",
      'Its latency',
    ],
    ...['Clock, all paths', 'The same without wires', 'Slowest transfer'],
  );
  const timed = made.map(({ kernel, design, analysis: { cycles, clockNs, latencyNs } }, index) => {
    const [places, questions] = [placesOf(design), questionsOf(design)];
    const [wired, bare] = [technology, { ...technology, ohmPerUm: 0, pfPerUm: 0 }].map((one) =>
      circuitOf(tops[index], parts, places, one),
    );
    const clocks = leastClocks(wired, questions, liberty);
    const [takenNs, allPathsNs, bareNs, transferNs] = [
      clocks.takenNs,
      clocks.allPathsNs,
      allPathsClockNs(bare, questions.slow, liberty),
      clocks.transferNs,
    ].map((ns) => ns / time);
    row(
      ...[kernel, islandCountOf(design.behaviour), cycles],
      ...[clockNs.toFixed(2), latencyNs.toFixed(1)],
      ...[takenNs.toFixed(2), (takenNs * cycles).toFixed(1)],
      ...[allPathsNs.toFixed(2), bareNs.toFixed(2)],
      questions.links.length > 0 ? transferNs.toFixed(2) : 'none',
    );
    const latencies = [latencyNs, ...[takenNs, allPathsNs, bareNs].map((ns) => ns * cycles)];
    return { kernel, latencies, haveSlack: transferNs < takenNs };
  });

  console.log();
  const verdict = table(
    ...['Latency, islands ÷ one island', 'Ours', 'OpenSTA', 'All paths', 'Without wires'],
    ...['Same ranking', 'Transfers have slack'],
  );
  for (const [several, one] of groupsOf(timed, ({ kernel }) => kernel)) {
    const ratios = several.latencies.map((ns, judge) => ns / one.latencies[judge]);
    const [ours, theirs] = ratios.map((ratio) => Math.sign(ratio - 1));
    verdict(
      several.kernel,
      ...ratios.map((ratio) => ratio.toFixed(2)),
      ...[ours === theirs, several.haveSlack].map((holds) => (holds ? 'yes' : 'no')),
    );
  }
}

function bufferIn({ name: library, cells }: CellLibrary, name: string): BufferCell {
  const pins = [...(cells.get(name)?.pins ?? [])];
  const [inputs, outputs] = [false, true].map((wanted) =>
    pins.filter(([, { isOutput }]) => isOutput === wanted).map(([pin]) => pin),
  );
  if (inputs.length !== 1 || outputs.length !== 1)
    throw new Error(`${library} has no buffer ${name}; name one with --buffer`);
  return { name, input: inputs[0], output: outputs[0] };
}
