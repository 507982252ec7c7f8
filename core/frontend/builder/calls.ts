import { type Behaviour, type Call, operationsOf } from '../../model/behaviour/behaviour.ts';
import { callOf, noModules } from '../../model/design/submodules.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Builder } from './builder.ts';

/** Unless it is named, a function has to make so many operations to be worth a module. */
const FEWEST_OPERATIONS = 2;

export interface Hierarchy extends Pick<Reading, 'modules' | 'equivalents'> {
  /** The functions that are to be replaced by their equivalents. */
  readonly replaced?: readonly string[];
}

function isSame(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Notes which operations each call of a kept function makes. Calls inside it are a part of it. */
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

  /** The function that a call of this one runs. */
  calleeFor(name: string): string {
    const { equivalents = {}, replaced = [] } = this.hierarchy;
    const key = replaced.find((one) => isSame(one, name));
    this.called.add(name);
    return key === undefined ? name : equivalents[key];
  }

  run<T>(callee: string, { line }: Span, body: () => T): T {
    const { builder, kept } = this;
    const { modules, equivalents = {} } = this.hierarchy;
    const names = modules?.flatMap((name) => [
      name,
      ...(Object.hasOwn(equivalents, name) ? [equivalents[name]] : []),
    ]);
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

  /** The calls of which enough is left. */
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
