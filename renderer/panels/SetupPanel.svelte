<script lang="ts">
  import { doc } from '../state/document.svelte.ts';
  import { SIDE_TABS, view } from '../state/view.svelte.ts';
  import Contained from '../ui/Contained.svelte';
  import Tabs from '../ui/Tabs.svelte';
  import Commits from './Commits.svelte';
  import Constraints from './Constraints.svelte';
  import Package from './Package.svelte';
  import Placing from './Placing.svelte';
</script>

<div class="column">
  <div class="bar"><Tabs tabs={SIDE_TABS} bind:shown={view.sideTab} /></div>
  {#key `${doc.generation} ${view.sideTab}`}
    <Contained name="The {view.sideTab} tab">
      {#if doc.project && view.sideTab === 'Package'}
        <Package heat={doc.project.settings.heat} />
      {:else if doc.project && doc.blockPlan && view.sideTab === 'Constraints'}
        <Placing project={doc.project} />
      {:else if doc.project && view.sideTab === 'Constraints'}
        <Constraints project={doc.project} />
      {:else if doc.project}
        <Commits project={doc.project} />
      {/if}
    </Contained>
  {/key}
</div>
