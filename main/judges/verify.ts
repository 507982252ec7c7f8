// The one place where a source is run natively. Only the designer's Verify leads here.
import { type Watching, trialOf, vectorsFor } from '../../core/io/waveforms/trial.ts';
import { type Behaviour, languageOf, portMemories } from '../../core/model/behaviour/behaviour.ts';
import type { Design } from '../../core/model/design/design.ts';
import {
  JUDGE_NAMES,
  type Judgement,
  type Original,
  type Stimulus,
  type Trial,
  hasGivenRuns,
} from '../../core/model/results/trial.ts';
import { greatest } from '../../core/model/util/collections.ts';
import { Random } from '../../core/model/util/random.ts';
import { type Vector, between, testVectors } from '../../core/verify/simulation/vectors.ts';
import { verdictsOf } from './compare.ts';
import { GccJudge, gccVersion } from './gcc.ts';
import { GhdlJudge, ghdlVersion } from './ghdl.ts';
import { CannotJudge, type Judge } from './judge.ts';

/** An array of no stated length gets room for the words that the design touches, and these. */
const SPARE_WORDS = 4096;
/** Small numbers seldom overflow or leave a range. A single bit takes both values. */
const SMALL = between(1, 4);

type Dumped = Trial & { readonly vcd?: string };

/** The source to run, and an empty folder to run it in. */
export interface Native extends Original {
  readonly folder: string;
}

/** Runs the design against its behaviour, and with `native` also against the source in gcc or GHDL. */
export function verifyDesign(
  design: Design,
  stimulus: Stimulus,
  watching: Watching,
  native: Native | null,
): Dumped {
  const { behaviour } = design;
  const vectors = vectorsFor(behaviour, stimulus, watching.name);
  const trial = trialOf(design, stimulus, watching, vectors);
  if (!native) return trial;
  try {
    const judged = judgedBy(native, behaviour, trial, vectors);
    const isRandom = !hasGivenRuns(stimulus) && behaviour.inputs.length > 0;
    if (!judged.passed || !isRandom || 2 * judged.judge.runs >= vectors.length) return judged;
    const random = new Random(stimulus.seed);
    const small = testVectors(behaviour, stimulus.runs, random, undefined, [SMALL]);
    if (small.length === 0) return judged;
    const again = judgedBy(native, behaviour, trialOf(design, stimulus, watching, small), small);
    if (!again.passed) return again;
    return { ...judged, judge: { ...judged.judge, smallRuns: again.judge.runs } };
  } catch (error) {
    if (!(error instanceof CannotJudge)) throw error;
    return { ...trial, judge: { ...trial.judge, reason: error.message } };
  }
}

function judgedBy(
  native: Native,
  behaviour: Behaviour,
  trial: Dumped,
  vectors: readonly Vector[],
): Dumped {
  const [judge, { name, version }] = judgeFor(native, behaviour, vectors);
  // The memories are the interpreter's, which the trial has compared with the design's.
  const made = vectors.map((vector, run) => ({
    ...vector,
    outputs: behaviour.outputs.map((port) => BigInt(trial.runs[run].outputs[port.name])),
  }));
  const verdicts = verdictsOf(judge, JUDGE_NAMES[name], behaviour, made);
  const runs = trial.runs.map((run, index) => {
    const verdict = verdicts[index];
    return 'faults' in verdict
      ? { ...run, faults: [...run.faults, ...verdict.faults] }
      : { ...run, ...verdict };
  });
  return {
    ...trial,
    passed: runs.every(({ faults }) => faults.length === 0),
    runs,
    judge: { name, version, runs: verdicts.filter((verdict) => 'faults' in verdict).length },
  };
}

function judgeFor(
  { folder, source, reading }: Native,
  behaviour: Behaviour,
  vectors: readonly Vector[],
): [Judge, Pick<Judgement, 'name' | 'version'>] {
  switch (languageOf(source.name)) {
    case 'c': {
      const version = gccVersion(folder);
      const touched = vectors.flatMap(({ after = [] }) => after);
      const lengths = portMemories(behaviour).map(({ name, words }) => {
        const last = greatest(touched, ({ memory, address }) => (memory === name ? address : 0));
        return Math.min(words, last + 1 + SPARE_WORDS);
      });
      const options = { defines: reading.defines, lengths };
      return [new GccJudge(folder, source, behaviour, options), { name: 'gcc', version }];
    }
    case 'vhdl': {
      const version = ghdlVersion(folder);
      return [new GhdlJudge(folder, source, behaviour, reading), { name: 'ghdl', version }];
    }
    default:
      throw new CannotJudge('no other tool runs a graph');
  }
}
