import type { Behaviour, Clocking, Source } from '../../model/behaviour/behaviour.ts';
import { InputError } from '../../model/util/errors.ts';
import { Names } from '../../model/util/names.ts';
import { FALSE } from '../builder/builder.ts';
import { Elaboration, type Intent } from '../builder/elaboration.ts';
import { Scope } from '../builder/scope.ts';
import { chooseTop } from '../top.ts';
import type { DesignUnit, Identifier } from './ast.ts';
import { Clock, ClockFound } from './clock.ts';
import { type Context, type Entity, type Reference, type Unit, entityOf } from './context.ts';
import { type Allocator, declareAll, firstValue } from './declarations.ts';
import { evaluate } from './expressions.ts';
import { instancesOf } from './generates.ts';
import { declareGenerics } from './generics.ts';
import { Markers } from './markers.ts';
import { Metavalues } from './metavalues.ts';
import { isStandardPackage, visiblePart } from './packages.ts';
import { parseVhdl } from './parser.ts';
import { Processes } from './processes.ts';
import { type Finding, Rams } from './rams.ts';
import { REASONS } from './refusals.ts';
import { extentOf, SignalUses } from './signal-uses.ts';
import { STANDARD_CONSTANTS, standardTypes } from './standard.ts';
import { callSubprogram } from './subprograms.ts';
import { nodesIn, oneByOne } from './syntax-tree.ts';
import { bitsFor } from './types.ts';
import { assemble, scalarsOf } from './values.ts';
import type { Itinerary } from './waiter.ts';

const INTEGER_WIDTH = 32;

type UnitOf<Kind extends DesignUnit['kind']> = DesignUnit & { readonly kind: Kind };

/** One run of the behaviour is one pass through the entity's processes, or one cycle if they have a clock. */
export function readVhdl(source: Source, intent: Intent): Behaviour {
  const own = parseVhdl(source);
  const entities = own
    .filter((unit) => unit.kind === 'entity')
    .map((unit) => ({ unit, name: unit.name.text, span: unit.name.span }));
  const { unit: entity } = chooseTop(intent.top, {
    noun: 'entity',
    file: source.name,
    all: entities,
    likely: entities.filter(({ unit }) => unit.ports.length > 0),
    matches: ({ unit }, wanted) => unit.name.key === wanted.toLowerCase(),
  });
  const { key, text, span } = entity.name;
  const architecture = own
    .filter((unit) => unit.kind === 'architecture')
    .findLast(({ name }) => name.key === key);
  if (!architecture)
    throw new InputError(`${text} has no architecture; write one with a process`, span);
  if (architecture.refusal) throw architecture.refusal;
  if (architecture.processes.length === 0)
    throw new InputError(
      'this architecture is empty; write a process in it',
      architecture.name.span,
    );
  const packages = [...own, ...(source.includes ?? []).flatMap(parseVhdl)].filter(
    ({ kind }) => kind === 'package' || kind === 'context',
  );
  const ports = entity.ports.flatMap(({ names }) => names.map((name) => name.text));
  const labels = [...nodesIn([architecture, packages])].flatMap((node) =>
    'tag' in node ? [(node.tag as Identifier).key] : [],
  );
  const readWith = (clocking?: Clocking): Behaviour => {
    const itineraries = new Map<string, Itinerary>();
    const findings = new Map<string, Finding>();
    const missing: InputError[] = [];
    const timingConstraints = clocking ? (intent.timing ?? []) : [];
    try {
      return Elaboration.of({ ...intent, clocking }, (elaboration) => {
        const clock = new Clock(clocking, ports, architecture);
        const markers = new Markers(elaboration.flow, timingConstraints, labels);
        const { flow, builder } = elaboration;
        const shared = { elaboration, flow, builder, clock, markers, missing };
        const context = surroundings(shared, packages, intent.width ?? INTEGER_WIDTH);
        const processes = new Processes(itineraries, new Rams(elaboration, clock, findings));
        describeEntity(
          { ...entity, defines: intent.defines ?? {} },
          architecture,
          context,
          processes,
        );
        return text;
      });
    } catch (error) {
      if (error instanceof ClockFound) return readWith(error.clocking);
      // Any other error may come of a package that is missing.
      const isComponent = error instanceof InputError && error.message === REASONS.component;
      throw error instanceof InputError && !isComponent ? (missing.at(0) ?? error) : error;
    }
  };
  return readWith();
}

