<script lang="ts">
  import { EXPORT_FORMATS, type ExportFormat } from '../../core/model/settings/formats.ts';
  import { doc } from '../state/document.svelte.ts';
  import Dialog from './Dialog.svelte';

  const DESCRIPTIONS: Record<ExportFormat, [string, string]> = {
    verilog: ['Verilog', 'The design, its testbench, and the placement as JSON'],
    svg: ['SVG', 'The floorplan, as a drawing'],
    png: ['PNG', 'The floorplan, as a picture'],
    csv: ['CSV', 'Tables of modules, operations, registers and timing'],
    html: ['HTML', 'A report in one page'],
    thermogram: ['Heat', 'The thermogram, as SVG and PNG'],
    hotspot: ['HotSpot', 'The floorplan and the power, as .flp and .ptrace'],
    controller: ['Control', 'The state table as KISS2, and the minimised PLA, of each controller'],
    bookshelf: ['Bookshelf', 'The blocks, nets and places, as .blocks, .nets and .pl'],
    course: ['Course', 'The same as .block and .nets, with a .rpt of the places'],
    def: ['DEF', 'With LEF, SDC and a Tcl script for OpenROAD'],
  };

  const NEED_A_SCHEDULE: ExportFormat[] = ['verilog', 'controller'];

  const { close }: { close: (formats?: readonly ExportFormat[]) => void } = $props();
  let formats = $state<ExportFormat[]>([
    doc.blockPlan ? (doc.blockPlan.nets.length > 0 ? 'bookshelf' : 'hotspot') : 'verilog',
  ]);
  const obstacle = $derived(doc.design?.behaviour.precedenceOnly);
</script>

<Dialog title="Export" width={480} dismiss={close} submit={() => close([...formats])}>
  {#each EXPORT_FORMATS.filter((format) => !doc.blockPlan || !NEED_A_SCHEDULE.includes(format)) as format (format)}
    <label class="row">
      <input type="checkbox" value={format} bind:group={formats} />
      <b>{DESCRIPTIONS[format][0]}</b>
      <span class="faint">{DESCRIPTIONS[format][1]}</span>
    </label>
  {/each}
  {#if obstacle}<p class="faint">
      In place of Verilog only the placement is written, since {obstacle}.
    </p>{/if}
  {#snippet buttons()}<button class="button primary" disabled={formats.length === 0}>
      Choose Folder…
    </button>{/snippet}
</Dialog>

<style>
  b {
    flex: 0 0 66px;
    font-weight: 600;
  }
</style>
