import { type Behaviour, type Call, operationsOf } from '../../model/behaviour/behaviour.ts';
import { callOf, noModules } from '../../model/design/submodules.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { ownEntry } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Builder } from './builder.ts';

/** A function that the user has not named needs this many operations to become a module. */
const FEWEST_OPERATIONS = 2;

export interface Hierarchy extends Pick<Reading, 'modules' | 'equivalents'> {
  /** The functions that are to be replaced by their equivalents. */
  readonly replaced?: readonly string[];
}

function isSame(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Records the operations of each call to a function module. Nested calls belong to the outer one. */
export class Calls {
  private readonly builder: Builder;
  private readonly hierarchy: Hierarchy;
  private readonly kept: Call[] = [];
  private readonly called = new Set<string>();
  private isInKeptCall = false;

  constructor(builder: Builder, hierarchy: Hierarchy) {
    this.builder = builder;
    this.hierarchy = hierarchy;
  }

  /** The function to run for a call: the named one, or the equivalent that replaces it. */
  calleeFor(name: string): string {
    const { equivalents = {}, replaced = [] } = this.hierarchy;
    const key = replaced.find((one) => isSame(one, name));
    this.called.add(name);
    return key === undefined ? name : equivalents[key];
  }

  run<T>(callee: string, { line }: Span, body: () => T): T {
    const { builder, kept } = this;
    const { modules, equivalents = {} } = this.hierarchy;
    const names = modules?.flatMap((name) => [name, ownEntry(equivalents, name) ?? name]);
    const isKept = names?.length === 0 || names?.some((name) => isSame(name, callee));
    if (!isKept || this.isInKeptCall) return body();
    const process = builder.owner;
    builder.owner = `${callee}#${kept.length + 1}`;
    kept.push({ id: builder.owner, callee, line, ...(process !== undefined && { process }) });
    this.isInKeptCall = true;
    try {
      return body();
    } finally {
      builder.owner = process;
      this.isInKeptCall = false;
    }
  }

  /** The calls that still have enough operations after optimisation to be modules. */
  in(behaviour: Behaviour): Pick<Behaviour, 'calls'> {
    const { modules, equivalents = {} } = this.hierarchy;
    const called = [...this.called];
    const stray = [...(modules ?? []), ...Object.keys(equivalents)].find(
      (name) => !called.some((one) => isSame(one, name)),
    );
    if (stray !== undefined)
      throw new InputError(
        `no function named '${stray}' is called; ${called.length > 0 ? `choose from ${called.join(', ')}` : 'leave it out'}`,
      );
    if (!modules) return {};
    const owned = Map.groupBy(operationsOf(behaviour), callOf);
    const least = modules.length > 0 ? 1 : FEWEST_OPERATIONS;
    const calls = this.kept.filter(({ id }) => (owned.get(id)?.length ?? 0) >= least);
    if (calls.length > 0) return { calls };
    throw noModules();
  }
}
