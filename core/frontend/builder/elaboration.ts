import { type Behaviour, type Clocking, loopsOf } from '../../model/behaviour/behaviour.ts';
import type { ChannelEnds } from '../../model/behaviour/channels.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { ownEntry } from '../../model/util/collections.ts';
import { InputError, type Span, type Warning } from '../../model/util/errors.ts';
import { BehaviourBuilder } from './behaviour-builder.ts';
import { Calls, type Hierarchy } from './calls.ts';
import { Flow, type Fork } from './flow.ts';
import { Loops } from './loops.ts';

/** The options for reading a source, with those constraints that change how it is elaborated. */
export interface Intent extends Reading, Hierarchy {
  /** The initiation interval of a pipeline, in which every loop is unrolled. */
  readonly interval?: number;
  /** Scheduling across branches needs them kept as branches, and not turned into selects. */
  readonly acrossBranches?: boolean;
  readonly clocking?: Clocking;
}

class Restart extends Error {}

/** One attempt at turning a source into a behaviour. */
export class Elaboration {
  readonly builder = new BehaviourBuilder();
  readonly flow: Flow;
  readonly loops: Loops;
  readonly calls: Calls;
  /** The channels between processes. Their probes are built as extra outputs, after the real ones. */
  readonly channels: ChannelEnds[] = [];
  readonly isPipeline: boolean;
  readonly isClocked: boolean;
  private readonly intent: Intent;
  private readonly facts: Set<string>;
  private readonly forks = new Set<string>();
  private readonly warnings = new Map<string, Warning>();
  /** Facts that are learnt at the end of this attempt, unless they have been disproved by then. */
  readonly suspicions = new Set<string>();
  /** Checks of the finished behaviour. Each may still call `learn`. */
  readonly checks: ((behaviour: Behaviour) => void)[] = [];

  private constructor(intent: Intent, facts: Set<string>) {
    this.isPipeline = intent.interval !== undefined;
    this.isClocked = intent.clocking !== undefined;
    this.flow = new Flow(this.builder, this.isPipeline || this.isClocked);
    this.flow.splitsArms = intent.acrossBranches ?? false;
    this.loops = new Loops(this.flow, intent);
    this.calls = new Calls(this.builder, intent);
    this.intent = intent;
    this.facts = facts;
  }

  /**
   * `describe` elaborates the top function or entity, and returns its name. It is run again after
   * each `learn`.
   */
  static of(intent: Intent, describe: (elaboration: Elaboration) => string): Behaviour {
    for (const facts = new Set<string>(); ;) {
      try {
        const elaboration = new Elaboration(intent, facts);
        return elaboration.finish(describe(elaboration));
      } catch (error) {
        if (!(error instanceof Restart)) throw error;
      }
    }
  }

  knows(fact: string): boolean {
    return this.facts.has(fact);
  }

  /** Records facts that were needed earlier, such as that an array must be a memory, and starts again. */
  learn(facts: string | ReadonlySet<string>): never {
    for (const fact of typeof facts === 'string' ? [facts] : facts) this.facts.add(fact);
    throw new Restart();
  }

  /** A place in the source gets one warning, however often it is elaborated. */
  warn(message: string, span: Span): void {
    const place = `${span.file}:${span.line}:${span.column}`;
    if (!this.warnings.has(place)) this.warnings.set(place, { message, span });
  }

  fork({ line }: Span, probability = 0.5): Fork {
    const { odds = {} } = this.intent;
    const name = `if${line}`;
    this.forks.add(name);
    return { name, probability: ownEntry(odds, name) ?? probability };
  }

  private finish(name: string): Behaviour {
    const { interval, clocking, timing = [], trips = {}, odds = {}, rewrites = [] } = this.intent;
    if (!this.suspicions.isSubsetOf(this.facts)) this.learn(this.suspicions);
    this.flow.finish();
    for (const { message, span } of this.flow.overruns.warnings) this.warn(message, span);
    const { outputs, ...built } = this.builder.finish(name);
    const ports = outputs.length - this.channels.length;
    const probes = this.channels.map((ends, index) => ({
      ...ends,
      value: outputs[ports + index].value,
    }));
    const behaviour = {
      ...built,
      outputs: outputs.slice(0, ports),
      ...(probes.length > 0 && { probes }),
      ...this.calls.in({ ...built, outputs }),
      ...(timing.length > 0 && { spacings: timing }),
      ...(this.warnings.size > 0 && { warnings: [...this.warnings.values()] }),
    };
    for (const check of this.checks) check(behaviour);
    const loops = loopsOf(behaviour).map(({ name }) => name);
    const rewritten = rewrites.flatMap((text) => /^(?:unroll|count):(.*)/.exec(text)?.[1] ?? []);
    checkNames('loop', Object.keys(trips), loops);
    checkNames('loop', rewritten, [...this.loops.names]);
    checkNames('branch', Object.keys(odds), [...this.forks]);
    if (clocking) return { ...behaviour, clocking };
    return interval === undefined ? behaviour : { ...behaviour, interval };
  }
}

function checkNames(noun: string, given: readonly string[], known: readonly string[]): void {
  const stray = given.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const advice =
    known.length > 0 ? `choose from ${known.join(', ')}` : 'the design keeps none, so leave it out';
  throw new InputError(`there is no ${noun} named '${stray}'; ${advice}`);
}
