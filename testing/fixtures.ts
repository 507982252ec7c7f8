import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { toProblem } from '../core/model/util/errors.ts';
import { Random } from '../core/model/util/random.ts';
import { stimuli, waveforms } from '../core/verify/simulation/vectors.ts';
import { loadExamples } from '../main/service/examples.ts';
import { WORK } from '../main/service/work.ts';
import { build, read } from './designs.ts';
import { runInGcc } from './gcc.ts';
import { runInGhdl } from './ghdl.ts';
import { lint, runInIcarus } from './judges.ts';

export { LIBRARIES, build, inputsOf, read } from './designs.ts';
export { randomGraph } from './random-graph.ts';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'planform-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function example(name) {
  return loadExamples().find(({ source }) => source.name === name);
}

/** The error that a source gives, as `line:column: message`. */
export async function refusal(name, text, reading = {}) {
  const { kind, span, message } = await read(name, text, reading).then(
    () => ({ kind: 'accepted' }),
    toProblem,
  );
  return kind === 'input' ? `${span?.line}:${span?.column}: ${message}` : `${kind}: ${message}`;
}

export async function buildExample(name, options = {}) {
  const { source, settings } = example(name);
  const { constraints = settings.constraints } = options;
  return build(await WORK.read(source, { interval: constraints.ii }), { ...options, constraints });
}

/** Icarus's verdict on a design of a C function, against gcc, and then the linters' complaints. */
export function judgedByGcc(text, design, runs = 30) {
  const folder = scratchFolder();
  const inputs = stimuli(design.behaviour.inputs, runs, new Random(3));
  return `${runInIcarus(folder, design, runInGcc(folder, text, design.behaviour, inputs))}${lint(folder, design)}`;
}

export const CYCLES = 400;

/** Icarus on the design, against GHDL on a source. */
export function expectEveryCycle(design, text, draws) {
  const folder = scratchFolder();
  const inputs = waveforms(design.behaviour, CYCLES, new Random(1), draws);
  const vectors = runInGhdl(folder, text, design.behaviour, inputs);
  expect(new Set(vectors.map(({ outputs }) => outputs.join())).size).toBeGreaterThan(1);
  expect(runInIcarus(folder, design, vectors)).toBe(`PASS: ${CYCLES} cycles`);
  expect(lint(folder, design)).toBe('');
}
