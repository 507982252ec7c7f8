import { operationsOf } from '../../core/model/behaviour/behaviour.ts';
import { islandsMadeOf } from '../../core/model/design/islands.ts';
import { valuesIn } from '../../core/model/design/module-values.ts';
import { pinId } from '../../core/model/design/netlist.ts';
import type { Timing } from '../../core/model/results/analysis.ts';
import type { Cycle } from '../../core/model/results/trial.ts';
import type { Live } from '../../main/service/api.ts';
import { doc } from './document.svelte.ts';
import { trial } from './trial.svelte.ts';

const STEP_MS = 700;

/** The one selection and the one cycle cursor, which all views share. What an edit removes drops out of them. */
class Focus {
  private chosenIds = $state.raw<readonly string[]>([]);
  private chosenOperation = $state<string>();
  private chosenValue = $state<string>();
  private chosenStep = $state<number>();
  private chosenCycle = $state(0);
  private player = $state.raw<ReturnType<typeof setInterval>>();
  /** The figures of a drag that is under way. */
  live = $state.raw<Live>();
  /** Which frame of the floorplan's growth is shown in place of the design. */
  replayFrame = $state<number>();

  readonly modules = $derived(this.chosenIds.flatMap((id) => doc.placed.get(id) ?? []));
  readonly ids = $derived(this.modules.map(({ id }) => id));
  /** The islands that are selected, if the selection is of whole islands. */
  readonly islands = $derived(islandsMadeOf(doc.islands, this.ids));
  readonly pin = $derived(
    doc.design?.placement.pins.find(({ port }) => this.chosenIds.includes(pinId(port))),
  );
  readonly operation = $derived(
    doc.design && operationsOf(doc.design.behaviour).find(({ id }) => id === this.chosenOperation),
  );
  readonly slot = $derived(
    doc.design?.schedule.operations.find(({ id }) => id === this.chosenOperation),
  );
  /** The value whose route is traced: the selected operation's result, the value that it carries, an input or a state variable. */
  readonly value = $derived(
    this.operation?.copyOf ??
      this.operation?.id ??
      doc.transfers?.transfers.find(({ value }) => value === this.chosenValue)?.value,
  );
  /** The modules and pins to mark: those selected, or the selected operation's unit. */
  readonly marked = $derived(
    this.slot ? [this.slot.unit] : this.pin ? [pinId(this.pin.port)] : this.ids,
  );
  /** What the selected modules run or hold. While there is any, the views let the rest recede. */
  private readonly contents = $derived(
    doc.design && this.ids.length > 0 ? valuesIn(doc.design, this.ids) : new Set<string>(),
  );
  readonly isMarking = $derived(this.contents.size > 0);
  /** Changes when something else is selected, but not when the design is edited. Empty if nothing is. */
  readonly selection = $derived([...this.ids, this.value ?? ''].join(''));
  readonly steps = $derived(doc.design?.schedule.steps ?? 0);
  readonly step = $derived(
    this.chosenStep !== undefined && this.chosenStep <= this.steps ? this.chosenStep : undefined,
  );
  /** Of the run that is shown, from 0: the cycle that the cursor is in, or else the first that comes to its step. */
  readonly cycle = $derived.by(() => {
    const isThere = (cycle?: Cycle): boolean => cycle?.steps.includes(this.step ?? 0) ?? false;
    const index = isThere(trial.cycles.at(this.chosenCycle))
      ? this.chosenCycle
      : trial.cycles.findIndex(isThere);
    return index < 0 ? undefined : { ...trial.cycles[index], index };
  });
  readonly playing = $derived(this.player !== undefined);
  readonly timing = $derived<Timing | undefined>(this.live?.timing ?? doc.analysis);

  /** Modules by id, or one pin. */
  select(ids: readonly string[]): void {
    this.chosenIds = ids;
    this.chosenOperation = this.chosenValue = undefined;
  }

  selectOperation(id: string): void {
    this.select([]);
    this.chosenOperation = id;
    this.goTo(this.slot?.step);
  }

  /** Shows a value's whole route, and so no single step. */
  trace(value: string): void {
    this.select([]);
    this.chosenOperation = this.chosenValue = value;
    this.goTo(undefined);
  }

  /** Whether an operation or a value is selected: itself, or through its unit or its register. */
  marks({ id }: { id: string }): boolean {
    return id === this.chosenOperation || this.contents.has(id);
  }

  goTo(step: number | undefined): void {
    this.pause();
    this.chosenStep = step;
  }

  goToCycle(index: number): void {
    this.chosenCycle = index;
    this.chosenStep = trial.cycles[index].steps[0];
  }

  /** Along the run that is shown, round its loops; without one, along the steps. */
  advance(by: 1 | -1): void {
    const next = (from: number | undefined, count: number): number =>
      ((from ?? (by > 0 ? -1 : 0)) + by + count) % count;
    if (trial.cycles.length > 0) this.goToCycle(next(this.cycle?.index, trial.cycles.length));
    else if (this.steps > 0) this.chosenStep = next(this.step && this.step - 1, this.steps) + 1;
  }

  togglePlay(): void {
    if (this.playing) return this.pause();
    this.advance(1);
    this.player = setInterval(() => this.advance(1), STEP_MS);
  }

  clear(): void {
    this.select([]);
    this.goTo(undefined);
    this.replayFrame = undefined;
  }

  private pause(): void {
    clearInterval(this.player);
    this.player = undefined;
  }
}

export const focus = new Focus();