/** A context that has the standard names, and can find the packages. */
function surroundings(
  given: Pick<Unit, 'elaboration' | 'flow' | 'builder' | 'clock' | 'markers' | 'missing'>,
  packages: readonly DesignUnit[],
  width: number,
): Context {
  const standard = new Scope<Entity>();
  for (const [name, type] of standardTypes(width)) standard.set(name, { kind: 'type', type });
  for (const [name, value] of STANDARD_CONSTANTS)
    standard.set(name, { kind: 'overloads', literals: [value], closures: [] });
  const fresh = (): Context => ({
    unit,
    scope: new Scope(standard),
    regions: new Map(),
    dialect: {},
    loops: [],
    calling: [],
  });
  const scopes = new Map<string, Scope<Entity>>();
  const refuse: Allocator = (role, { span }) => {
    throw new InputError(
      `a package's ${role} is not supported; declare it in the architecture`,
      span,
    );
  };
  const packageNamed = (name: Identifier): Scope<Entity> | undefined => {
    const { key, span } = name;
    if (scopes.has(key)) return scopes.get(key);
    const parts = packages
      .filter((one) => one.kind === 'package')
      .filter((one) => one.name.key === key);
    const [head, body] = [false, true].map((wanted) =>
      parts.find(({ isBody = false }) => isBody === wanted),
    );
    if (!head) return isStandardPackage(name) ? standard : undefined;
    if (head.refusal) throw new InputError(head.refusal.reason, span);
    const context = fresh();
    const { scope } = context;
    scopes.set(key, scope);
    declareAll(head.declarations, context, refuse);
    const keys = new Set([...scope.entries].map(([own]) => own));
    declareAll(body?.declarations ?? [], context, refuse);
    warnOfPragmas(parts, context);
    return scopes.set(key, visiblePart(scope, keys)).get(key);
  };
  const unit: Unit = {
    ...given,
    waiter: undefined,
    waiterFor: (wait) => {
      throw new InputError('only a process can wait; remove this', wait);
    },
    // A narrow --width sizes variables and ports; expressions keep a simulator's headroom.
    integerBits: { width: Math.max(width, INTEGER_WIDTH), signed: true },
    evaluate,
    call: callSubprogram,
    metavalues: new Metavalues(given.elaboration),
    signals: new SignalUses(),
    standard,
    packageNamed,
    contextNamed: ({ key }) =>
      packages.find(({ kind, name }) => kind === 'context' && name.key === key)?.declarations,
  };
  return fresh();
}

function warnOfPragmas(units: readonly DesignUnit[], { unit }: Context): void {
  for (const { message, span } of units.flatMap(({ warnings = [] }) => warnings))
    unit.elaboration.warn(message, span);
}

function describeEntity(
  entity: UnitOf<'entity'> & Required<Pick<Intent, 'defines'>>,
  architecture: UnitOf<'architecture'>,
  outer: Context,
  processes: Processes,
): void {
  const labels = [entity.name.key, architecture.label ?? ''];
  const context = { ...outer, regions: new Map(labels.map((label) => [label, outer.scope])) };
  warnOfPragmas([entity, architecture], context);
  const { clock, markers, builder } = context.unit;
  const signal: Allocator = (role, name, first) =>
    role === 'shared variable'
      ? processes.sharedVariable(name, first, context)
      : processes.signal(name, first, context);
  const ports = oneByOne(entity.ports);
  const taken = new Names(ports.map(({ name }) => name.text));
  // An array or a record is a port for each of its scalars.
  const portName = (whole: string, own: string): string => (own === whole ? own : taken.claim(own));

  const { use = [], other = [] } = Object.groupBy(entity.declarations, ({ kind }) =>
    kind === 'use' ? kind : 'other',
  );
  declareAll(use, context, signal);
  declareGenerics(entity, entity.defines, context, signal);
  for (const { name, declaration } of ports) {
    const { key, text, span } = name;
    const { mode, subtype } = declaration;
    if (mode === 'inout' || mode === 'linkage')
      throw new InputError(
        `${mode} ports are not supported; write one in port and one out port`,
        span,
      );
    // The default of an input is only for a port that is left open.
    const initial = mode === 'in' ? undefined : declaration.initial;
    const first = firstValue({ ...declaration, initial }, context);
    if (first.type.kind === 'physical')
      throw new InputError(
        `a port cannot carry ${first.type.name}; count with an integer`,
        subtype.mark.span,
      );
    const input = (): Entity => {
      const { type } = first;
      const value = clock.is(text)
        ? undefined
        : assemble(type, text, span, (own, path) =>
            builder.input(portName(text, path), bitsFor(own, span)),
          );
      const refer = (_: unknown, at = span): Reference => ({
        type,
        extent: extentOf(name, type),
        read: () => value ?? { type, wiring: clock.level(at) },
        ...(type.kind === 'logic' && { port: text }),
      });
      return { kind: 'constant', isInput: true, refer };
    };
    context.scope.declare(key, mode === 'in' ? input() : signal('signal', name, first), span);
  }
  declareAll([...other, ...architecture.declarations], context, signal);
  processes.begin(instancesOf(architecture.processes, context, signal), context);

  const outputs = ports.filter(({ declaration }) => declaration.mode !== 'in');
  if (outputs.length === 0)
    throw new InputError(
      `${entity.name.text} has no output; declare an out port`,
      entity.name.span,
    );
  for (const { name } of outputs) {
    const port = entityOf(name, context);
    if (port.kind !== 'signal') continue;
    const value = port.refer('read').read();
    const scalars = scalarsOf(value).reverse();
    assemble(value.type, name.text, name.span, (type, own) => {
      const { wiring = FALSE } = scalars.pop() ?? {};
      builder.output(portName(name.text, own), bitsFor(type, name.span), wiring);
      return FALSE;
    });
  }
  if (clock.clocking) processes.edge(context);
  context.unit.metavalues.finish();
  if (!clock.clocking) return;
  markers.finish();
  processes.probe(context);
}
