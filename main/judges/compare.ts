import { type Behaviour, portMemories } from '../../core/model/behaviour/behaviour.ts';
import { Contents } from '../../core/verify/simulation/memories.ts';
import type { Vector } from '../../core/verify/simulation/vectors.ts';
import type { Judge, Observation } from './judge.ts';

/** After a run that stops the judge it starts again, but only so often. */
const MOST = { executions: 25, timeOuts: 2 };

/** A judge's word on one run: where the design differs, or why it has none. */
export type Verdict = { readonly faults: readonly string[] } | { readonly unjudged: string };

function keepsState({ clocking, state, variables, memories }: Behaviour): boolean {
  return (
    clocking !== undefined ||
    state.length > 0 ||
    variables.some(({ initial }) => initial !== undefined) ||
    memories.some(({ reset }) => reset !== undefined)
  );
}

function faultsIn(behaviour: Behaviour, tool: string, ours: Vector, theirs: Observation): string[] {
  const outputs = behaviour.outputs.flatMap(({ name }, port) =>
    ((ours.outputs[port] ^ theirs.outputs[port]) & ~(theirs.unknown?.[port] ?? 0n)) === 0n
      ? []
      : `${name} is ${ours.outputs[port]}, but ${tool} gives ${theirs.outputs[port]}`,
  );
  const { after = [] } = ours;
  const [found, wanted] = [new Contents(after), new Contents(theirs.words)];
  const words = [...after, ...theirs.words].flatMap(({ memory, address }) => {
    const [value, right] = [found.get(memory, address), wanted.get(memory, address) ?? 0n];
    return value === right
      ? []
      : `${memory}[${address}] is ${value ?? 'not written'}, but ${tool} gives ${right}`;
  });
  return [...outputs, ...words.slice(0, 1)];
}

/** A verdict for each of the design's runs. A difference counts unless the source leaves the result open. */
export function verdictsOf(
  judge: Judge,
  tool: string,
  behaviour: Behaviour,
  runs: readonly Vector[],
): Verdict[] {
  const verdicts: Verdict[] = [];
  const isSequence =
    keepsState(behaviour) ||
    (behaviour.interval !== undefined && portMemories(behaviour).length > 0);
  let rest = `${tool} had been stopped by too many runs`;
  for (
    let [executions, timeOuts] = [0, 0];
    verdicts.length < runs.length && executions < MOST.executions && timeOuts < MOST.timeOuts;
    executions++
  ) {
    const left = runs.slice(verdicts.length);
    const execution = judge.execute(left);
    let lasting: string | undefined;
    execution.observations.forEach((observed, run) => {
      const faults = faultsIn(behaviour, tool, left[run], observed);
      const unknown = behaviour.outputs.find((_, port) => observed.unknown?.[port]);
      const doubt =
        faults.length > 0
          ? (observed.doubt ?? lasting ?? judge.doubtAbout(left, execution, run))
          : unknown && `${unknown.name} has bits that are neither 0 nor 1`;
      if (isSequence) lasting ??= observed.doubt ?? (faults.length > 0 ? doubt : undefined);
      verdicts.push(doubt === undefined ? { faults } : { unjudged: doubt });
    });
    if (execution.stopped === undefined) break;
    verdicts.push({ unjudged: execution.stopped });
    timeOuts += Number(execution.timedOut ?? false);
    if (!isSequence) continue;
    rest = `an earlier run stopped ${tool}, and its state was lost`;
    break;
  }
  return runs.map((_, run) => verdicts.at(run) ?? { unjudged: rest });
}
