<script lang="ts">
  import { formatAssignments } from '../../core/model/behaviour/assignments.ts';
  import { type Trial, describeJudge, describeTrial } from '../../core/model/results/trial.ts';
  import { showRun } from '../actions/verifying.ts';

  const MOST_ROWS = 500;

  const { trial }: { trial: Trial } = $props();
  const failuresFirst = $derived(
    [...trial.runs.entries()]
      .sort(([, a], [, b]) => Math.sign(b.faults.length) - Math.sign(a.faults.length))
      .slice(0, MOST_ROWS),
  );
</script>

<div class="column grow">
  <p class={trial.passed ? 'good' : 'bad'} role="status">{describeTrial(trial)}</p>
  <div class="scroll">
    <p class="judge">{describeJudge(trial).join(' ')}</p>
    <table class="listing choices" aria-label="Runs">
      <thead>
        <tr>
          <th>{trial.runs.length > MOST_ROWS ? `First ${MOST_ROWS}` : 'Run'}</th><th>Cycles</th>
          <th class="wide">Outputs ← inputs</th>
        </tr>
      </thead>
      <tbody>
        {#each failuresFirst as [run, { inputs, outputs, cycles, faults, unjudged }] (run)}
          <tr class:shown={run === trial.shown.run} onclick={() => showRun(run)}>
            <td><button aria-label="Show run {run + 1}">{run + 1}</button></td>
            <td>{cycles}</td>
            <td class="wide">
              <span class:bad={faults.length > 0}>
                {faults.join('; ') || formatAssignments(outputs)}
              </span>
              <span class="faint">{formatAssignments(inputs).replace(/^./, '← $&')}</span>
              {#if unjudged}<span class="faint" title={unjudged}>(not judged)</span>{/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
</div>

<style>
  p {
    padding: 5px 7px 1px;
    font-weight: 500;
  }

  .judge {
    padding-block: 0 3px;
    font-weight: normal;
  }
</style>
