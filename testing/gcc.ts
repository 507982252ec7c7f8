// gcc's word on what a C function means, as vectors for a testbench.
import { portMemories } from '../core/model/behaviour/behaviour.ts';
import { range } from '../core/model/util/collections.ts';
import { wrap } from '../core/model/util/integers.ts';
import { Random } from '../core/model/util/random.ts';
import { Contents } from '../core/verify/simulation/memories.ts';
import { GccJudge } from '../main/judges/gcc.ts';
import { observedIn } from './judges.ts';

function seededWords() {
  const random = new Random(1);
  return ({ type }) => (random.chance(0.5) ? random.bits(type.width) : BigInt(random.below(9)));
}

/**
 * Calls the function once for each list of inputs. Arrays are filled by `wordAt` before each run, or for a
 * pipeline before the first, and read back whole after each. One of no stated length gets `unsizedWords`.
 */
export function runInGcc(
  folder,
  text,
  behaviour,
  stimuli,
  { wordAt = seededWords(), unsizedWords = 16, flags = [] } = {},
) {
  const memories = portMemories(behaviour);
  const isUnsized = ({ name }) =>
    new RegExp(`\\*\\s*${name}\\s*[,)]|\\b${name}\\s*\\[\\s*\\]`).test(text);
  const lengths = memories.map((memory) =>
    Math.min(memory.words, isUnsized(memory) ? unsizedWords : Infinity),
  );
  const everyWord = (valueAt) =>
    memories.flatMap((memory, index) =>
      range(lengths[index]).map((address) => ({
        memory: memory.name,
        address,
        value: wrap(valueAt(memory, address), memory.type),
      })),
    );
  const runs = stimuli.map((inputs, run) => ({
    inputs,
    before:
      run > 0 && behaviour.interval !== undefined
        ? []
        : everyWord((memory, address) => wordAt(memory, address, run)),
  }));
  const judge = new GccJudge(folder, { name: 'source.c', text }, behaviour, { lengths, flags });
  return observedIn(judge, runs).map(({ outputs, words }, run) => {
    const contents = new Contents(words);
    const after = everyWord(({ name }, address) => contents.get(name, address) ?? 0n);
    const { inputs, before } = runs[run];
    return { inputs, outputs, ...(after.length > 0 && { before, after }) };
  });
}
