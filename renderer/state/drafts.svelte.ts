// What has been typed into fields that jobs read, and is not yet part of the project.
import { getContext, setContext, tick } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { SettingName } from '../../core/model/settings/setting-values.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { doc } from './document.svelte.ts';

/** The groups of fields that jobs read. */
export type FormName = 'constraints' | 'search' | 'package' | 'sweep' | 'stimulus';

/** All that synthesis starts from. */
export const INPUTS: readonly FormName[] = ['constraints', 'search', 'package'];
/** What a job reads that goes on from a design, which has its own constraints. */
export const SEARCH_AND_PACKAGE: readonly FormName[] = ['search', 'package'];

export interface Form {
  readonly name: FormName;
  /** The setting that it edits, if it is only one. */
  readonly setting?: SettingName;
  /** Opens the panel and the tab that its fields are on. */
  readonly reveal: () => void;
  /** What its fields edit. If this changes while they are away, as by undo, their text is out of date. */
  readonly subject: () => unknown;
}

const FORM = Symbol('form');

/** Makes the fields in this component a form: their invalid text outlives them, and holds back the jobs that read it. */
export function declareForm(form: Form): void {
  setContext(FORM, form);
}

export function enclosingForm(): Form | undefined {
  return getContext(FORM);
}

/** A field that is on the page. */
export interface MountedField {
  readonly form: Form;
  readonly label: string;
  readonly isEdited: () => boolean;
  readonly submit: () => void;
  readonly focus: () => void;
}

/** Text that a field has refused. */
export interface Invalid {
  readonly form: Form;
  readonly label: string;
  readonly text: string;
  readonly complaint: string;
}

const keyOf = ({ form, label }: Pick<Invalid, 'form' | 'label'>): string =>
  `${form.name}: ${label}`;

class Drafts {
  private readonly mounted = new SvelteMap<string, MountedField>();
  private readonly refused = new SvelteMap<string, Invalid & { readonly over: unknown }>();
  /** Takes that are under way. One goes on if its field is closed. */
  private taking: readonly Promise<void>[] = [];

  /** Changes when another project is opened. */
  readonly generation = $derived(doc.project ? doc.generation : 0);

  /** Gives the function that undoes it. */
  mount(field: MountedField): () => void {
    const key = keyOf(field);
    this.mounted.set(key, field);
    return () => {
      if (this.mounted.get(key) === field) this.mounted.delete(key);
    };
  }

  refuse(invalid: Invalid): void {
    this.refused.set(keyOf(invalid), { ...invalid, over: this.stateOf(invalid.form) });
  }

  forget(field: Pick<Invalid, 'form' | 'label'>): void {
    this.refused.delete(keyOf(field));
  }

  track(take: Promise<void>): void {
    this.taking = [...this.taking, take];
    void take.finally(() => (this.taking = this.taking.filter((other) => other !== take)));
  }

  invalidIn(forms: readonly FormName[]): Invalid[] {
    return [...this.refused.values()].filter(
      ({ form, over }) => forms.includes(form.name) && sameData(over, this.stateOf(form)),
    );
  }

  /** Hands in what is still being typed. Gives nothing to wait for if all is in already. */
  settle(forms: readonly FormName[]): Promise<unknown> | undefined {
    for (const field of this.mounted.values())
      if (forms.includes(field.form.name) && field.isEdited()) field.submit();
    return this.taking.length > 0 ? Promise.all(this.taking) : undefined;
  }

  async goTo(invalid: Invalid): Promise<void> {
    invalid.form.reveal();
    await tick();
    this.mounted.get(keyOf(invalid))?.focus();
  }

  private stateOf({ subject }: Form): unknown {
    return [this.generation, subject()];
  }
}

export const drafts = new Drafts();

/** Such as `Steps is not valid: write a whole number of at least 1`. */
export function describeInvalid({ label, complaint }: Invalid): string {
  return `${label} is not valid: ${complaint}`;
}
