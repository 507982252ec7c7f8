// GHDL's word on what an entity means, as vectors for a testbench.
import { GhdlJudge } from '../main/judges/ghdl.ts';
import { observedIn } from './judges.ts';

/** A bit that is not 0 or 1 is an error, unless `unknown` is '0'. */
export function runInGhdl(folder, text, behaviour, stimuli, { unknown = '?' } = {}) {
  const judge = new GhdlJudge(folder, { name: 'source.vhd', text }, behaviour);
  const runs = stimuli.map((inputs) => ({ inputs }));
  return observedIn(judge, runs).map((observed, run) => {
    if (unknown !== '0' && observed.unknown.some((bits) => bits !== 0n))
      throw new Error(`GHDL gives bits that are not 0 or 1 in run ${run}`);
    return { inputs: stimuli[run], outputs: observed.outputs };
  });
}
