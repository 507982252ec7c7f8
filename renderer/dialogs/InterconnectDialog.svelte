<script lang="ts">
  import {
    type Analysed,
    type Interconnect,
    interconnectFigures,
  } from '../../core/model/results/analysis.ts';
  import { INTERCONNECT_COLUMNS } from '../../core/model/results/differences.ts';
  import { inWindowWords } from '../../core/model/settings/setting-words.ts';
  import Dialog from './Dialog.svelte';

  const { given, close }: { given: readonly Interconnect[]; close: (made?: Analysed) => void } =
    $props();
  const all = $derived(
    given.flatMap(({ made }) => (made ? [interconnectFigures(made.analysis)] : [])),
  );
</script>

<Dialog title="Compare Interconnects" width={720} dismiss={close}>
  <div class="scroll">
    <table>
      <thead>
        <tr>
          <th></th>{#each INTERCONNECT_COLUMNS as [key, title] (key)}<th>{title}</th>{/each}<th
          ></th>
        </tr>
      </thead>
      <tbody>
        {#each given as { name, made, obstacle }, index (index)}
          <tr>
            <th>{name}</th>
            {#if made}
              {@const figures = interconnectFigures(made.analysis)}
              {#each INTERCONNECT_COLUMNS as [key, , format] (key)}
                <td class:good={all.every((other) => figures[key] <= other[key])}>
                  {format(figures[key])}
                </td>
              {/each}
              <td>
                <button
                  type="button"
                  class="link"
                  aria-label="Take {name}"
                  onclick={() => close(made)}
                >
                  Take
                </button>
              </td>
            {:else}
              <td class="faint obstacle" colspan={INTERCONNECT_COLUMNS.length + 1}>
                {inWindowWords(obstacle ?? '')}
              </td>
            {/if}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
</Dialog>

<style>
  .scroll {
    flex: auto;
  }

  th,
  td {
    padding: 5px 8px;
    text-align: right;
    white-space: nowrap;
  }

  tbody tr {
    border-top: 1px solid var(--line);
  }

  tbody th,
  .obstacle {
    text-align: left;
  }

  .obstacle {
    white-space: normal;
  }
</style>
