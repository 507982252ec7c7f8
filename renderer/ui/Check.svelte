<script lang="ts">
  interface Props {
    label: string;
    hint: string;
    checked: boolean | undefined;
    set: (checked: boolean) => void;
  }

  const { label, hint, checked, set }: Props = $props();
</script>

<label class="row" title={hint}>
  <input type="checkbox" {checked} onchange={({ currentTarget }) => set(currentTarget.checked)} />
  {label}
</label>

<style>
  label {
    font-size: 11.5px;
  }
</style>
